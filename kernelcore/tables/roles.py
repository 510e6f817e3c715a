"""Say what each column of a typed table is for: the sample, its counts, or the classes that were counted."""

from dataclasses import replace

from .classes import Labelled, find_classes
from .counts import WEIGHT_NAME, counts_note, find_counts
from .identifiers import default_column
from .table import Table


def with_roles(table: Table, labelled: list[Labelled], unnamed_first: bool) -> Table:
    """The table with its default column. ``labelled`` are the columns whose cells name classes."""
    frame, measurements = table.frame, table.measurements
    owners = dict(table._column_of_note)  # noqa: SLF001
    classes, notes = find_classes(frame, measurements, labelled)
    if classes is not None:
        name = classes.column
        frame[name] = classes.labels
        # What was said of the labels as numbers no longer holds, and a total among them is not kept.
        kept = [note for note in table.notes if owners.get(note) != name and note.code != "subtotal"]
        return replace(
            table,
            frame=frame,
            notes=(*kept, *notes),
            measurements=tuple(column for column in frame if column == name or column in measurements),
            default_column=name,
            counts_column=classes.counts,
            _column_of_note=owners | dict.fromkeys(notes, name),
            _classes=classes,
        )
    if tally := find_counts(frame, measurements):
        name, counts = tally
        offer = counts_note(name, counts)
        return replace(
            table,
            notes=(*table.notes, *notes, offer),
            default_column=name,
            counts_column=counts,
            _column_of_note=owners | {offer: name},
        )
    unweighted = tuple(name for name in measurements if not WEIGHT_NAME.fullmatch(name))
    default = default_column(frame, unweighted or measurements, unnamed_first)
    return replace(table, notes=(*table.notes, *notes), default_column=default)
