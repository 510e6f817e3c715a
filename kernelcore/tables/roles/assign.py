"""Say what each column of a typed table is for: the sample, its counts, or the classes that were counted."""

from dataclasses import replace

from ..._base.notes import Note
from ..column_types.columns import TypedTable
from ..table import Table
from .classes import classes_with_counts, find_classes
from .counts import WEIGHT_NAME, counts_note, find_counts, weights_note
from .cumulative import as_class_table
from .identifiers import default_column


def assign_roles(typed: TypedTable, weights: str | None = None) -> Table:
    """The finished table. It reports the default column's decimal mark, or else the first of any column.

    ``weights`` is the column that the file declares as its weights.
    """
    table, marks = _with_roles(typed, weights), typed.decimal_marks
    if weights in table.measurements and weights != table.counts_column:
        table = replace(table, notes=(*table.notes, weights_note(weights)), _weights_column=weights)
    return replace(table, decimal=marks.get(table.default_column or "", next(iter(marks.values()), None)))


def _with_roles(typed: TypedTable, weights: str | None) -> Table:
    """Try the table as a class table, then as a frequency table, and then as one observation to a row."""
    table = typed.table
    frame, measurements = table.frame, table.measurements
    column_of_note = dict(table._column_of_note)  # noqa: SLF001
    classes, notes = find_classes(frame, measurements, typed.class_labels)
    derived = as_class_table(typed) if classes is None else None
    if isinstance(derived, Note):
        notes = [derived]
    elif derived is not None:
        classes, class_notes = classes_with_counts(derived.frame, derived.classes, derived.counts)
        if classes is not None:
            if not typed.class_labels:  # the limits were read as numbers, so the notes on that still hold
                column_of_note = {
                    note: each for note, each in column_of_note.items() if each != classes.column
                }
            frame, measurements, notes = derived.frame, (derived.counts,), [derived.note, *class_notes]
    if classes is not None:
        name = classes.column
        frame[name] = classes.labels
        # Drop the notes from parsing the labels as numbers, and any on subtotals, which have no class.
        kept = [
            note
            for note in table.notes
            if column_of_note.get(note) != name and note.code not in ("subtotal", "possible-total")
        ]
        return replace(
            table,
            frame=frame,
            notes=(*kept, *notes),
            measurements=tuple(column for column in frame if column == name or column in measurements),
            default_column=name,
            counts_column=classes.counts,
            _column_of_note=column_of_note | dict.fromkeys(notes, name),
            _classes=classes,
            _limit_cells={key: cells for key, cells in table._limit_cells.items() if key != name},  # noqa: SLF001
        )
    if (frequency_table := find_counts(frame, measurements)) and frequency_table[0] != weights:
        name, counts = frequency_table
        suggestion = counts_note(name, counts, frame[counts])
        return replace(
            table,
            notes=(*table.notes, *notes, suggestion),
            default_column=name,
            counts_column=counts,
            _column_of_note=column_of_note | {suggestion: name},
        )
    measurements = tuple(name for name in measurements if name != weights)
    unweighted = tuple(name for name in measurements if not WEIGHT_NAME.fullmatch(name))
    default = default_column(frame, unweighted or measurements, typed.first_is_unnamed)
    return replace(table, notes=(*table.notes, *notes), default_column=default)
