"""`demarca cluster` and `demarca odd-cycles`: their files and exit codes."""

import json

from typer.testing import CliRunner

from demarca.cli.app import app

# A triangle and a five-cycle, joined by an edge.
EDGES = [(1, 2), (2, 3), (3, 1), (3, 4), (4, 5), (5, 6), (6, 7), (7, 8), (8, 4)]
GRAPH = "p edge 8 9\n" + "".join(f"e {a} {b}\n" for a, b in EDGES)
PAIRS = "Maximize\n 1\nSubject To\n" + " + ".join(f"x_{n}" for n in range(1, 9)) + " = 2\nEnd\n"


def run(folder, command, *options):
    (folder / "graph.col").write_text(GRAPH)
    (folder / "pairs.lp").write_text(PAIRS)
    words = [command, str(folder / "graph.col"), "--out", str(folder / "out"), *map(str, options)]
    done = CliRunner().invoke(app, words, catch_exceptions=False)
    return done.exit_code, json.loads((folder / "out" / "result.json").read_text())


def test_odd_cycles_writes_the_packing_and_its_picture(tmp_path):
    code, result = run(tmp_path, "odd-cycles", "--time-limit", 600)
    assert (code, result["status"], result["objective"], result["bound"]) == (0, "optimal", 2, 2)
    assert sorted(map(sorted, result["clusters"])) == [list("123"), list("45678")]
    assert "<title>8: cluster" in (tmp_path / "out" / "clusters.svg").read_text()


def test_cluster_takes_its_sense_from_the_model_unless_told(tmp_path):
    options = "--model", tmp_path / "pairs.lp", "--kind", "packing"
    _, most = run(tmp_path, "cluster", *options)
    _, fewest = run(tmp_path, "cluster", *options, "--minimise", "--min-clusters", 1)
    assert (most["status"], most["objective"], fewest["objective"]) == ("optimal", 4, 1)
    assert {call["pricer"] for call in most["pricer_calls"]} == {"greedy", "separator"}


def test_an_infeasible_problem_exits_with_1_and_leaves_no_old_picture(tmp_path):
    assert run(tmp_path, "cluster")[1]["clusters"] == [list("12345678")]
    code, result = run(tmp_path, "cluster", "--model", tmp_path / "pairs.lp", "--max-clusters", 3)
    assert (code, result["status"], result["clusters"]) == (1, "infeasible", [])
    assert not (tmp_path / "out" / "clusters.svg").exists()
