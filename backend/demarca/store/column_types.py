"""Column types that behave alike on SQLite and PostgreSQL."""

from sqlalchemy import Dialect, Text, TypeDecorator


class StorableText(TypeDecorator[str]):
    """Text with a replacement for NUL and lone surrogates, which a database would refuse."""

    impl = Text
    cache_ok = True

    def process_bind_param(self, value: str | None, dialect: Dialect) -> str | None:
        if value is None:
            return None
        return value.encode(errors="replace").decode().replace("\0", "\ufffd")
