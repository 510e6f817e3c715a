"""The tables of a sample that go with any of its figures."""

from kernelcore.for_app import to_csv
from kernelcore.model.downloads import curves_table, modes_table
from kernelcore.model.results import Results

from .part import Tables


def tables_of(results: Results) -> Tables:
    """The curves with their band, and the modes."""
    return {
        "Curve and band (CSV)": ("curves.csv", lambda: to_csv(curves_table(results))),
        "Modes (CSV)": ("modes.csv", lambda: to_csv(modes_table(results))),
    }
