"""What to prepare, and the account of what was done."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field


class PreparationOptions(BaseModel):
    """Shares are of the ideal district population. The defaults are those of Mehrotra et al."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    id_column: str
    population: str
    districts: int = Field(ge=1, le=100_000)
    ideal_population: float | None = Field(None, gt=0)
    tolerance: float = Field(
        0.001, ge=0, description="A unit up to this much above the ideal is a district as it stands"
    )
    merge_enclosed: bool = Field(True, description="Merge a unit into its only neighbour")
    merge_below: float = Field(
        0.02, ge=0, le=0.5, description="Merge units under this share; 0 merges none"
    )
    extract_districts: bool = Field(
        True, description="Cut whole districts out of units that are larger than one"
    )
    split_above: float | None = Field(
        0.25, ge=0.01, le=1, description="Split units over this share; null splits none"
    )
    hull_share: float | None = Field(
        None,
        gt=0,
        lt=1,
        description="Drop an adjacency if other units cover more of the pair's convex hull",
    )
    finer_population: str | None = Field(
        None, description="The finer layer's population column, if it has another name"
    )
    finer_parent: str | None = Field(
        None, description="The finer layer's column of unit ids; by default matched on the map"
    )


class PreparationStep(BaseModel):
    """One change: `before` are ids in the old layer, `after` in the new one."""

    kind: Literal["enclosed", "tiny", "extracted", "split", "hull"]
    before: list[str]
    after: list[str]
    estimated: bool = Field(False, description="The new units' populations are not counted ones")
    message: str
