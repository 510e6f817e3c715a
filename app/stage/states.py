"""Put a session in the state that a step names, with the lesson's own data."""

from collections.abc import Callable

from ..lessons.data import LessonFile, for_student
from ..state.changes import Changes
from ..state.files import DataFile, Origin
from ..state.session import Session


def apply_state(session: Session, state: Changes, then: Callable[[], object]) -> None:
    """Apply a step's state, and call ``then`` once its data have loaded."""
    settings, file = _settings_and_file(session, state)
    if file is None:
        session.apply(then, **settings)
    else:
        session.use_teachers_file(file, then, **settings)


def list_file_of(session: Session, state: Changes) -> None:
    """Add any file of a step to the session's list, without using it."""
    if file := _settings_and_file(session, state)[1]:
        session.add_file(file, keep_view=True)


def _settings_and_file(session: Session, state: Changes) -> tuple[Changes, DataFile | None]:
    settings, data = for_student(state, session.sample_number)
    if data is None:
        return settings, None
    table, content = (data.table, data.content) if isinstance(data, LessonFile) else (data, None)
    listed = session.files.get(Origin.TEACHER)
    if listed is not None and listed.table is table:
        return settings, listed
    return settings, DataFile(Origin.TEACHER, table.name, content, table=table)
