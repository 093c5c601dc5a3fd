"""Branching on the centres, and the assignment to fixed ones, against brute force."""

import math

import numpy as np
import pytest
from pyscipopt import SCIP_PARAMSETTING

from demarca.districting.gate import Run
from demarca.districting.problem import Problem
from demarca.districting.proofs.centres import assignment, assignment_model
from demarca.districting.proofs.centres.hess import prove_by_hess
from demarca.districting.proofs.centres.lagrangian import dual_ascent
from demarca.districting.search.first_plan import first_plan
from tests.districting.proofs.awkward import (
    assert_solved,
    awkward_territory,
    checked_run,
    helpers,
    optimum,
    priced_problem,
    stop_after,
)
from tests.support.instances import full_spec, small_territory


def prove(problem, stopped=None):
    run, (term,) = checked_run(problem), problem.weights
    *_, prices = dual_ascent(problem, term, lambda: False)
    prove_by_hess(run, prices, stopped or run.should_stop)
    return run


def proven(problem, run):
    *_, prices = dual_ascent(problem, "inertia", lambda: False)
    prove_by_hess(run, prices, run.should_stop)
    assert run.result().status == "optimal"
    return run.best.objective


@pytest.mark.parametrize("seed", range(14))
def test_it_proves_the_optimum_and_offers_nothing_where_no_plan_exists(seed):
    problem = priced_problem(seed, 8, terms=(("inertia", "hops")[seed % 2],))
    run = prove(problem)
    if optimum(problem) == math.inf:
        assert run.best is None
    else:
        assert_solved(run)


@pytest.mark.parametrize("looks", range(1, 12, 3))
def test_a_run_cut_short_has_a_valid_bound(looks):
    problem = priced_problem(0, terms=("inertia",))
    assert prove(problem, stop_after(looks)).bound <= optimum(problem)


def test_starting_afresh_after_a_node_limit_reaches_the_same_optima(monkeypatch):
    spec = full_spec(objective={"inertia": 1}, tolerance=0.002, districts=2, time_limit=3600)
    problems = [Problem(small_territory(seed, 70), spec) for seed in range(2)]
    optima = [proven(problem, Run(problem)) for problem in problems]
    optimize, statuses = assignment_model.optimize_within, []

    def without_shortcuts(scip, budget):
        scip.setPresolve(SCIP_PARAMSETTING.OFF)
        scip.setSeparating(SCIP_PARAMSETTING.OFF)
        scip.setHeuristics(SCIP_PARAMSETTING.OFF)
        optimize(scip, budget)
        statuses.append(scip.getStatus())

    monkeypatch.setattr(assignment_model, "optimize_within", without_shortcuts)
    monkeypatch.setattr(assignment_model, "_QUICK_NODES", 1)
    for problem, best in zip(problems, optima, strict=True):
        assert proven(problem, Run(problem)) == pytest.approx(best, rel=1e-6)
    assert "totalnodelimit" in statuses


def test_a_poor_best_plan_is_improved_around_fixed_centres_before_they_are_bounded(monkeypatch):
    spec = full_spec(objective={"inertia": 1}, districts=3, tolerance=0.02, time_limit=3600)
    problem = Problem(small_territory(2, 70), spec)
    least = proven(problem, Run(problem))
    other = problem.changed(objective={"deviation": 1})
    poor = first_plan(other, np.random.default_rng(3), lambda: False)
    run, find_plan, found = Run(problem), assignment._Centres.find_plan, []
    assert run.offer(poor, "start") > 1.01 * least
    monkeypatch.setattr(
        assignment._Centres,
        "find_plan",
        lambda *given: found.append(find_plan(*given)) or found[-1],
    )
    assert proven(problem, run) == pytest.approx(least, rel=1e-6)
    assert any(found)


def test_a_limit_that_the_model_ignores_does_not_make_a_false_proof():
    territory, fields = awkward_territory(3, 9), {"objective": {"inertia": 1}}
    free = prove(Problem(territory, full_spec(**fields)))
    cut = free.problem.terms(free.best.labels)["perimeter"]
    limited = prove(Problem(territory, full_spec(**fields, limits={"perimeter": cut - 0.01})))
    assert limited.result().status == "unknown"
    assert limited.bound == pytest.approx(free.best.objective, rel=1e-6)


def test_more_threads_than_cores_prove_what_one_does():
    spec = full_spec(objective={"inertia": 1}, districts=3, tolerance=0.02, time_limit=3600)
    problem = Problem(small_territory(2, 70), spec)
    with helpers((run := Run(problem)).shared_work, 5):
        assert proven(problem, run) == pytest.approx(proven(problem, Run(problem)), rel=1e-6)
