"""A student's answers in one lesson, in a form that their browser can keep."""

from dataclasses import dataclass, field
from typing import Any

from kernelcore.for_app import SELECTORS

from ..state.answer import Answer
from .contest import YOU, Entry, Round

_MOST_REPLAYS = 10_000  # which keeps a replay's samples within the range of the replications


@dataclass
class Progress:
    """Each is by the step's number. Only an answer that is given before the right one is seen counts."""

    scores: dict[int, bool] = field(default_factory=dict)
    rounds: dict[int, Round] = field(default_factory=dict)
    seen: set[int] = field(default_factory=set)
    replays: int = 0
    answers: dict[int, Answer] = field(default_factory=dict)

    def record(self) -> dict[str, Any]:
        """The same as plain values, for JSON."""
        return {
            "scores": self.scores,
            "rounds": self.rounds,
            "seen": sorted(self.seen),
            "replays": self.replays,
            "answers": self.answers,
        }

    @classmethod
    def of(cls, record: dict[str, Any]) -> "Progress":
        """The inverse of `record`. One of another form raises a `ValueError` or the like."""
        return cls(
            {int(step): bool(score) for step, score in record["scores"].items()},
            {int(step): _round_of(players) for step, players in record["rounds"].items()},
            {int(step) for step in record["seen"]},
            int(record["replays"]) % _MOST_REPLAYS,
            {int(step): Answer.of(answer) for step, answer in record.get("answers", {}).items()},
        )


def _round_of(players: dict[str, Any]) -> Round:
    entries = {player: entry and Entry(*map(float, entry)) for player, entry in players.items()}
    if not all(player in (YOU, *SELECTORS) and (not e or min(e) > 0) for player, e in entries.items()):
        raise ValueError("That is no round of a contest.")
    return entries
