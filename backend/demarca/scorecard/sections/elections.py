"""Vote shares and partisan fairness, for each election that the goals name."""

import numpy as np

from demarca.arrays import Floats
from demarca.criteria.goals import Election, Goals
from demarca.scorecard import partisan
from demarca.scorecard.models import ElectionScore
from demarca.scorecard.sheet import Sheet, distinct, districts_text, finite, ratio

Votes = tuple[Floats, Floats]


def elections_of(goals: Goals) -> list[Election]:
    """The election of `columns.votes` first, then the others, each once."""
    names: dict[tuple[str, str], str] = {goals.columns.votes: ""} if goals.columns.votes else {}
    for election in goals.elections:
        names[election.votes] = names.get(election.votes) or election.name
    titles = distinct(name or " vs ".join(votes) for votes, name in names.items())
    return [Election(name=name, votes=votes) for votes, name in zip(names, titles, strict=True)]


def score_elections(sheet: Sheet, elections: list[tuple[Election, Votes]]) -> list[ElectionScore]:
    scores, shares = [], []
    for election, votes in elections:
        first, second = map(sheet.sums, votes)
        shares.append([finite(share) for share in ratio(first, first + second)])
        scores.append(_score_election(sheet, election, first, second))
    if scores:
        sheet.put("vote_shares", zip(*shares, strict=True))
    return scores


def _score_election(
    sheet: Sheet, election: Election, first: Floats, second: Floats
) -> ElectionScore:
    name, turnout = election.name, first + second
    if not turnout.any():
        sheet.notes.append(f"No district has votes in {name}.")
        return ElectionScore(name=name, parties=election.votes, overall_share=None, seats_votes=[])
    if silent := np.flatnonzero(sheet.filled & (turnout == 0)).tolist():
        sheet.notes.append(
            f"{districts_text(silent)} had no votes in {name}. Such a district is an even chance "
            "in expected seats, and is left out of mean-median, declination and competitive seats."
        )
    overall, swing = float(first.sum() / turnout.sum()), sheet.data.goals.constants.vote_swing
    shares = np.nan_to_num(ratio(first, turnout), nan=0.5)[sheet.filled]
    contested = ratio(first, turnout)[turnout > 0]
    seats = partisan.expected_seats(shares, swing)
    figures = {
        "vote_share": overall,
        "seats_won": int((first > second).sum()),
        "expected_seats": seats,
        "disproportionality": len(shares) * overall - seats,
        "efficiency_gap": partisan.efficiency_gap(overall, seats / len(shares)),
        "wasted_vote_gap": partisan.wasted_vote_gap(first, second),
        "mean_median": overall - float(np.median(contested)),
        "partisan_bias": 0.5 - partisan.seat_share_at(0.5, shares, overall, swing),
        "declination": partisan.declination(contested),
        "competitive_seats": partisan.competitive_seats(contested),
    }
    for key, value in figures.items():
        sheet.add(key, value, name)
    curve = [
        (target, partisan.seat_share_at(target, shares, overall, swing))
        for target in partisan.CURVE_VOTE_SHARES.tolist()
    ]
    return ElectionScore(
        name=name, parties=election.votes, overall_share=overall, seats_votes=curve
    )
