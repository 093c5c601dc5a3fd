"""Responses that are files."""

import re
import shutil
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO, Any
from urllib.parse import quote

from fastapi.responses import StreamingResponse

from demarca.store.files import CHUNK_BYTES
from demarca.store.uploads import safe_file_name

BINARY: dict[int | str, dict[str, Any]] = {
    200: {"content": {"*/*": {"schema": {"type": "string", "format": "binary"}}}}
}


def disposition(name: str, kind: str = "attachment") -> dict[str, str]:
    name = safe_file_name(name.replace("/", "_").replace("\\", "_"))
    plain = re.sub(r"[^A-Za-z0-9._-]+", "_", name)
    return {"content-disposition": f"{kind}; filename=\"{plain}\"; filename*=UTF-8''{quote(name)}"}


def generated_file(
    name: str, suffix: str, media_type: str, write: Callable[[Path], object]
) -> StreamingResponse:
    """Send the file that `write` makes. Nothing stays on disk, even if the client hangs up."""
    copy = tempfile.TemporaryFile()  # noqa: SIM115
    try:
        with tempfile.TemporaryDirectory(prefix="demarca-") as folder:
            path = Path(folder, "plan" + suffix)
            write(path)
            with path.open("rb") as source:
                shutil.copyfileobj(source, copy)
    except BaseException:
        copy.close()
        raise
    headers = disposition(name + suffix) | {"content-length": str(copy.tell())}
    return StreamingResponse(_chunks(copy), headers=headers, media_type=media_type)


def _chunks(file: IO[bytes]) -> Iterator[bytes]:
    with file:
        file.seek(0)
        yield from iter(lambda: file.read(CHUNK_BYTES), b"")
