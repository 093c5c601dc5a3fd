"""A solve's status in plain words."""

import math

from demarca.districting.events import Status


def describe(status: Status, objective: float | None = None, bound: float | None = None) -> str:
    if status == "optimal":
        return "Proven optimal: no valid plan scores better."
    if status == "unknown":
        return (
            "No valid plan was found, and none was proven impossible. "
            "Allow more time, widen the tolerance or relax a rule."
        )
    if not objective or bound is None or objective - bound >= abs(objective):
        return "Best found; no proof."
    # Rounded up, so that the claim stays true.
    percent = math.ceil((objective - bound) / abs(objective) * 1000) / 10
    return f"Within {percent:g}% of the best possible."
