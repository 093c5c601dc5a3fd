"""The gate lets through only valid plans, and claims only what was proven."""

import numpy as np
import pytest

from demarca.districting.problem import Problem
from demarca.districting.run import ContradictionError, Run
from demarca.districting.spec import Spec
from demarca.districting.verdict import describe
from tests.support.instances import graph_territory

LADDER = graph_territory([1] * 6, [(0, 1), (1, 2), (3, 4), (4, 5), (0, 3), (1, 4), (2, 5)])
RAILS, ENDS = np.array([0, 0, 0, 1, 1, 1]), np.array([0, 1, 1, 0, 1, 1])


def new_run(events=None, **changes):
    fields = {"columns": {"id": "id", "population": "people"}, "districts": 2, "tolerance": 0.4}
    return Run(Problem(LADDER, Spec(**(fields | changes))), events)


@pytest.mark.parametrize(
    "labels", [[0, 1, 0, 1, 0, 1], [0, 1, 1, 1, 1, 1], [0, 0, 0, 1, 1, -1], [0, 0, 1, 2, 2, 1], [0]]
)
def test_an_invalid_plan_is_refused(labels):
    run = new_run()
    assert run.offer(np.array(labels), "test") is None
    assert run.result().status == "unknown"


def test_only_improvements_are_announced_and_numbers_stay_put():
    events = []
    run = new_run(events.append)
    assert [run.offer(plan, "test") for plan in (RAILS, 1 - RAILS, ENDS, RAILS)] == [3, 3, 2, 3]
    assert [event.objective for event in events] == [3, 2]
    run = new_run()
    run.offer(np.array([0, 0, 1, 0, 1, 1]), "test")
    run.offer(1 - ENDS, "test")
    assert np.array_equal(run.best.labels, ENDS)


@pytest.mark.parametrize(
    ("weight", "bound", "status"),
    [(1, 1.0, "feasible"), (1, 1.00001, "feasible"), (1, 1.1, "optimal"), (0.5, 0.6, "optimal")],
)
def test_a_bound_is_rounded_up_to_a_possible_objective_but_not_by_noise(weight, bound, status):
    run = new_run(objective={"cut_edges": weight})
    run.offer(ENDS, "test")
    run.raise_bound(bound, "test")
    assert run.result().status == status


def test_a_fractional_objective_is_optimal_only_within_a_millionth():
    run = new_run(objective={"deviation": 1})
    objective = run.offer(ENDS, "test")
    run.raise_bound(objective * (1 - 2e-6), "test")
    assert run.result().status == "feasible"
    run.raise_bound(objective * (1 - 5e-7), "test")
    assert run.result().status == "optimal"


def test_a_plan_at_the_floor_of_its_terms_needs_no_other_proof():
    run = new_run(objective={"deviation": 1})
    run.offer(ENDS, "test")
    assert (run.result().status, run.result().bound) == ("feasible", None)
    run.offer(RAILS, "test")
    assert (run.result().status, run.result().bound) == ("optimal", 0)


@pytest.mark.parametrize(
    "claim", [lambda run: run.raise_bound(3, "test"), lambda run: run.prove_infeasible("No.")]
)
def test_a_claim_that_a_plan_refutes_is_an_error_and_is_withdrawn(claim):
    run = new_run()
    claim(run)
    with pytest.raises(ContradictionError):
        run.offer(ENDS, "test")
    assert (run.result().status, run.result().bound) == ("feasible", None)


@pytest.mark.parametrize(
    ("objective", "bound", "words"),
    [
        (103.01, 100, "Within 3.1%"),
        (-100, -110, "Within 10%"),
        (5, -5, "no proof"),
        (30, 10, "no proof"),
        (5, None, "no proof"),
    ],
)
def test_a_gap_is_never_understated(objective, bound, words):
    assert words in describe("feasible", objective, bound)
