"""A job's events as they arrive. They come from the database, so any server process has them."""

import asyncio
import json
from collections.abc import AsyncIterator
from dataclasses import dataclass
from typing import Any

from sqlalchemy.exc import SQLAlchemyError
from sqlalchemy.orm import Session
from starlette.concurrency import run_in_threadpool

from demarca.api.schemas.jobs import JobProgress, StateEvent
from demarca.store.database import Database
from demarca.store.events import events_after
from demarca.store.jobs import UNFINISHED, plan_ids
from demarca.store.tables import JobRow, Json

_POLL_SECONDS = 0.15


def stored_events(session: Session, job: JobRow, after: int) -> list[Json]:
    return [row.content | {"sequence": row.sequence} for row in events_after(session, job, after)]


def state_event(session: Session, job: JobRow) -> StateEvent:
    values = vars(job) | {"plan_ids": plan_ids(session, [job.id])[job.id]}
    return StateEvent(job=JobProgress.model_validate(values))


@dataclass(frozen=True)
class _News:
    events: list[tuple[int, str]]
    state: str | None
    is_last: bool


class Feeds:
    """Watchers of a job who are equally far along share one query, however many they are."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._polls: dict[tuple[str, int], asyncio.Task[_News]] = {}

    async def follow(self, job_id: str, after: int) -> AsyncIterator[dict[str, Any]]:
        state = None
        news = await run_in_threadpool(self._read, job_id, after)
        while True:
            for sequence, data in news.events:
                after = sequence
                yield {"id": str(sequence), "data": data}
            if news.state and news.state != state:
                state = news.state
                yield {"data": state}
            if news.is_last:
                return
            if (job_id, after) not in self._polls:
                self._polls[job_id, after] = asyncio.create_task(self._poll(job_id, after))
            news = await asyncio.shield(self._polls[job_id, after])

    async def _poll(self, job_id: str, after: int) -> _News:
        try:
            await asyncio.sleep(_POLL_SECONDS)
            return await run_in_threadpool(self._read, job_id, after)
        finally:
            del self._polls[job_id, after]

    def _read(self, job_id: str, after: int) -> _News:
        try:
            with self._database.read() as session:
                job = session.get(JobRow, job_id)
                if job is None:
                    return _News([], None, is_last=True)
                events = [
                    (e["sequence"], json.dumps(e)) for e in stored_events(session, job, after)
                ]
                state = state_event(session, job).model_dump_json()
                return _News(events, state, is_last=job.state not in UNFINISHED)
        except SQLAlchemyError:
            # The stream outlasts an outage of the database.
            return _News([], None, is_last=False)
