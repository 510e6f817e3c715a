"""The tables of a sample that go with any of its figures."""

from kernelcore.for_app import GradedBumps, to_csv
from kernelcore.model.downloads import curves_table, modes_table
from kernelcore.model.results import Results

from .part import Tables


def tables_of(results: Results, bumps: GradedBumps) -> Tables:
    """The curves with their band, and the table of these bumps."""
    return {
        "Curve and band (CSV)": ("curves.csv", lambda: to_csv(curves_table(results))),
        "Modes (CSV)": ("modes.csv", lambda: to_csv(modes_table(bumps))),
    }
