import zipfile
from contextlib import closing

import pytest
from sqlalchemy import inspect

from demarca.errors import InputError
from demarca.jobs.housekeeping import Housekeeper
from demarca.settings import Settings
from demarca.store import accounts
from demarca.store.backup import restore_backup, write_backup
from demarca.store.database import Database
from demarca.store.tables import Row
from tests.support.analyst import spec
from tests.support.servers import run_command
from tests.support.site import running_site


def every_row(database):
    with database.engine.connect() as connection:
        return {
            name: connection.execute(table.select().order_by(*table.primary_key)).all()
            for name, table in Row.metadata.tables.items()
        }


def test_everything_goes_from_sqlite_to_postgresql_and_back(laptop_site, team_backend, tmp_path):
    analyst = laptop_site.user()
    layer_id = analyst.layer()
    job = analyst.ended(analyst.submit(layer_id, spec(), "seeds", count=2))
    plan = analyst.post(f"/plans/{job['plan_ids'][0]}/duplicate", name="Żółć <b>")
    analyst.post("/shares", layer_id=layer_id, plan_id=plan["id"])
    laptop_site.stranger().refusal(401, "POST", "/session", {"name": "x", "password": "wrong"})
    Housekeeper(laptop_site.settings, laptop_site.database).clear_expired()
    rows = every_row(laptop_site.database)
    assert all(rows.values()), "Every table takes part"

    saved = run_command(
        tmp_path, "backup", tmp_path / "a.zip", data_dir=laptop_site.settings.data_dir
    )
    assert saved.returncode == 0, saved.stderr
    restored = run_command(tmp_path, "restore", tmp_path / "a.zip", **team_backend)
    assert restored.returncode == 0, restored.stderr
    with running_site(**team_backend, solvers=0) as team:
        assert every_row(team.database) == rows
        moved = team.stranger()
        moved.http.headers = analyst.http.headers
        for path in (f"/plans/{plan['id']}", f"/layers/{layer_id}/geometry", f"/jobs/{job['id']}"):
            assert moved.get(path) == analyst.get(path)
        write_backup(team.database, tmp_path / "b.zip")
    with closing(Database(f"sqlite:///{tmp_path}/back.sqlite")) as back:
        restore_backup(back, tmp_path / "b.zip")
        assert every_row(back) == rows


def test_a_restore_fills_an_unused_database_but_never_one_with_data(database, tmp_path):
    write_backup(database, tmp_path / "empty.zip")
    assert restore_backup(database, tmp_path / "empty.zip")["users"] == 1
    with database.write() as session:
        accounts.create_user(session, "ada", "hash", admin=False)
    before = every_row(database)
    with pytest.raises(InputError, match="already holds data"):
        restore_backup(database, tmp_path / "empty.zip")
    assert every_row(database) == before


def test_an_incomplete_backup_restores_nothing(laptop_site, backend, tmp_path):
    write_backup(laptop_site.database, tmp_path / "whole.zip")
    with (
        zipfile.ZipFile(tmp_path / "whole.zip") as whole,
        zipfile.ZipFile(tmp_path / "part.zip", "w") as part,
    ):
        for name in set(whole.namelist()) - {"shares.jsonl"}:
            part.writestr(name, whole.read(name))
    with closing(Database(Settings(**backend).database)) as target:
        with pytest.raises(InputError, match="not a whole Demarca backup"):
            restore_backup(target, tmp_path / "part.zip")
        assert inspect(target.engine).get_table_names() == []


def test_backing_up_the_wrong_folder_is_an_error_and_keeps_the_last_backup(tmp_path):
    (tmp_path / "backup.zip").write_bytes(b"yesterday")
    empty = Database(f"sqlite:///{tmp_path}/none.sqlite")
    with closing(empty), pytest.raises(InputError, match="no data"):
        write_backup(empty, tmp_path / "backup.zip")
    assert [path.read_bytes() for path in tmp_path.glob("backup*")] == [b"yesterday"]
