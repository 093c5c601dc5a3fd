"""GeoPackage, File Geodatabase and FlatGeobuf, and the calls to GDAL.

GDAL picks a driver by a file's name and first bytes, and some drivers open other files or URLs.
So it only ever sees a file whose signature was checked, under a name chosen here.
It is slow to import, so that waits until a file needs it.
"""

import re
import shutil
import sqlite3
import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import shapely

from demarca.errors import InputError
from demarca.territory.measuring.projection import Shapes
from demarca.territory.reading.formats.raw_layer import RawLayer, choose_layer
from demarca.territory.reading.limits import Limits
from demarca.territory.report import Finding

_FAILURES = (OSError, pa.ArrowException, UnicodeError, IndexError)


def read_geopackage(path: Path, folder: Path, chosen: str | None, limits: Limits) -> RawLayer:
    path = link_or_copy(path, folder / "layer.gpkg")
    try:
        with closing(sqlite3.connect(f"{path.as_uri()}?immutable=1", uri=True)) as database:
            virtual = database.execute(
                "SELECT sql FROM sqlite_master WHERE type = 'table' AND rootpage = 0"
            ).fetchall()
            layers = database.execute(
                "SELECT table_name, upper(geometry_type_name) FROM gpkg_geometry_columns"
            ).fetchall()
    except sqlite3.Error as error:
        raise InputError(f"The file is not a readable GeoPackage ({error}).") from error
    if any(not _is_spatial_index(sql) for (sql,) in virtual):
        raise InputError("The GeoPackage points at other files. Export the layer itself.")
    areas = [name for name, kind in layers if "POINT" not in kind and "LINE" not in kind]
    layer = choose_layer(areas or [name for name, _ in layers], chosen)
    source = read_with_gdal(path, "GeoPackage", limits, layer=layer)
    source.layer = layer
    return source


def read_geodatabase(
    parts: dict[str, Path], folder: Path, chosen: str | None, limits: Limits
) -> RawLayer:
    import pyogrio

    path, name = folder / "layer.gdb", "File Geodatabase"
    path.mkdir()
    for part, file in parts.items():
        if re.fullmatch(r"a[0-9a-f]{8}\.gdbtabl[ex]", part.lower()):
            link_or_copy(file, path / part.lower())
    with gdal_errors(path, name):
        layers = pyogrio.list_layers(path).tolist()
    layer = choose_layer([layer for layer, kind in layers if "Polygon" in (kind or "")], chosen)
    source = read_with_gdal(path, name, limits, layer=layer)
    source.layer = layer
    return source


def read_flatgeobuf(path: Path, folder: Path, limits: Limits) -> RawLayer:
    return read_with_gdal(link_or_copy(path, folder / "layer.fgb"), "FlatGeobuf", limits)


def link_or_copy(path: Path, target: Path) -> Path:
    try:
        target.hardlink_to(path.resolve())
    except OSError:
        shutil.copyfile(path, target)
    return target


@contextmanager
def gdal_errors(path: Path, name: str) -> Iterator[None]:
    from pyogrio.errors import DataLayerError, DataSourceError

    try:
        with warnings.catch_warnings():
            # GDAL warns of flaws, such as a ring's direction, that the report covers.
            warnings.simplefilter("ignore")
            yield
    except (DataSourceError, DataLayerError, *_FAILURES) as error:
        cause = str(error).replace(str(path.parent), "").split(";")[0]
        raise InputError(f"The {name} is damaged ({cause}). Export it again.") from error


def read_with_gdal(path: Path, name: str, limits: Limits, **options: str) -> RawLayer:
    with gdal_errors(path, name):
        try:
            return _read_batches(path, name, limits, options)
        except NotImplementedError:
            return _read_curves(path, name, limits, options)


def _read_curves(path: Path, name: str, limits: Limits, options: dict[str, str]) -> RawLayer:
    """Shapely has no arcs. GDAL turns them into short lines, but not when it reads in batches."""
    import pyogrio

    limits.check("units", pyogrio.read_info(path, **options)["features"])
    meta, _, packed, _ = pyogrio.raw.read(path, columns=[], **options)
    shapes = shapely.from_wkb(packed, on_invalid="fix")
    limits.check("vertices", int(shapely.get_num_coordinates(shapes).sum()))
    table = dataframe_of(pyogrio.read_arrow(path, read_geometry=False, **options)[1])
    note = Finding(kind="file", severity="note", message="Curved borders were read as short lines.")
    return RawLayer(name, table, shapes, crs=meta["crs"], findings=[note])


def _read_batches(path: Path, name: str, limits: Limits, options: dict[str, str]) -> RawLayer:
    import pyogrio

    with pyogrio.open_arrow(path, use_pyarrow=True, batch_size=5000, **options) as (meta, reader):
        column = meta["geometry_name"] or "wkb_geometry"
        if column not in reader.schema.names:
            raise InputError(f"The {name} has no shapes.")
        table, shapes = read_batches(reader, column, limits)
    # A FlatGeobuf that ends between two features would pass for a smaller layer.
    if name == "FlatGeobuf" and len(table) < pyogrio.read_info(path)["features"]:
        raise InputError("The FlatGeobuf is cut short. Export it again.")
    return RawLayer(name, table, shapes, crs=meta["crs"])


def read_batches(
    reader: pa.RecordBatchReader, column: str, limits: Limits
) -> tuple[pd.DataFrame, Shapes]:
    """Attributes and shapes from batches with a column of WKB. Stops once a limit is passed."""
    tables, shapes = [reader.schema.empty_table().drop_columns(column)], [np.empty(0, object)]
    units = vertices = 0
    for batch in reader:
        limits.check("units", units := units + len(batch))
        packed = batch[column].to_numpy(zero_copy_only=False)
        shapes.append(shapely.from_wkb(packed, on_invalid="fix"))
        vertices += int(shapely.get_num_coordinates(shapes[-1]).sum())
        limits.check("vertices", vertices)
        tables.append(pa.Table.from_batches([batch.drop_columns(column)]))
    return dataframe_of(pa.concat_tables(tables)), np.concatenate(shapes)


def dataframe_of(table: pa.Table) -> pd.DataFrame:
    """Numbers and text. Whole numbers stay whole beside blanks; lists and blobs are left out."""
    columns: dict[str, pd.Series] = {}
    for name, column in zip(table.column_names, table.columns, strict=True):
        kind = column.type
        while name in columns:
            name += "_"
        if pa.types.is_integer(kind):
            whole = pc.cast(column, pa.int64())
            mapper = {pa.int64(): pd.Int64Dtype()}.get if column.null_count else None
            columns[name] = whole.to_pandas(types_mapper=mapper)
        elif pa.types.is_floating(kind) or pa.types.is_decimal(kind):
            columns[name] = pc.cast(column, pa.float64()).to_pandas()
        elif not (pa.types.is_nested(kind) or "binary" in str(kind)):
            columns[name] = pc.cast(column, pa.large_string()).to_pandas().astype("str")
    return pd.DataFrame(columns, index=range(table.num_rows))


def _is_spatial_index(sql: str) -> bool:
    words = sql.lower().replace(" ", "")
    return words.count("using") >= 1 and words.endswith("usingrtree(id,minx,maxx,miny,maxy)")
