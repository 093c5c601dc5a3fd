/** What was proven about a plan, in plain words that never claim too much. */

export interface Proof {
  status: "optimal" | "feasible" | "infeasible" | "unknown" | null;
  objective: number | null;
  bound: number | null;
}

export interface Verdict {
  words: string;
  tone: "good" | "error" | "warn" | "active" | "plain";
}

/**
 * The most by which a plan can differ from the best, as a share of either's objective. Null where
 * that has no meaning, because one of them may be zero.
 */
function relativeGap(objective: number, bound: number): number | null {
  if (objective * bound <= 0) return null;
  return (objective - bound) / Math.min(Math.abs(objective), Math.abs(bound));
}

/** A percentage rounded up to a tenth, and never to zero. */
export function roundedUp(share: number): string {
  return `${Math.max(1, Math.ceil(share * 1000)) / 10}%`;
}

export function verdict({ status, objective, bound }: Proof): Verdict {
  if (status === "optimal") return { words: "Proven optimal", tone: "good" };
  if (status === "infeasible") return { words: "Proven impossible", tone: "error" };
  if (objective === null || status === "unknown") return { words: "No plan found", tone: "warn" };
  const gap = bound === null ? null : relativeGap(objective, bound);
  if (gap === null || gap > 1) return { words: "Best found; no proof", tone: "plain" };
  return { words: `Within ${roundedUp(gap)} of the best possible`, tone: "active" };
}
