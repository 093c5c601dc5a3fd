"""Small charts as coordinates for the template's SVG, with one series for each plan."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from demarca.scorecard.models import ComparedPlan

Point = tuple[float, float]
Tick = tuple[float, str]

LEFT, RIGHT, TOP, BOTTOM = 52, 388, 10, 190


@dataclass(frozen=True)
class Chart:
    """`guides` are dashed lines. Every position is in drawing units."""

    title: str
    x_title: str
    x_ticks: list[Tick]
    y_ticks: list[Tick]
    series: list[list[Point]]
    guides: list[list[Point]]
    joined: bool


def charts_of(plans: Sequence[ComparedPlan]) -> Iterator[Chart]:
    cards, first = [plan.scorecard for plan in plans], plans[0].scorecard
    deviations = [
        [(plan.numbers[d.number - 1], d.deviation) for d in plan.scorecard.districts if d.units]
        for plan in plans
    ]
    yield _by_district("Population deviation", "District", deviations, 0.0)
    ranked = "Districts, from the least share"
    for place, group in enumerate(first.groups):
        shares = [_ranked([d.group_shares[place] for d in card.districts]) for card in cards]
        yield _by_district(f"{group.name}: share of each district", ranked, shares, group.threshold)
    for place, election in enumerate(first.elections):
        party = election.parties[0]
        shares = [_ranked([d.vote_shares[place] for d in card.districts]) for card in cards]
        yield _by_district(f"{election.name}: vote share of {party}", ranked, shares, 0.5)
        curves = [card.elections[place].seats_votes for card in cards]
        yield _chart(
            f"{election.name}: expected seat share",
            f"Vote share of {party}",
            ([(x / 100, f"{x}%") for x in range(30, 71, 10)], 0.25, 0.75),
            curves,
            guides=[[(0.25, 0.5), (0.75, 0.5)], [(0.5, 0), (0.5, 1)]],
            joined=True,
        )


def _ranked(shares: list[float | None]) -> list[Point]:
    return list(enumerate(sorted(share for share in shares if share is not None), 1))


def _by_district(title: str, x_title: str, series: Sequence[Sequence[Point]], mark: float) -> Chart:
    last = max((x for points in series for x, _ in points), default=1)
    step = 1 if last <= 16 else int(_round_step(last))
    ticks = [(float(x), str(x)) for x in range(step, int(last) + 1, step)]
    guide = [(0.5, mark), (last + 0.5, mark)]
    return _chart(title, x_title, (ticks, 0.5, last + 0.5), series, guides=[guide], joined=False)


def _chart(
    title: str,
    x_title: str,
    x_axis: tuple[list[Tick], float, float],
    series: Sequence[Sequence[Point]],
    guides: list[list[Point]],
    joined: bool,
) -> Chart:
    x_ticks, x_least, x_most = x_axis
    heights = [y for points in (*series, *guides) for _, y in points]
    step = _round_step(max(max(heights) - min(heights), 1e-7))
    low = math.floor(min(heights) / step)
    high = max(math.ceil(max(heights) / step), low + 1)

    def across(x: float) -> float:
        return round(LEFT + (x - x_least) / (x_most - x_least) * (RIGHT - LEFT), 1)

    def up(y: float) -> float:
        return round(BOTTOM - (y / step - low) / (high - low) * (BOTTOM - TOP), 1)

    return Chart(
        title=title,
        x_title=x_title,
        x_ticks=[(across(x), label) for x, label in x_ticks],
        y_ticks=[(up(n * step), f"{n * step * 100:g}%") for n in range(low, high + 1)],
        series=[[(across(x), up(y)) for x, y in points] for points in series],
        guides=[[(across(x), up(y)) for x, y in points] for points in guides],
        joined=joined,
    )


def _round_step(span: float) -> float:
    """1, 2 or 5 times a power of ten, that cuts the span into at most six."""
    power = 10.0 ** math.floor(math.log10(span / 6))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= span / 6)
