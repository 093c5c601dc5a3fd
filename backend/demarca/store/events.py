"""What a job reported, numbered from 1. An event that carries a plan is a frame."""

from collections.abc import Sequence

from sqlalchemy import select
from sqlalchemy.orm import Session, undefer

from demarca.arrays import Labels
from demarca.store.errors import NotFoundError
from demarca.store.labels import unpack_labels
from demarca.store.tables import EventRow, JobRow, Json


def add_event(session: Session, job: JobRow, content: Json, labels: bytes | None = None) -> None:
    """The job must be locked, so that events become visible in the order of their numbers."""
    job.event_count += 1
    session.add(EventRow(job_id=job.id, sequence=job.event_count, content=content, labels=labels))


def events_after(session: Session, job: JobRow, sequence: int) -> Sequence[EventRow]:
    wanted = EventRow.sequence.between(sequence + 1, job.event_count)
    query = select(EventRow).filter_by(job_id=job.id).where(wanted)
    return session.scalars(query.order_by(EventRow.sequence)).all()


def frame(session: Session, job_id: str, sequence: int) -> Labels:
    packed = session.scalar(select(EventRow.labels).filter_by(job_id=job_id, sequence=sequence))
    if packed is None:
        raise NotFoundError("frame")
    return unpack_labels(packed)


def last_frame(session: Session, job_id: str) -> EventRow | None:
    query = select(EventRow).filter_by(job_id=job_id).where(EventRow.labels.is_not(None))
    newest = query.order_by(EventRow.sequence.desc()).limit(1)
    return session.scalar(newest.options(undefer(EventRow.labels)))
