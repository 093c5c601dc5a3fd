/** Changes to a layer. Each makes a new version, by a job that the page waits for. */
import { api, ApiError, inJob, inLayer, send } from "../api/client";
import { isUnfinished } from "../api/queries";
import type { Schemas } from "../api/types";

const POLL_MILLISECONDS = 250;

/** The id of the new version. A failed job's error is thrown, to be shown beside its cause. */
export async function revise(layerId: string, body: Schemas["ReviseRequest"]): Promise<string> {
  let job = await send(
    api.POST("/api/v1/layers/{layer_id}/versions", { ...inLayer(layerId), body }),
  );
  while (isUnfinished(job)) {
    await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS));
    job = await send(api.GET("/api/v1/jobs/{job_id}", inJob(job.id)));
  }
  if (!job.new_layer_id) throw new ApiError(422, job.error ?? { message: job.message });
  return job.new_layer_id;
}
