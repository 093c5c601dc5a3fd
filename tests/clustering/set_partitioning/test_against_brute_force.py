"""Every back end against complete enumeration, on small seeded problems."""

from math import inf

import numpy as np
import pytest

from demarca.clustering.set_partitioning import PartitionProblem, SideRow, solve_partition
from demarca.clustering.set_partitioning import solve as solve_module

BACKENDS = ["marsten", "scip", "highs"]


def random_case(seed):
    """Twin columns, negative, tiny and fractional costs, and up to three kinds of side row."""
    rng = np.random.default_rng(seed)
    rows = int(rng.integers(3, 10))
    sizes = rng.integers(1 + seed % 2, min(rows, 4) + 1, int(rng.integers(8, 45)))
    columns = [sorted(rng.choice(rows, size, replace=False).tolist()) for size in sizes]
    columns += columns[:4]
    count = len(columns)
    costs = [
        rng.integers(1, 12, count),
        rng.normal(0, 5, count),
        rng.random(count) * 1e-7,
        rng.integers(10**7, 10**7 + 9, count),
        np.zeros(count),
    ][seed % 5]
    size = int(rng.integers(2, 5))
    side = [
        SideRow(np.ones(count), size, size),
        SideRow(rng.integers(0, 9, count), upper=12),
        SideRow(rng.normal(0, 1, count), lower=-0.5),
    ]
    return rows, columns, costs, [row for row in side if rng.random() < 0.45]


def all_partitions(rows, columns, costs, side):
    def extend(uncovered, chosen):
        if not uncovered:
            yield tuple(sorted(chosen))
        for index, column in enumerate(columns):
            if uncovered and column[0] == min(uncovered) and uncovered.issuperset(column):
                yield from extend(uncovered - set(column), [*chosen, index])

    return {
        chosen: float(sum(costs[list(chosen)]))
        for chosen in extend(set(range(rows)), [])
        if all(row.lower <= row.coefficients[list(chosen)].sum() <= row.upper for row in side)
    }


def exactly(expected):
    return pytest.approx(expected, rel=1e-9, abs=1e-18)


@pytest.fixture(autouse=True)
def small_cores(monkeypatch):
    """Make even these problems go through several cores, and `auto` hand over to SCIP."""
    monkeypatch.setattr(solve_module, "FIRST_CORE_EXTRA", 0)
    monkeypatch.setattr(solve_module, "FIRST_CORE_PER_ROW", 1)
    monkeypatch.setattr(solve_module, "ENUMERATION_PATIENCE", 3)


@pytest.mark.parametrize(
    ("backend", "cases"), [("marsten", 200), ("scip", 40), ("highs", 40), ("auto", 40)]
)
def test_finds_the_optimum_or_proves_there_is_none(backend, cases):
    statuses = set()
    for seed in range(cases):
        case = random_case(seed)
        truth = all_partitions(*case)
        result = solve_partition(PartitionProblem.from_columns(*case), backend=backend)
        statuses.add(result.status)
        assert result.status == ("optimal" if truth else "infeasible"), seed
        assert result.bound == exactly(min(truth.values(), default=inf)), seed
        assert [truth[p.columns] for p in result.partitions] == exactly(sorted(truth.values())[:1])
    assert statuses == {"optimal", "infeasible"}


@pytest.mark.parametrize(
    ("backend", "cases"), [("marsten", 80), ("scip", 10), ("highs", 10), ("auto", 10)]
)
def test_lists_the_best_few(backend, cases):
    for seed in range(cases):
        case = random_case(seed)
        truth = all_partitions(*case)
        result = solve_partition(PartitionProblem.from_columns(*case), backend=backend, count=5)
        assert result.complete
        assert len({p.columns for p in result.partitions}) == len(result.partitions)
        listed = [truth[p.columns] for p in result.partitions]
        assert listed == exactly(sorted(truth.values())[:5]), seed


@pytest.mark.parametrize(("backend", "cases"), [("marsten", 30), ("scip", 4), ("highs", 4)])
def test_lists_every_solution_within_a_margin(backend, cases):
    for seed in range(0, 5 * cases, 5):
        case = random_case(seed)
        truth = all_partitions(*case)
        problem = PartitionProblem.from_columns(*case)
        result = solve_partition(problem, backend=backend, count=None, within=3)
        near = {chosen for chosen, cost in truth.items() if cost <= min(truth.values()) + 3}
        assert {p.columns for p in result.partitions} == near, seed


@pytest.mark.parametrize("backend", BACKENDS)
def test_a_cutoff_admits_only_cheaper_solutions(backend):
    for seed in (0, 1, 5, 6, 10, 11):
        case = random_case(seed)
        best = min(all_partitions(*case).values(), default=7.0)
        problem = PartitionProblem.from_columns(*case)
        at_best = solve_partition(problem, backend=backend, cutoff=best)
        assert (at_best.status, at_best.bound) == ("infeasible", best)
        above = solve_partition(problem, backend=backend, cutoff=best + 0.01)
        assert bool(above.partitions) == bool(all_partitions(*case))


@pytest.mark.parametrize(("backend", "cases"), [("marsten", 25), ("scip", 5), ("highs", 5)])
def test_the_bound_holds_wherever_the_search_is_stopped(backend, cases):
    statuses = set()
    for seed in range(cases):
        case = random_case(seed)
        truth = all_partitions(*case)
        best = min(truth.values(), default=inf)
        worst = max(truth, key=truth.get, default=None)
        for patience in (0, 5, 15, 30, 45, 60, 90):
            asked = iter(range(patience))
            result = solve_partition(
                PartitionProblem.from_columns(*case),
                backend=backend,
                start=worst,
                should_stop=lambda asked=asked: next(asked, None) is None,
            )
            statuses.add(result.status)
            assert result.bound <= best + 1e-9 * abs(best), (seed, patience)
            assert bool(result.partitions) == bool(truth)
            if result.status == "optimal":
                assert result.partitions[0].cost == exactly(best)
    assert {"feasible", "optimal"} <= statuses
