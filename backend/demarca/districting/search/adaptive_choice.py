"""Prefer the kinds of redraw that have lately gained most for their work.

With many districts, that changes as a plan matures. Where nothing has gained for a while, every
kind is as likely as it is drawn. Work is counted, not timed, so that a run with a work limit
repeats.
"""

import math
from bisect import bisect
from collections.abc import Sequence

import numpy as np

from demarca.arrays import Floats, Ints
from demarca.districting.search.redraw_settings import RedrawSettings

# Where the classes of each trait end: districts, then `coarsest`, `sweeps` and both heats.
# Pairs are for kept and for fresh districts.
_SIZES, _SWEEPS = (4, 7, 14), (180, 320, 560)
_COARSEST = ((17, 49, 140), (7, 11, 18))
_HEATS = ((0.23, 0.37, 0.57), (0.54, 0.72, 0.97))
_REFINING_HEATS = (0.22, 0.29, 0.39)
_TRAITS, _CLASSES = np.arange(5), 4
_FADING = 0.997
# A class is judged only once it has gained, or should have, this many typical moves' worth.
_EVIDENCE = 20


class AdaptiveChoice:
    def __init__(self) -> None:
        # By freshness, trait and class.
        self._gains, self._work = np.zeros((2, 2, len(_TRAITS), _CLASSES))
        self._evidence = 0.0

    def choose(
        self, candidates: Sequence[tuple[int, RedrawSettings]], rng: np.random.Generator
    ) -> tuple[int, RedrawSettings]:
        """One of these sizes, each with its settings."""
        if not self._evidence:
            return candidates[0]
        gains, work = self._gains[:, :1].sum(axis=2), self._work[:, :1].sum(axis=2)
        by_freshness = self._ratio(gains, work * gains.sum() / work.sum())
        rates = gains / np.maximum(work, 1)
        by_class = self._ratio(self._gains, self._work * rates[:, None])
        odds = np.array(
            [
                by_freshness[int(settings.fresh), 0]
                * by_class[int(settings.fresh), _TRAITS, _classes(size, settings)].prod()
                for size, settings in candidates
            ]
        )
        return candidates[rng.choice(len(odds), p=odds / odds.sum())]

    def learn(
        self, size: int, settings: RedrawSettings, gain: float, work: float, typical: float
    ) -> None:
        if not math.isfinite(gain + typical):
            return
        self._gains *= _FADING
        self._work *= _FADING
        cells = int(settings.fresh), _TRAITS, _classes(size, settings)
        self._gains[cells] += gain
        self._work[cells] += work
        self._evidence += 0.05 * (_EVIDENCE * typical - self._evidence)

    def _ratio(self, gained: Floats, expected: Floats) -> Floats:
        return (gained + self._evidence) / (expected + self._evidence)


def _classes(size: int, settings: RedrawSettings) -> Ints:
    return np.array(
        [
            bisect(_SIZES, size),
            bisect(_COARSEST[settings.fresh], settings.coarsest),
            bisect(_SWEEPS, settings.sweeps),
            bisect(_HEATS[settings.fresh], settings.heat),
            bisect(_REFINING_HEATS, settings.refining_heat),
        ]
    )
