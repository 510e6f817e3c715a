"""What becomes of censored values in the tools that have no form for them."""

from .._base.errors import DataError
from .._base.notes import Note
from .._engine.prepared.censored import Censoring
from .._engine.prepared.sample import PreparedSample
from .recipe import Recipe

# A judgement, and the share from which the reader of a file doubts a column that has lost such cells.
_FEW_CENSORED = 0.05


class NoCensoredForm(DataError):
    """A tool that takes only exact values was asked for, and too many are censored to leave out unasked."""

    def __init__(self, censoring: Censoring) -> None:
        super().__init__(
            f"{sum(censoring.counts):,} of the {censoring.n:,} values are censored, and only the recommended "
            "estimate and its modes can count those. For anything else, use the exact values alone."
        )


def blocks_plain_tools(sample: PreparedSample, recipe: Recipe) -> bool:
    """A few cells such as "<15" block nothing, since a file that has them must still open everywhere."""
    censoring = sample.censoring
    return censoring is not None and (recipe.declares_censoring or censoring.share >= _FEW_CENSORED)


def partly_counted_note(censoring: Censoring) -> Note:
    """The note on a page whose recommended picture counts a few censored values that its other tools omit."""
    message = (
        f"The recommended picture and the modes count the censored values, {sum(censoring.counts):,} of "
        f"{censoring.n:,}. Curves with one bandwidth and the other tools use the exact values alone."
    )
    return Note("exact-only", message)
