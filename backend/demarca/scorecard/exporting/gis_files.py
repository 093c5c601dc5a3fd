"""A plan as map layers, of districts or of units, in GIS formats."""

import json
import warnings
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd
import shapely

from demarca.arrays import UNASSIGNED, Labels
from demarca.scorecard.district_table import district_columns
from demarca.scorecard.exporting.spreadsheets import (
    DISTRICT,
    MEMBERS,
    district_numbers,
    write_for_spreadsheets,
)
from demarca.scorecard.identity.identities import Identities
from demarca.scorecard.models import Scorecard
from demarca.scorecard.sections.builder import distinct
from demarca.territory.maps.outlines import district_shapes, unit_shapes
from demarca.territory.measuring.projection import LON_LAT, Shapes
from demarca.territory.territory import Territory

DISTRICTS, UNITS = "districts", "units"
# Names that a layer's own columns must give way to, in any case.
_RESERVED = (DISTRICT, "geometry", "geom", "fid")
_MOST_SQLITE_COLUMNS = 1990


@dataclass(frozen=True, eq=False)
class Layer:
    name: str
    table: pd.DataFrame
    shapes: Shapes
    crs: str | None


def district_layer(
    territory: Territory, labels: Labels, identities: Identities, card: Scorecard
) -> Layer:
    """The districts that have units, with their figures."""
    shapes = district_shapes(territory, labels, len(card.districts))
    columns: dict[str, Any] = {DISTRICT: district_numbers([each.number for each in identities])}
    if any(identity.name for identity in identities):
        columns["name"] = [identity.name for identity in identities]
    columns["colour"] = [identity.colour for identity in identities]
    table = pd.DataFrame(columns | {column.key: column.cells for column in district_columns(card)})
    filled = np.array([district.units > 0 for district in card.districts])
    return Layer(DISTRICTS, table[filled].reset_index(drop=True), shapes[filled], _crs(territory))


def unit_layer(
    territory: Territory, labels: Labels, identities: Identities, members: Sequence[int] = ()
) -> Layer:
    """The layer's own columns, and each unit's district, with its `members` if given."""
    table = territory.table.reset_index(drop=True)
    reserved = [*_RESERVED, MEMBERS] if members else list(_RESERVED)
    table.columns = _unique_in_any_case([*reserved, *table.columns])[len(reserved) :]
    numbers = pd.Series(district_numbers([each.number for each in identities])).convert_dtypes()
    table[DISTRICT] = (
        numbers[np.maximum(labels, 0)].reset_index(drop=True).mask(labels == UNASSIGNED)
    )
    if members:
        table[MEMBERS] = pd.Series(np.array(members)[labels], dtype="Int64").mask(
            labels == UNASSIGNED
        )
    return Layer(UNITS, table, unit_shapes(territory), _crs(territory))


def write_geojson(path: Path, layer: Layer, members: dict[str, Any]) -> None:
    """`members` go beside the features. Coordinates keep every digit, so that borders meet."""
    head = json.dumps({"type": "FeatureCollection", **members}, ensure_ascii=False)
    table = layer.table.replace([np.inf, -np.inf], np.nan)
    records = table.astype(object).where(table.notna(), None).to_dict("records")
    with path.open("w", encoding="utf-8") as file:
        file.write(f'{head[:-1]}, "features": [')
        for place, (record, shape) in enumerate(zip(records, layer.shapes, strict=True)):
            properties = json.dumps(record, ensure_ascii=False, allow_nan=False, default=str)
            file.write(
                f'{"," * (place > 0)}\n{{"type": "Feature", "properties": {properties}, '
                f'"geometry": {shapely.to_geojson(shape)}}}'
            )
        file.write("\n]}\n")


def write_shapefile(path: Path, layer: Layer, card: Scorecard) -> None:
    """A zip, with `fields.csv` to spell out the names that a shapefile cuts to ten characters."""
    columns = district_columns(card)
    table = layer.table.rename(columns={column.key: column.short_key for column in columns})
    with TemporaryDirectory(prefix="demarca-") as scratch:
        folder = Path(scratch)
        _write_with_gdal(folder / f"{layer.name}.shp", replace(layer, table=table))
        legend = [("field", "meaning"), *((column.short_key, column.label) for column in columns)]
        write_for_spreadsheets(folder / "fields.csv", legend)
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            for part in sorted(folder.iterdir()):
                archive.write(part, part.name)


def write_geopackage(path: Path, layers: list[Layer]) -> None:
    from pyogrio import write_dataframe

    # GDAL would add to an existing file, and goes by the suffix.
    with TemporaryDirectory(prefix="demarca-", dir=path.parent) as scratch:
        package = Path(scratch, "plan.gpkg")
        for layer in layers:
            table = layer.table.set_axis(_unique_in_any_case(list(layer.table)), axis=1)
            first, *rest = _within_sqlites_width(table)
            _write_with_gdal(package, replace(layer, table=first))
            for number, part in enumerate(rest, 2):
                write_dataframe(part, package, f"{layer.name}_columns_{number}")
        package.replace(path)


def _within_sqlites_width(table: pd.DataFrame) -> list[pd.DataFrame]:
    """Columns beyond its limit go into further tables, whose rows have the same `fid`."""
    if len(table.columns) <= _MOST_SQLITE_COLUMNS:
        return [table]
    names = sorted(table, key=lambda name: name != DISTRICT)
    starts = range(0, len(names), _MOST_SQLITE_COLUMNS)
    return [table[names[start : start + _MOST_SQLITE_COLUMNS]] for start in starts]


def _write_with_gdal(path: Path, layer: Layer) -> None:
    # Slow to import, and `demarca solve` does not need them.
    from geopandas import GeoDataFrame
    from pyogrio import write_dataframe

    frame = GeoDataFrame(layer.table, geometry=layer.shapes, crs=layer.crs)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "'crs' was not provided")
        write_dataframe(frame, path, layer.name, promote_to_multi=True)


def _crs(territory: Territory) -> str | None:
    return LON_LAT if territory.geometry and territory.geometry.crs else None


def _unique_in_any_case(names: list[str]) -> list[str]:
    lowered = distinct(name.lower() for name in names)
    return [name + free[len(name.lower()) :] for name, free in zip(names, lowered, strict=True)]
