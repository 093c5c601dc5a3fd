"""A dBASE table on its own, without the shapefile that it may belong to."""

import struct
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from demarca.territory.reading.formats.gdal import dataframe_of, gdal_errors
from demarca.territory.reading.formats.raw_layer import RawLayer
from demarca.territory.reading.formats.shapefile import check_dbf, decode_table
from demarca.territory.reading.limits import Limits
from demarca.territory.reading.tables.cells import cell_text

_VERSIONS = b"\x03\x04\x05\x30\x31\x32\x83\x8b\xf5"


def is_dbase(data: bytes) -> bool:
    if len(data) < 65 or data[0] not in _VERSIONS:
        return False
    first_row = struct.unpack_from("<H", data, 8)[0]
    return 0 in data[:32] and data[43] in b"CNFLDMIBT" and b"\r" in data[64:first_row:32]


def read_dbase(data: bytes, cpg: Path | None, encoding: str | None, limits: Limits) -> pd.DataFrame:
    import pyogrio  # Slow to import.

    with TemporaryDirectory(prefix="demarca-") as folder:
        path = Path(folder, "table.dbf")
        path.write_bytes(data)
        check_dbf(path, "The table", limits)
        with gdal_errors(path, "dBASE table"):
            columns = pyogrio.read_arrow(path, read_geometry=False, encoding="ISO-8859-1")[1]
        source = RawLayer("dBASE", dataframe_of(columns))
        decode_table(source, encoding, cpg, data)
    cells = source.table.astype(object).where(source.table.notna(), None)
    table = cells.map(cell_text).astype("str").set_axis(range(1, len(cells) + 1))
    table.attrs["notes"] = [finding.message for finding in source.findings]
    return table
