import pytest
from typer.testing import CliRunner

from demarca.cli.app import app
from tests.support.analyst import PASSWORD
from tests.support.site import running_site


@pytest.fixture
def users(tmp_path):
    def run(*arguments, password=PASSWORD):
        variables = {"DEMARCA_DATA_DIR": str(tmp_path), "DEMARCA_DATABASE_URL": None}
        return CliRunner().invoke(app, ["users", *arguments], password + "\n", variables)

    return run


def test_users_are_added_listed_and_disabled(users):
    assert "12 characters" in str(users("add", "ada", password="short").exception)
    users("add", "ada", "--admin")
    users("add", "Bo")
    users("disable", "bo")
    assert users("list").output == "ada (administrator)\nbo (disabled)\n"
    assert "no user called 'cy'" in str(users("password", "cy").exception)


def test_work_done_without_accounts_is_reached_by_giving_local_a_password(users, tmp_path):
    with running_site(data_dir=tmp_path, accounts=False, solvers=0) as laptop:
        job = laptop.stranger().post("/layers", sample="georgia-1990")
        with laptop.another_server(accounts=True) as team:
            team.stranger().refusal(401, "POST", "/session", {"name": "local", "password": ""})
            users("password", "local")
            assert team.stranger().sign_in("local").get("/jobs")[0]["id"] == job["id"]
