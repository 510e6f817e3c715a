"""The student's h against the selectors', round after round."""

from statistics import geometric_mean
from typing import NamedTuple

import numpy as np

from kernelcore.for_app import SELECTORS, counted, table_number
from kernelcore.model.results import Results
from kernelcore.plotting.look import USER_STYLE, Look, style_of

from ..components.nodes import Node, el, row, table
from ..lessons.questions import Contest
from ..panels.selector_tables import swatch
from .answers import Outcome

YOU = "you"
_GOOD_ENOUGH = 1.25  # a judgement: an ISE up to this many times the least possible counts as right


class Entry(NamedTuple):
    """One player's ``h``, and its ISE over the least ISE that any h gives on this sample."""

    h: float
    ratio: float


Round = dict[str, Entry | None]  # by player; a selector may have no answer


def score_round(contest: Contest, results: Results, guess: float | None) -> Round | None:
    """Score each player, if the true density is known. With no ``guess`` of h, only the selectors play."""
    known = results.of_sample.true_errors
    if known is None:
        return None
    bandwidths = {} if guess is None else {YOU: guess}
    bandwidths |= {name: results.of_selector(name).h for name in contest.rivals}  # type: ignore[misc]
    errors = {player: float(known.ise(np.array([h]))[0]) for player, h in bandwidths.items() if h}
    least = min(known.best["ise"].value, *errors.values())
    return {player: Entry(h, errors[player] / least) if h else None for player, h in bandwidths.items()}


def outcome_of_round(this: Round | None, rounds: list[Round], look: Look) -> Outcome:
    """Judge ``this`` round. ``rounds`` are all that count so far, for the running averages."""
    if this is None:
        return Outcome(None, "A contest needs a known density.")
    yours, scores = this.get(YOU), _table(this, rounds, look)
    if yours is None:
        return Outcome(None, "", scores)
    rivals = [entry for player, entry in this.items() if player != YOU]
    beaten = sum(entry is None or round(yours.ratio, 2) < round(entry.ratio, 2) for entry in rivals)
    is_good = yours.ratio <= _GOOD_ENOUGH
    verdict = "A good eye." if is_good else "Some way off."
    return Outcome(is_good, f"{verdict} You beat {beaten} of the {counted(len(rivals), 'selector')}.", scores)


def standings(rounds: list[Round], look: Look) -> Node:
    """Each player's average over the rounds, the best first."""
    averages = {player: _average(player, rounds) for each in rounds for player in each}
    ranked = sorted((average, player) for player, average in averages.items() if average is not None)
    rows = [row(_name(player, look), f"{average:.2f}") for average, player in ranked]
    head = [f"After {counted(len(rounds), 'round')}", "Average error ÷ least"]
    return table("Standings", head, rows, "scores")


def _table(this: Round, rounds: list[Round], look: Look) -> Node:
    """This round's scores, with the running averages if the round counts towards them."""
    counts, rows = this in rounds, []
    for player, entry in this.items():
        cells = ["none", "–"] if entry is None else [table_number(entry.h), f"{entry.ratio:.2f}"]
        if counts:
            average = _average(player, rounds)
            cells.append("–" if average is None else f"{average:.2f}")
        rows.append(row(_name(player, look), *cells, data_player=player))
    head = ["Player", "h", "Error ÷ least", *(["Average"] if counts else [])]
    return table("This round", head, rows, "scores")


def _average(player: str, rounds: list[Round]) -> float | None:
    """The geometric mean of the player's ratios, over the rounds in which it had an answer."""
    ratios = [entry.ratio for each in rounds if (entry := each.get(player))]
    return geometric_mean(ratios) if ratios else None


def _name(player: str, look: Look) -> Node:
    style = USER_STYLE if player == YOU else style_of(player)
    return el("span.nowrap", swatch(style, look), "You" if player == YOU else SELECTORS[player].label)
