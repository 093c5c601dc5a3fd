import json

import pytest
from typer.testing import CliRunner

from demarca.cli.app import app
from demarca.errors import InputError
from tests.scorecard.grids import QUADRANTS, ROLES, VOTES, grid_frame


@pytest.fixture
def score(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    counties = ["[bold]Lee", "\x1b[2JWake"] * 8
    grid_frame(county=counties, quarter=QUADRANTS + 1).to_file("grid.gpkg")
    spec = {"columns": ROLES | {"votes": VOTES}, "districts": 4, "time_limit": 5}
    (tmp_path / "spec.json").write_text(json.dumps(spec))
    (tmp_path / "plan.csv").write_text("".join(f"{u},{u // 4 + 1},1\n" for u in range(16)))

    def run(words):
        done = CliRunner().invoke(
            app, ["score", "grid.gpkg", *words.split()], catch_exceptions=False
        )
        assert done.exit_code == 0, done.output
        return done

    return run


def test_without_a_spec_it_names_its_guesses_and_leaves_votes_alone(score):
    done = score("--plan quarter")
    assert "id id, population people, region county" in done.stderr
    assert "Cut edges 8" in " ".join(done.stdout.split()) and "Elections" not in done.stdout
    assert "[bold]Lee" in done.stdout and "\x1b[2J" not in done.stdout


def test_json_is_the_whole_scorecard(score):
    card = json.loads(score("--spec spec.json --plan old --json").stdout)
    assert (card["valid"], card["objective"], len(card["elections"])) == (True, 12, 1)


def test_several_plans_are_compared_and_reported(score, tmp_path):
    done = score("--spec spec.json --plan old --plan quarter --report report.html")
    assert "Cut edges 12 * 8" in " ".join(done.stdout.split())
    assert "old compared with quarter" in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--plan plan.csv", "plan.csv: Which column.*--district-column"),
        ("--plan quartre", "neither a file nor a column.*quarter"),
        ("--plan old --report missing/report.html", "cannot be written"),
    ],
)
def test_a_refusal_names_the_way_out(score, words, message):
    with pytest.raises(InputError, match=message):
        score(words)
