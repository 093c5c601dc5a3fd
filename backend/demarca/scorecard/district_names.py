"""From whatever a file calls its districts to labels."""

import re
import unicodedata
from dataclasses import dataclass

import numpy as np

from demarca.arrays import UNASSIGNED, Labels
from demarca.errors import InputError
from demarca.territory.report import counted, listing

_WHOLE_NUMBER = re.compile(r"\+?([0-9]{1,18})([.,]0*)?")
_NO_DISTRICT = re.compile(r"-1([.,]0*)?|-+|#?n/?a|nan|null|none|\\n|unassigned", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class ImportedPlan:
    """`names` are the source's for each district. `notes` say what was not taken as it stood."""

    labels: Labels
    names: list[str]
    notes: list[str]

    @property
    def districts(self) -> int:
        return len(self.names)


def plain_name(text: str) -> str:
    """One spelling for 1, 01 and 1.0."""
    name = unicodedata.normalize("NFKC", text).strip()
    number = _WHOLE_NUMBER.fullmatch(name)
    return str(int(number[1])) if number else name


def plan_from_names(
    texts: list[str], unit_names: list[str], notes: list[str], districts: int | None
) -> ImportedPlan:
    """`texts` holds each unit's district, or "". `districts` is how many to expect, if known."""
    plain = {text: plain_name(text) for text in set(texts)}
    found = set(plain.values()) - {""}
    placeholders = {name for name in found if _NO_DISTRICT.fullmatch(name)}
    # Among lettered districts, NA may well be one.
    if placeholders and all(name.isdecimal() for name in found - placeholders):
        found -= placeholders
        notes = [*notes, f"{listing(sorted(placeholders))} was read as no district."]
    if not found:
        raise InputError(
            "The plan gives no unit a district. Check that it belongs to this layer, and that the "
            "district column is the right one.",
            field="district_column",
        )
    assigned = sum(plain[text] in found for text in texts)
    # A partial plan may have begun with any of its districts, so it may skip more numbers.
    plausible = min(len(texts), 2 * len(found) * len(texts) // assigned)
    most = len(found) if districts == len(found) else max(plausible, districts or 0)
    names = _in_order(found, most)
    index = {name: label for label, name in enumerate(names)}
    labels = np.array([index.get(plain[text], UNASSIGNED) for text in texts], np.int64)
    return ImportedPlan(labels, names, [*notes, *_notes(labels, names, found, unit_names)])


def _in_order(found: set[str], most: int) -> list[str]:
    """Numbers from 1 to `most` stay as they are, gaps included. Other names are sorted."""
    if all(_WHOLE_NUMBER.fullmatch(name) and 1 <= int(name) <= most for name in found):
        return [str(number + 1) for number in range(max(map(int, found)))]
    return sorted(found, key=lambda name: (re.sub("[0-9]+", lambda n: n[0].zfill(20), name), name))


def _notes(labels: Labels, names: list[str], found: set[str], unit_names: list[str]) -> list[str]:
    notes = []
    renamed = [f"{name} is {n}" for n, name in enumerate(names, 1) if name != str(n)]
    if renamed:
        notes.append(f"Districts are numbered from 1: {listing(renamed, most=20)}.")
    if empty := [name for name in names if name not in found]:
        notes.append(f"No unit is in district {listing(empty)}.")
    notes += [
        f"{name} was read as a district. If it stands for none, leave those cells blank."
        for name in ("0", "ZZ", "ZZZ")
        if name in found
    ]
    if len(left := np.flatnonzero(labels == UNASSIGNED)):
        shown = listing((unit_names[unit] for unit in left[:5]), len(left))
        notes.append(f"{counted(len(left), 'unit')} without a district: {shown}.")
    return notes
