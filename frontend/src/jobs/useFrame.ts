import { useCallback } from "react";
import { api, queries, send } from "../api/client";
import { useLatest } from "../api/useLatest";
import { useSearchValue } from "../ui/useSearchValue";
import type { Feed } from "./useJobFeed";

const KEEP_MILLISECONDS = 20_000;

/** The improving plan on show: the one that the replay slider is at, or else the newest. */
export function useFrame(job_id: string, frames: Feed["plan"]) {
  const [chosen, choose] = useSearchValue("frame");
  const last = frames.length - 1;
  const asked = Math.floor(Number(chosen)) - 1;
  const position = asked >= 0 && asked < last ? asked : last;
  const sequence = frames.at(position)?.sequence;
  const { data, input } = useLatest(sequence, (sequence) =>
    queries.fetchQuery({
      queryKey: ["fixed", "frame", job_id, sequence],
      gcTime: KEEP_MILLISECONDS,
      queryFn: () => {
        const params = { path: { job_id, sequence } };
        return send(api.GET("/api/v1/jobs/{job_id}/frames/{sequence}", { params }));
      },
    }),
  );
  const onMove = useCallback(
    (to: number) => choose(to >= last ? "" : String(to + 1)),
    [choose, last],
  );
  return { assignment: data?.assignment, position, shown: input === sequence, onMove };
}
