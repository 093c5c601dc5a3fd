"""`demarca solve`: its files, its exit status, and what it says of a bad spec."""

import csv
import json
import subprocess
import sys

import pytest

from demarca.cli.app import main
from demarca.territory.samples import SAMPLES, sample_path

COUNTIES = "south-carolina-1990"
SPEC = SAMPLES[COUNTIES].spec


@pytest.fixture
def solve(tmp_path, monkeypatch, capsys):
    def run(spec, *flags, sample=COUNTIES):
        text = spec if isinstance(spec, bytes) else json.dumps(spec).encode()
        (tmp_path / "spec.json").write_bytes(text)
        words = [sample_path(sample), "--spec", tmp_path / "spec.json", "--out", tmp_path / "out"]
        monkeypatch.setattr(sys, "argv", ["demarca", "solve", *map(str, [*words, *flags])])
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code, tmp_path / "out", capsys.readouterr().err

    return run


def districts_in(folder):
    with (folder / "assignment.csv").open(encoding="utf-8-sig", newline="") as file:
        return dict(list(csv.reader(file))[1:])


def test_the_papers_graph_is_proven_and_has_no_map(solve):
    spec = SAMPLES["south-carolina-graph"].spec | {"objective": {"hops": 1}, "tolerance": 0.01}
    status, out, _ = solve(spec | {"time_limit": 600}, sample="south-carolina-graph")
    result = json.loads((out / "result.json").read_text())
    assert (status, result["status"], result["objective"], result["bound"]) == (
        0,
        "optimal",
        66,
        66,
    )
    assert set(districts_in(out).values()) == set("123456")
    assert not (out / "plan.geojson").exists()


def test_an_impossible_request_exits_with_1_and_removes_the_last_runs_plan(solve):
    _, out, _ = solve(SPEC | {"work_limit": 2})
    assert len(json.loads((out / "plan.geojson").read_text())["features"]) == SPEC["districts"]
    status, out, _ = solve(SPEC | {"districts": 20})
    assert status == 1
    assert "Greenville" in json.loads((out / "result.json").read_text())["message"]
    assert {path.name for path in out.iterdir()} == {"result.json", "closest-attempt.csv"}
    assert (
        "it must have from" in json.loads((out / "result.json").read_text())["closest_attempt"][0]
    )


def test_a_start_plans_locked_district_is_in_every_alternative(solve, tmp_path):
    spec = SPEC | {"work_limit": 4, "tolerance": 0.1}
    _, out, _ = solve(spec)
    locked = {unit for unit, district in districts_in(out).items() if district == "2"}
    start = (out / "assignment.csv").rename(tmp_path / "start.csv")
    solve(spec | {"locked": [2]}, "--start", start, "--plans", 2)
    first, second = districts_in(out), districts_in(out / "plan-2")
    assert first != second
    for plan in (first, second):
        assert {unit for unit, district in plan.items() if district == "2"} == locked


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_a_spec_is_read_in_any_usual_encoding(solve, encoding):
    community = {"name": "Côte", "units": ["nowhere-é"]}
    text = json.dumps(SPEC | {"communities": [community]}, ensure_ascii=False)
    assert "nowhere-é" in solve(text.encode(encoding))[2]


@pytest.mark.parametrize(
    ("spec", "words"),
    [
        (SPEC | {"Tolerance": 0.1}, "'Tolerance' is not a known key (try 'tolerance')"),
        (SPEC | {"objective": {"beauty": 1}}, "'objective.beauty'"),
        (SPEC | {"tolerance": "0,5"}, "'tolerance': Input should be a valid number"),
        (SPEC | {"columns": {"id": "NAME"}}, "'columns.population' is missing"),
        (SPEC | {"columns": SPEC["columns"] | {"population": "FOLK"}}, "FOLK"),
        (b'{"districts": 6, "districts": 7}', "'districts' 2 times"),
        (b'{\n"tolerance": 0,5}', "line 2"),
        (b"[]", "an object with keys"),
    ],
)
def test_an_unusable_spec_exits_with_2_and_says_why(solve, spec, words):
    status, _, errors = solve(spec)
    assert status == 2
    assert words in errors


def test_a_small_solve_leaves_the_slow_libraries_unloaded(tmp_path):
    spec = SAMPLES["south-carolina-graph"].spec | {"objective": {"hops": 1}, "time_limit": 600}
    (tmp_path / "spec.json").write_text(json.dumps(spec))
    script = (
        "import atexit, sys; from demarca.cli.app import main; "
        "atexit.register(lambda: print(*sys.modules)); main()"
    )
    words = [sample_path("south-carolina-graph"), "--spec", "spec.json", "--out", "out"]
    command = [sys.executable, "-c", script, "solve", *words]
    ended = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    loaded = set(ended.stdout.split())
    assert "numba" in loaded
    assert not loaded & {"scipy.optimize", "scipy.spatial", "networkx", "pyogrio", "geopandas"}
