"""`demarca partition`: its result file, its options and its refusals."""

import json

import pytest
from typer.testing import CliRunner

from demarca.cli.app import app
from demarca.errors import InputError

# Its partitions: columns 1 and 2 for 5, columns 3 and 4 for 6, column 5 for 9.
PROBLEM = "3 5\n2 2 1 2\n3 1 3\n1 1 1\n5 2 2 3\n9 3 1 2 3\n"


def partition(folder, text, *options, side=None):
    (folder / "problem.txt").write_text(text)
    if side is not None:
        (folder / "side.json").write_text(side)
        options = (*options, "--side", str(folder / "side.json"))
    words = ["partition", str(folder / "problem.txt"), "--out", str(folder / "out"), *options]
    done = CliRunner().invoke(app, words, catch_exceptions=False)
    return done.exit_code, json.loads((folder / "out" / "result.json").read_text())


@pytest.mark.parametrize("solver", ["auto", "marsten", "scip", "highs"])
def test_writes_the_proven_optimum_with_columns_from_one(tmp_path, solver):
    code, result = partition(tmp_path, PROBLEM, "--solver", solver)
    assert (code, result["status"], result["columns"]) == (0, "optimal", [1, 2])
    assert result["objective"] == result["bound"] == 5


@pytest.mark.parametrize(
    ("options", "costs"), [(["--best", "9"], [5, 6, 9]), (["--within", "1"], [5, 6])]
)
def test_lists_near_optimal_solutions(tmp_path, options, costs):
    _, result = partition(tmp_path, PROBLEM, *options)
    assert [solution["objective"] for solution in result["solutions"]] == costs
    assert result["complete"]


@pytest.mark.parametrize(
    ("side", "columns"),
    [
        ('[{"coefficients": 1, "upper": 1}]', [5]),
        ('[{"coefficients": {"4": 2.5}, "lower": 2}]', [3, 4]),
        ('[{"coefficients": [0, 0, 0, 0, 0], "lower": 1}]', []),
    ],
)
def test_side_conditions_change_the_answer(tmp_path, side, columns):
    assert partition(tmp_path, PROBLEM, side=side)[1]["columns"] == columns


@pytest.mark.parametrize("text", ["3 3  1 2 1 2  1 2 2 3  1 2 1 3", "2 1  4 1 1", "2 0"])
def test_a_problem_without_a_partition_exits_with_one(tmp_path, text):
    code, result = partition(tmp_path, text)
    assert (code, result["status"], result["bound"]) == (1, "infeasible", None)


def test_no_time_gives_no_claim(tmp_path):
    code, result = partition(tmp_path, PROBLEM, "--time-limit", "0")
    assert (code, result["status"]) == (1, "unknown")
    assert result["bound"] <= 5


@pytest.mark.parametrize(
    ("text", "side", "cause"),
    [
        ("", None, "two counts"),
        ("rows columns", None, "other than numbers"),
        ("2 2  1 1 1", None, "breaks off in column 2"),
        ("1 1  1 1 1  7", None, "goes on after"),
        ("2 2  1 1 1  1 1 3", None, "Column 2 names a row that is not among"),
        ("2 1  1 2 1 1", None, "Column 1 names a row twice"),
        ("1 1  1 0", None, "covers no row"),
        ("1 1  nan 1 1", None, "finite"),
        ("2 1  1 1 1.5", None, "whole number"),
        ("99999999999 0", None, "far more"),
        (PROBLEM, '[{"coefficients": {"6": 1}}]', "column 6"),
        (PROBLEM, '[{"coefficients": [1, 2]}]', "each of the 5 columns"),
        (PROBLEM, '[{"coefficients": 1, "lower": 2, "upper": 1}]', "lower limit"),
        (PROBLEM, '[{"coefficients": 1, "most": 2}]', "Condition 1"),
    ],
)
def test_bad_input_names_its_cause(tmp_path, text, side, cause):
    with pytest.raises(InputError, match=cause):
        partition(tmp_path, text, side=side)
