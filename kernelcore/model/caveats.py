"""Which notes a reader must see beside the headline. The page and the report both follow this rule."""

from .._base.notes import Note
from .dataset import Dataset

# Every other note on a sample changes what the curve or its modes mean, so a new kind of note is shown.
_BOOKKEEPING = {"dropped", "rounded", "time-unit", "origin", "scale"}
_IN_RECOMMENDED_HEADLINE = {"point-mass", "discrete"}  # the estimate's own sentence says as much


def bears_on_headline(note: Note, dataset: Dataset) -> bool:
    """Whether a note is a doubt or changes what the curve or its modes mean, and the headline omits it."""
    if note in dataset.file_notes:
        return note.doubt
    if dataset.recommendation and note.code in _IN_RECOMMENDED_HEADLINE:
        return False
    return note.doubt or note.code not in _BOOKKEEPING


def notes_on_independence(dataset: Dataset, tools: str, results: str) -> tuple[Note, ...]:
    """The doubt on ``tools`` that cannot allow for the dataset's clusters or series, if it has either."""
    dependence = dataset.plain.dependence
    if dependence is None:
        return ()
    message = (
        f"{tools} take the rows to be independent. They do not allow for {dependence.cause}, so {results} "
        "may be too small."
    )
    return (Note(dependence.code, message, doubt=True),)
