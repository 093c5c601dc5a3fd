"""One solver's run on one case with one seed, and what can be read from it."""

import math

from pydantic import BaseModel

from benchmarks.districting.cases import Case

PROOF_GAP = 1e-6

Trace = list[tuple[float, float]]


class Run(BaseModel):
    """Traces hold (CPU seconds, value) within the budget. What never happened is infinite."""

    case: Case
    solver: str
    seed: int
    budget: float
    plans: Trace = []
    bounds: Trace = []
    cpu_seconds: float = 0.0
    peak_megabytes: float = 0.0
    failure: str | None = None

    def objective(self, seconds: float = math.inf) -> float:
        return min((value for time, value in self.plans if time <= seconds), default=math.inf)

    def bound(self, seconds: float = math.inf) -> float:
        return max((value for time, value in self.bounds if time <= seconds), default=-math.inf)

    def gap(self, seconds: float = math.inf) -> float:
        objective = self.objective(seconds)
        if math.isinf(objective):
            return math.inf
        return max(0.0, objective - self.bound(seconds)) / max(abs(objective), 1e-9)

    def seconds_to_plan(self) -> float:
        return self.plans[0][0] if self.plans else math.inf

    def seconds_to_proof(self) -> float:
        times = sorted(time for time, _ in self.plans + self.bounds)
        if self.gap() > PROOF_GAP:
            return math.inf
        return next(time for time in times if self.gap(time) <= PROOF_GAP)


def by_case(runs: list[Run]) -> dict[str, dict[str, list[Run]]]:
    """Case, then solver, then one run for each seed."""
    grouped: dict[str, dict[str, list[Run]]] = {}
    for run in runs:
        grouped.setdefault(run.case.name, {}).setdefault(run.solver, []).append(run)
    return grouped


def contradictions(runs: list[Run]) -> list[str]:
    """Bounds that some valid plan of the same case refutes."""
    found = []
    for run in runs:
        best = min(other.objective() for other in runs if other.case == run.case)
        if run.bound() > best + PROOF_GAP * abs(best):
            found.append(
                f"{run.solver} on {run.case.name}, seed {run.seed}, claims the bound "
                f"{run.bound():g}, but a plan has {best:g}."
            )
    return found
