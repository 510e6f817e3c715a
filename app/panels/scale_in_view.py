"""Whether what is said of the sample's scale is true of the plots on screen."""

from kernelcore.for_app import Note
from kernelcore.model.columns import groups_choose_scale

from ..state.session import Session
from ..state.settings import TABS

# The settings that decide how groups are smoothed, for use in `param.depends`.
GROUP_SMOOTHING = tuple(
    f"session.{name}" for name in ("kernel", "beside", "group_picture", "own_h", "shared_h", "band")
)


def shows_groups(session: Session) -> bool:
    """Whether the panel of groups is on screen."""
    return session.tab == "compare" and session.comparing == "groups" and not session.tab_is_blocked


def groups_are_recommended(session: Session) -> bool:
    """Whether each group gets its recommended estimate, as an upload's do until a bandwidth is asked for."""
    if session.own_h or session.shared_h is not None or session.band == "equal":
        return False
    return _is_recommended(session, session.group_picture)


def pairs_are_recommended(session: Session) -> bool:
    """Whether two variables get the recommended estimate. Groups and circles have no other."""
    if session.pairs_by is not None or session.dataset.plain.circle:
        return True
    asks_for_h = session.method_2d != "auto" or bool(session.h_x and session.h_y)
    return not asks_for_h and _is_recommended(session, session.pair_picture)


def _is_recommended(session: Session, choice: str | None) -> bool:
    recipe = session.dataset.recipe
    is_default = recipe is not None and recipe.source == "file" and recipe.picture == "recommended"
    is_default = is_default and session.kernel == "gaussian"  # another kernel asks for a kernel estimate
    return is_default if choice is None else choice == "recommended"


def groups_find_own_shape(session: Session) -> bool:
    """Whether groups are on screen that do not take the bounds which were found for the pooled sample."""
    return shows_groups(session) and (groups_are_recommended(session) or bool(session.beside))


def plots_use_sample_scale(session: Session) -> bool:
    """Groups may choose another scale than that of the pooled sample, and their panel then names it."""
    if groups_find_own_shape(session):
        return session.scale not in (None, "auto")
    if shows_groups(session):
        return not groups_choose_scale(session.dataset)
    return TABS[session.tab].smooths_sample


def notes_in_view(session: Session) -> tuple[Note, ...]:
    """The notes on the sample, less the one on its scale if the plots do not use that."""
    is_used = plots_use_sample_scale(session)
    return tuple(note for note in session.dataset.sample_notes if is_used or note.code != "scale")
