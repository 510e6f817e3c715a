"""The sentences that go with a list of columns."""

from collections.abc import Iterable, Sequence

from .._base.notes import Note
from .._base.wording import counted, join_with_and, shortened
from ..diagnosis.modes.grades import LEVEL
from .summary import ColumnSummary

_LONGEST_NAME = 40  # in a line of the table


def headline(columns: Sequence[ColumnSummary]) -> str:
    """How many columns are drawn, and what was found in them."""
    drawn = [column for column in columns if column.chart]
    several = sum(column.likely > 1 for column in drawn)
    flagged = sum(bool(column.flags) for column in drawn if column.likely <= 1)
    opening = f"{len(drawn):,} of {counted(len(columns), 'column')} drawn"
    found = [f"{several:,} with several modes"] * bool(several)
    found += [f"{flagged:,} {'more ' * bool(several)}with a flag"] * bool(flagged)
    if not drawn:
        return f"{opening}."
    return f"{opening}: {join_with_and(found or ['none with several modes or a flag'])}."


def on_chance(columns: Sequence[ColumnSummary]) -> str:
    """The cautions that go with counting the modes of many columns."""
    tested = sum(bool(column.chart) and not column.discrete for column in columns)
    if not tested:
        return ""
    caution = "A column may have more modes than the tests can show."
    if tested < 2:
        return caution
    most = round(LEVEL * tested)
    here = f", which would be {most:,} of these {tested:,}" if most > 1 else ""
    return (
        f"Among many columns, some “likely” modes are chance: up to about 1 in {1 / LEVEL:.0f} of those with "
        f"one mode can show a second{here}. “Supported” modes pass a stricter test. {caution}"
    )


def by_reason(columns: Iterable[ColumnSummary]) -> dict[str, list[ColumnSummary]]:
    """The columns that are not drawn, under each reason."""
    groups: dict[str, list[ColumnSummary]] = {}
    for column in columns:
        if column.chart is None:
            groups.setdefault(column.reason, []).append(column)
    return groups


def as_text(columns: Sequence[ColumnSummary], notes: Sequence[Note]) -> str:
    """The headline, a line for each column that is drawn, the doubts, and the columns that are not drawn."""
    drawn = [column for column in columns if column.chart]
    rows = [("column", "n", "modes", "flags")] * bool(drawn)
    rows += [(shortened(c.name, _LONGEST_NAME), f"{c.n:,}", c.modes, ", ".join(c.flags)) for c in drawn]
    widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
    table = [
        f"{name:{widths[0]}}  {n:>{widths[1]}}  {modes:{widths[2]}}  {flags}".rstrip()
        for name, n, modes, flags in rows
    ]
    remarks = [on_chance(drawn)]
    if any("misleading" in column.flags for column in drawn):
        remarks.append("“misleading” means that a default density plot misleads there.")
    doubts = [f"Note: {note}" for note in notes]
    doubts += [f"Note on {shortened(column.name)}: {note}" for column in drawn for note in column.doubts]
    groups = by_reason(columns).items()
    not_drawn = ["Not drawn:"] * bool(groups) + [f"  {why} {names_of(group)}" for why, group in groups]
    blocks = [headline(columns)], table, remarks, doubts, not_drawn
    return "\n\n".join(filter(None, ("\n".join(filter(None, block)) for block in blocks)))


def names_of(columns: Iterable[ColumnSummary]) -> str:
    """Their names, with commas between."""
    return ", ".join(shortened(column.name) for column in columns)
