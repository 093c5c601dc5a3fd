"""A plan as bytes: a version, then compressed 32-bit integers."""

import zlib

import numpy as np

from demarca.arrays import Labels

_LABELS_VERSION = b"\x01"


def pack_labels(labels: Labels) -> bytes:
    return _LABELS_VERSION + zlib.compress(labels.astype("<i4").tobytes(), 1)


def unpack_labels(packed: bytes) -> Labels:
    if packed[:1] != _LABELS_VERSION:
        raise ValueError("This plan was stored by a newer version of Demarca.")
    return np.frombuffer(zlib.decompress(packed[1:]), "<i4").astype(np.int64)


def unpack_optional(packed: bytes | None) -> Labels | None:
    return None if packed is None else unpack_labels(packed)
