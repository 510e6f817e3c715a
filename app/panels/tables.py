"""The tables of a sample that go with any of its figures."""

from collections.abc import Callable

from kernelcore.model.downloads import curves_table, modes_table
from kernelcore.model.results import Results
from kernelcore.tables.export import to_csv


def tables_of(results: Results) -> dict[str, tuple[str, Callable[[], str]]]:
    """By the label of its button: each file's name, and what makes its content."""
    return {
        "Curve and band (CSV)": ("curves.csv", lambda: to_csv(curves_table(results))),
        "Modes (CSV)": ("modes.csv", lambda: to_csv(modes_table(results))),
    }
