from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from sqlalchemy import inspect, select, text

from demarca.errors import InputError
from demarca.settings import Settings
from demarca.store import accounts
from demarca.store.schema import open_database
from demarca.store.tables import Row, UserRow


def test_migrating_an_empty_database_gives_the_tables_of_the_models(database):
    with database.engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), Row.metadata) == []
        for table in Row.metadata.tables.values():
            found = inspect(connection).get_foreign_keys(table.name)
            assert {key["constrained_columns"][0]: key["options"]["ondelete"] for key in found} == {
                key.parent.name: key.ondelete for key in table.foreign_keys
            }


def test_migrating_a_filled_database_keeps_its_rows(backend, database):
    with database.write() as session:
        accounts.create_user(session, "ada", "hash", admin=True)
    with closing(open_database(Settings(**backend).database)) as again, again.read() as session:
        assert set(session.scalars(select(UserRow.name))) == {"local", "ada"}


def test_a_database_of_a_newer_version_is_refused(backend, database):
    with database.write() as session:
        session.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(InputError, match="newer version"):
        open_database(Settings(**backend).database)


def test_processes_that_start_together_migrate_once(backend):
    url = Settings(**backend).database
    with ThreadPoolExecutor(4) as pool:
        databases = list(pool.map(open_database, [url] * 4))
    for each in databases:
        with closing(each), each.read() as session:
            assert session.scalars(select(UserRow.name)).all() == ["local"]


@pytest.mark.parametrize("url", ["mysql://localhost/demarca", "nonsense", "sqlite://"])
def test_an_unusable_url_names_the_two_kinds(url):
    with pytest.raises(InputError, match="postgresql:// or sqlite:///"):
        open_database(url)
