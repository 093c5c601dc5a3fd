"""The Huey queues. They carry only tickets, each of which sends a worker to fetch its next job.

The database decides which job that is. So a ticket may be lost or delivered twice without harm,
and users take turns however the tickets are ordered.
"""

import json
import logging
from collections.abc import Callable
from typing import Any

from huey import RedisHuey, SqliteHuey
from huey.registry import Message
from huey.serializer import Serializer

from demarca.errors import InputError
from demarca.settings import Settings

# Reading a layer has a lane of its own, so that it never waits for a long solve.
LANES = {
    "layers": ("ingest", "revise"),
    "plans": ("solve", "alternatives", "tradeoff", "seeds", "equalize"),
}
_log = logging.getLogger(__name__)


def lane_of(kind: str) -> str:
    return next(lane for lane, kinds in LANES.items() if kind in kinds)


class _JsonSerializer(Serializer):
    """Huey's default is pickle, which would let whoever can write to Redis run code."""

    def _serialize(self, data: Any) -> bytes:
        return json.dumps({"id": data.id, "name": data.name}).encode()

    def _deserialize(self, data: bytes) -> Any:
        return Message(**json.loads(data), retries=0, retry_delay=0, args=(), kwargs={})


class Queue:
    """One lane's tickets. A worker passes `on_ticket`; a server only issues them."""

    def __init__(
        self, settings: Settings, lane: str, on_ticket: Callable[[], None] = lambda: None
    ) -> None:
        self.huey = _connect(settings, f"demarca_{lane}")

        def ticket() -> None:
            on_ticket()

        self._ticket = self.huey.task()(ticket)

    def issue(self, count: int = 1) -> None:
        """Never fails: the job is already stored, and housekeeping replaces missing tickets."""
        try:
            for _ in range(count):
                self._ticket()
        except Exception as error:
            _log.warning("The queue is unavailable: %s", error)

    def waiting(self) -> int:
        return self.huey.pending_count()


def _connect(settings: Settings, name: str) -> Any:
    options = {"results": False, "serializer": _JsonSerializer()}
    if not settings.redis_url:
        settings.data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
        path = settings.data_dir / "queue.sqlite"
        return SqliteHuey(name, filename=str(path), fsync=False, timeout=30, **options)
    from redis import ConnectionPool

    try:
        pool = ConnectionPool.from_url(
            settings.redis_url, socket_connect_timeout=2, socket_timeout=5
        )
    except ValueError as error:
        raise InputError(f"DEMARCA_REDIS_URL: {error}") from None
    return RedisHuey(name, connection_pool=pool, **options)
