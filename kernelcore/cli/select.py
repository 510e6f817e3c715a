"""Print the bandwidth that each selector chooses."""

import argparse
from typing import NamedTuple

from .._base.errors import DataError, NoAnswer, NoSelectionError
from .._base.notes import Note
from .._engine.numerics.kernels import Kernel, kernel_named
from .._engine.prepared.sample import PreparedSample
from ..estimates.histograms import default_binwidth
from ..model.dataset import Dataset
from ..selectors import SELECTORS, Selection, attempt, own_notes
from . import compare, data
from .output import note_records, print_json, print_notes, print_text


def configure(parser: argparse.ArgumentParser) -> None:
    data.add_sample_options(parser, compares=True)
    parser.add_argument(
        "--method", action="append", help=f"one or more of {', '.join(SELECTORS)} (default: all)"
    )
    compare.add_options(parser)
    parser.add_argument("--json", action="store_true", help="print JSON")


class _Row(NamedTuple):
    """One selector's bandwidth, or None if it has no answer, and its notes."""

    bandwidth: float | None
    notes: tuple[Note, ...]


def run(options: argparse.Namespace) -> None:
    compare.check_option_combinations(options)
    if options.versus is not None and (options.recommended or options.by is not None):
        raise DataError(
            "That needs the recommended estimate, which has no bandwidths; use estimate --versus."
        )
    if compare.has_groups(options) and options.method:
        raise DataError("--by always uses auto; for another --method, choose one group with --where.")
    dataset = data.load(options)
    if compare.has_groups(options):
        compare.print_groups(dataset, options)
    elif options.versus is not None:
        compare.print_pairs(dataset, options, data.comma_separated(options.method or []))
    else:
        _print_selectors(dataset, options)


def _print_selectors(dataset: Dataset, options: argparse.Namespace) -> None:
    sample = dataset.sample
    kernel = kernel_named(options.kernel)
    names = data.comma_separated(options.method) if options.method else list(SELECTORS)
    rows = {name: _row(sample, name, kernel) for name in names}
    try:
        bins: Selection | None = default_binwidth(sample)
    except NoSelectionError:
        bins = None
    bin_notes = [] if bins is None else [note for note in bins.notes if note.code == "finer-than-wand"]

    if options.json:
        notes = note_records((*dataset.notes, *bin_notes))
        for name, row in rows.items():
            notes += [record | {"method": name} for record in note_records(row.notes)]
        print_json(
            {
                "n": sample.n,
                "column": sample.name,
                "kernel": options.kernel,
                "bandwidths": {name: row.bandwidth for name, row in rows.items()},
                "binwidth": None if bins is None else bins.value,
                "notes": notes,
            }
        )
        return
    print_text(f"{sample.name}: n = {sample.n:,}; h is the {options.kernel} kernel's standard deviation\n")
    for name, row in rows.items():
        bandwidth = "-" if row.bandwidth is None else f"{row.bandwidth:.4g}"
        # No standard error is printed here, so the note that explains it is left out.
        remarks = " ".join(note.message for note in row.notes if note.code != "asymptotic-error")
        print_text(f"{name:16} {bandwidth:>10}  {remarks}".rstrip())
    if bins is not None:
        rule = " by Wand's rule" if bins.method == "wand" else ""
        print_text(f"\nBin width{rule}: {bins.value:.4g}")
    print_notes((*dataset.notes, *bin_notes))


def _row(sample: PreparedSample, name: str, kernel: Kernel) -> _Row:
    answer = attempt(sample, name, kernel)
    if isinstance(answer, NoAnswer):
        return _Row(None, (Note("no-answer", answer.reason),))
    return _Row(answer.value, own_notes(answer, sample))
