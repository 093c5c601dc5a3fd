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
    if objective is None or bound is None or objective * bound <= 0:
        return "Best found; no proof."
    # The optimum lies between the two. Dividing by the smaller, and rounding up, keeps this true.
    percent = math.ceil((objective - bound) / min(abs(objective), abs(bound)) * 1000) / 10
    if percent > 100:
        return "Best found; no proof."
    return f"Within {percent:g}% of the best possible."
