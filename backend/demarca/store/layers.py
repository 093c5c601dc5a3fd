"""Layers. Their units never change: an edit makes a new layer, so plans stay valid on theirs."""

from collections.abc import Sequence

from sqlalchemy import delete, func, insert, literal, select, update
from sqlalchemy.orm import Session

from demarca.store.access import Viewer, visible_layers
from demarca.store.errors import ConflictError
from demarca.store.tables import ChunkRow, FileRow, LayerRow, PlanRow
from demarca.store.uploads import discard_upload


def list_layers(session: Session, viewer: Viewer) -> Sequence[LayerRow]:
    return session.scalars(visible_layers(viewer).order_by(LayerRow.created_at.desc())).all()


def add_layer(session: Session, layer: LayerRow, file_ids: Sequence[str]) -> None:
    session.add(layer)
    session.flush()
    session.execute(update(FileRow).where(FileRow.id.in_(file_ids)).values(layer_id=layer.id))


def duplicate_layer(session: Session, layer: LayerRow, owner_id: str, name: str) -> LayerRow:
    """A copy without the plans. Another user's copy also comes without the original upload."""
    kept = ("notes", "version", "change", "units", "has_geometry", "summary", "setup")
    copy = LayerRow(
        owner_id=owner_id,
        name=name,
        parent_id=layer.id,
        upload_id=layer.upload_id if owner_id == layer.owner_id else None,
        **{column: getattr(layer, column) for column in kept},
    )
    add_layer(session, copy, [])
    for file in session.scalars(select(FileRow).filter_by(layer_id=layer.id)).all():
        twin = FileRow(owner_id=owner_id, layer_id=copy.id, name=file.name, size=file.size)
        session.add(twin)
        session.flush()
        chunks = select(literal(twin.id), ChunkRow.position, ChunkRow.data)
        columns = ["file_id", "position", "data"]
        session.execute(insert(ChunkRow).from_select(columns, chunks.filter_by(file_id=file.id)))
    return copy


def layer_bytes(session: Session, layer_id: str) -> int:
    return int(session.scalar(select(func.sum(FileRow.size)).filter_by(layer_id=layer_id)) or 0)


def delete_layer(session: Session, layer: LayerRow) -> None:
    """Takes the layer's plans and jobs with it. Running jobs notice and end."""
    session.execute(select(LayerRow.id).filter_by(id=layer.id).with_for_update())
    theirs = (PlanRow.layer_id == layer.id) & (PlanRow.owner_id != layer.owner_id)
    owners = {plan.owner.name for plan in session.scalars(select(PlanRow).where(theirs))}
    if owners:
        raise ConflictError(
            f"Plans by {', '.join(sorted(owners))} rest on this layer and would be lost. "
            "Ask for them to be deleted first."
        )
    session.execute(delete(LayerRow).filter_by(id=layer.id))
    discard_upload(session, layer.upload_id)
