"""The student's h against the selectors', round after round."""

from statistics import geometric_mean
from typing import NamedTuple

import numpy as np

from kernelcore.for_app import SELECTORS, counted, figure
from kernelcore.model.results import Results
from kernelcore.plotting.look import YOURS, Look, Style, style_of

from ..components.nodes import Node, el, row, table
from ..lessons.questions import Contest
from ..panels.selector_tables import swatch
from .answers import Outcome

YOU = "you"
_GOOD_ENOUGH = 1.25  # times the least error that any h gives


class Entry(NamedTuple):
    """One player's ``h``, and its ISE over the least ISE that any h gives on this sample."""

    h: float
    ratio: float


Round = dict[str, Entry | None]  # by player; a selector may have no answer


def played(contest: Contest, results: Results, h: float | None) -> Round | None:
    """The round on this sample, if its density is known. Without ``h``, only the selectors play."""
    known = results.of_sample.true_errors
    if known is None:
        return None
    bandwidths = {} if h is None else {YOU: h}
    bandwidths |= {name: results.of_selector(name).h for name in contest.rivals}  # type: ignore[misc]
    errors = {player: float(known.ise(np.array([its_h]))[0]) for player, its_h in bandwidths.items() if its_h}
    least = min(known.best["ise"].value, *errors.values())
    return {
        player: Entry(its_h, errors[player] / least) if its_h else None
        for player, its_h in bandwidths.items()
    }


def outcome_of_round(this: Round | None, rounds: list[Round], look: Look) -> Outcome:
    """``rounds`` are all those that the student has played, this one included."""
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
    return table(
        "Standings", [f"After {counted(len(rounds), 'round')}", "Average error ÷ least"], rows, "scores"
    )


def _table(this: Round, rounds: list[Round], look: Look) -> Node:
    """The averages are left out if this round does not count towards them."""
    counts, rows = this in rounds, []
    for player, entry in this.items():
        cells = ["none", "–"] if entry is None else [figure(entry.h), f"{entry.ratio:.2f}"]
        if counts:
            average = _average(player, rounds)
            cells.append("–" if average is None else f"{average:.2f}")
        rows.append(row(_name(player, look), *cells, data_player=player))
    head = ["Player", "h", "Error ÷ least", *(["Average"] if counts else [])]
    return table("This round", head, rows, "scores")


def _average(player: str, rounds: list[Round]) -> float | None:
    """Geometric, as suits ratios, over the rounds in which the player had an answer."""
    ratios = [entry.ratio for each in rounds if (entry := each.get(player))]
    return geometric_mean(ratios) if ratios else None


def _name(player: str, look: Look) -> Node:
    style: Style = YOURS if player == YOU else style_of(player)
    return el("span.nowrap", swatch(style, look), "You" if player == YOU else SELECTORS[player].label)
