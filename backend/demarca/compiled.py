"""Decorators that compile hot loops with Numba and cache them on disk.

Numba checks only a kernel's own file before it reuses cached code, so a change to a kernel that it
calls in another file would go unnoticed and give stale numbers. These decorators key the cache on
every file that the kernel's module imports and that itself imports this one. Keep the constants
and named tuples that kernels use in such files.
"""

import hashlib
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

_PACKAGE = Path(__file__).parent
_IMPORT = re.compile(r"^from demarca\.([\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)


def kernel(function: Function) -> Function:
    """Compile a function that releases the GIL and may allocate arrays."""
    return _compile(function)


def tight_kernel(function: Function) -> Function:
    """Compile a function that allocates nothing, so that its arrays need no reference counts."""
    return _compile(function, _nrt=False)


def inlined(function: Function) -> Function:
    """Compile a small, allocation-free helper into its callers. Python cannot call it."""
    options = {"_nrt": False, "forceinline": True, "no_cpython_wrapper": True}
    return cast(Function, numba.njit(error_model="numpy", **options)(function))


def _compile(function: Function, **options: bool) -> Function:
    compiled = numba.njit(cache=True, nogil=True, error_model="numpy", **options)(function)
    if not numba.config.DISABLE_JIT:
        compiled._cache._cache_file._source_stamp = _stamp(Path(function.__code__.co_filename))
    return cast(Function, compiled)


@cache
def _stamp(path: Path) -> str:
    reached, waiting = {path}, [path]
    while waiting:
        found = _imported_kernel_files(waiting.pop()) - reached
        reached |= found
        waiting += found
    return hashlib.sha256(b"".join(file.read_bytes() for file in sorted(reached))).hexdigest()


@cache
def _imported_kernel_files(path: Path) -> frozenset[Path]:
    files = []
    for module, names in _IMPORT.findall(path.read_text(encoding="utf-8")):
        base = _PACKAGE.joinpath(*module.split("."))
        files += [base.with_suffix(".py"), *(base / f"{n}.py" for n in re.findall(r"\w+", names))]
    return frozenset(f for f in files if f.is_file() and b"demarca.compiled" in f.read_bytes())
