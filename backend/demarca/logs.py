"""Logs of servers and workers, as text or as one JSON object a line, with the job concerned."""

import json
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, datetime
from typing import Any

_job_id: ContextVar[str | None] = ContextVar("job_id", default=None)


@contextmanager
def about_job(job_id: str) -> Iterator[None]:
    token = _job_id.set(job_id)
    try:
        yield
    finally:
        _job_id.reset(token)


class _Formatter(logging.Formatter):
    def __init__(self, as_json: bool, job_id: str | None) -> None:
        super().__init__()
        self._as_json, self._job_id = as_json, job_id

    def format(self, record: logging.LogRecord) -> str:
        moment = datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds")
        message = super().format(record)
        job_id = _job_id.get() or self._job_id
        fields: dict[str, Any] = {"job_id": job_id, **getattr(record, "fields", {})}
        fields = {name: value for name, value in fields.items() if value is not None}
        if self._as_json:
            head = {"time": moment, "level": record.levelname, "logger": record.name}
            return json.dumps({**head, "message": message, **fields})
        pairs = "".join(f" {name}={value}" for name, value in fields.items())
        return f"{moment} {record.levelname} {message}{pairs}"


def start_logging(log_format: str, job_id: str | None = None) -> None:
    """`job_id` is for a process whose threads all work on one job."""
    handler = logging.StreamHandler()
    handler.setFormatter(_Formatter(log_format == "json", job_id))
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    logging.getLogger("demarca").setLevel(logging.INFO)
    # A line for each request suits a log collector, not a terminal.
    if log_format == "text":
        logging.getLogger("demarca.requests").setLevel(logging.WARNING)
