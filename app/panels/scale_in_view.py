"""Whether what is said of the sample's scale is true of the plots on screen."""

from kernelcore.for_app import Note
from kernelcore.model.columns import groups_choose_scale

from ..state.session import Session
from ..state.settings import TABS


def plots_use_sample_scale(session: Session) -> bool:
    """Groups may choose another scale than that of the pooled sample, and their panel then names it."""
    if session.tab == "compare" and session.comparing == "groups" and not session.tab_is_blocked:
        return not groups_choose_scale(session.dataset)
    return TABS[session.tab].smooths_sample


def notes_in_view(session: Session) -> tuple[Note, ...]:
    """The notes on the sample, less the one on its scale if the plots do not use that."""
    is_used = plots_use_sample_scale(session)
    return tuple(note for note in session.dataset.sample_notes if is_used or note.code != "scale")
