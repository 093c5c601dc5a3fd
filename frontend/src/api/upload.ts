import { ApiError, csrfToken, queries, SESSION_KEY } from "./client";
import type { Schemas, Session } from "./types";

const megabytes = (bytes: number) => `${Math.ceil(bytes / 2 ** 20).toLocaleString("en")} MB`;

/** Sends files and gives the upload's id. Unlike fetch, XMLHttpRequest reports its progress. */
export function upload(files: File[], onProgress?: (share: number) => void): Promise<string> {
  const size = files.reduce((total, file) => total + file.size, 0);
  const limit = queries.getQueryData<Session>(SESSION_KEY)?.limits.max_upload_bytes ?? Infinity;
  if (size > limit) {
    const message =
      `This upload has ${megabytes(size)} and the limit is ${megabytes(limit)}. ` +
      "Use a smaller file, or have DEMARCA_MAX_UPLOAD_BYTES raised.";
    return Promise.reject(new ApiError(413, { message }));
  }
  const form = new FormData();
  for (const file of files) form.append("files", file);
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open("POST", "/api/v1/uploads");
    request.responseType = "json";
    request.setRequestHeader("X-CSRF-Token", csrfToken());
    request.upload.onprogress = (event) => onProgress?.(event.loaded / event.total);
    request.onloadend = () => {
      if (request.status === 201) resolve((request.response as Schemas["Upload"]).id);
      else reject(new ApiError(request.status, request.response));
    };
    request.send(form);
  });
}

const sent = new WeakMap<File[], string>();

/** For a form that may be sent several times with the same files. */
export async function uploadOnce(files: File[]): Promise<string> {
  const id = sent.get(files) ?? (await upload(files));
  sent.set(files, id);
  return id;
}
