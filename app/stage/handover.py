"""The data that a lesson's own plot hands over to the explorer."""

from collections.abc import Iterable

from kernelcore.for_app import read_table

from ..lessons.coverage import design_of
from ..lessons.names import BAND_PLOTS, POINT_PLOTS
from ..state.changes import Changes
from ..state.files import DataFile, Origin
from ..state.session import Session


def sample_for_explorer(plot: str, session: Session) -> tuple[DataFile | None, Changes]:
    """A table of the plot's values, if they are not the session's own, and the settings that show them so."""
    if plot in POINT_PLOTS:
        view = {"picture": "plain", "h": session.h, "kernels": True}
        return _table("Your points", "x", map(str, session.points)), view
    if plot not in BAND_PLOTS:
        return None, {}
    design = design_of(session)
    if design is None or design.repeats is None:
        return None, {"picture": "recommended"}
    values, persons = design.draw(session.replication)
    rows = (f"{value},P{person + 1}" for value, person in zip(values, persons, strict=True))
    clusters = "person" if design.repeats == "named" else None
    return _table("Repeated measures", "x,person", rows), {"picture": "recommended", "clusters": clusters}


def _table(name: str, header: str, rows: Iterable[str]) -> DataFile:
    content = "\n".join([header, *rows]).encode()
    return DataFile(Origin.LESSON, name, content, table=read_table(content, name=name))
