import type { JobProgress, Plan } from "../api/types";
import { type Verdict, verdict } from "./proof";

function Badge({ words, tone, short }: Verdict & { short?: boolean }) {
  return (
    <span className={`badge ${tone}`}>
      {short ? words.replace("the best possible", "best") : words}
    </span>
  );
}

export function JobBadge({ job }: { job: JobProgress }) {
  if (job.state === "queued") return <Badge words="Waiting" tone="plain" />;
  if (job.state === "failed") return <Badge words="Failed" tone="error" />;
  if (job.state === "running") {
    return <Badge words={job.stop_requested ? "Stopping" : "Running"} tone="active" />;
  }
  const hasOneVerdict = job.kind === "solve" || job.kind === "seeds" || job.objective === null;
  if (job.status && hasOneVerdict) return <Badge {...verdict(job)} />;
  return <Badge words={job.state === "stopped" ? "Stopped" : "Done"} tone="plain" />;
}

/** `valid` overrides the stored plan, for one that is being edited. */
export function PlanBadge({
  plan,
  valid,
  short,
}: {
  plan: Plan;
  valid?: boolean;
  short?: boolean;
}) {
  if (!(valid ?? plan.valid)) return <Badge words="Breaks a rule" tone="warn" />;
  if (plan.status && valid === undefined) return <Badge {...verdict(plan)} short={short} />;
  return <Badge words="Valid; no proof" tone="plain" />;
}

export const KIND_TITLES: Record<JobProgress["kind"], string> = {
  ingest: "Reading a layer",
  revise: "Changing a layer",
  solve: "Best plan",
  alternatives: "Alternatives",
  tradeoff: "Trade-off",
  seeds: "Several seeds",
  equalize: "Equalising",
};
