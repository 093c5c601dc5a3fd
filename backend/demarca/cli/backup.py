"""`demarca backup` and `demarca restore`."""

from contextlib import closing
from pathlib import Path


def backup(file: Path) -> None:
    """Write all users, layers, plans and jobs to one file. The server may keep running."""
    from demarca.settings import load_settings
    from demarca.store.backup import write_backup
    from demarca.store.database import Database

    with closing(Database(load_settings().database)) as database:
        print(f"Saved {_describe(write_backup(database, file))} to {file}.")


def restore(file: Path) -> None:
    """Fill an empty database, of either kind, from a backup."""
    from demarca.settings import load_settings
    from demarca.store.backup import restore_backup
    from demarca.store.database import Database

    with closing(Database(load_settings().database)) as database:
        print(f"Restored {_describe(restore_backup(database, file))}.")


def _describe(rows: dict[str, int]) -> str:
    return ", ".join(
        f"{rows[noun + 's']:,} {noun}{'s' * (rows[noun + 's'] != 1)}"
        for noun in ("layer", "plan", "job")
    )
