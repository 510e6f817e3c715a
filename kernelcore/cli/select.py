"""Print the bandwidth that each selector chooses."""

import argparse
from typing import NamedTuple

from .._base.errors import DataError, NoAnswer, NoSelectionError
from .._base.notes import Note
from .._engine.numerics.kernels import Kernel, kernel_named
from .._engine.prepared.sample import PreparedSample
from ..estimates.histograms import default_binwidth
from ..model.recipe import Dataset
from ..selectors import SELECTORS, Selection, attempt, own_notes
from . import compare, data
from .output import as_records, say, say_json, say_notes


def configure(parser: argparse.ArgumentParser) -> None:
    data.add_sample_options(parser)
    parser.add_argument(
        "--method", action="append", help=f"one or more of {', '.join(SELECTORS)} (default: all)"
    )
    compare.add_options(parser)
    parser.add_argument("--json", action="store_true", help="print JSON")


class _Row(NamedTuple):
    """One selector's bandwidth, or None if it has no answer, and what it has to say."""

    bandwidth: float | None
    notes: tuple[Note, ...]


def run(options: argparse.Namespace) -> None:
    compare.refuse_stray_options(options)
    if options.by is not None and options.method:
        raise DataError(
            "Each group's own h is that of auto; for another --method, choose one group with --where."
        )
    dataset = data.load(options)
    if options.by is not None:
        compare.say_groups(dataset, options)
    elif options.versus is not None:
        compare.say_pairs(dataset, options, data.listed(options.method or []))
    else:
        _say_selectors(dataset, options)


def _say_selectors(dataset: Dataset, options: argparse.Namespace) -> None:
    sample = dataset.sample
    kernel = kernel_named(options.kernel)
    names = data.listed(options.method) if options.method else list(SELECTORS)
    rows = {name: _row(sample, name, kernel) for name in names}
    try:
        bins: Selection | None = default_binwidth(sample)
    except NoSelectionError:
        bins = None
    on_bins = tuple(note for note in bins.notes if note.code == "finer-than-wand") if bins is not None else ()

    if options.json:
        notes = as_records((*dataset.notes, *on_bins))
        for name, row in rows.items():
            notes += [record | {"method": name} for record in as_records(row.notes)]
        say_json(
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
    say(f"{sample.name}: n = {sample.n:,}; h is the {options.kernel} kernel's standard deviation\n")
    for name, row in rows.items():
        bandwidth = "-" if row.bandwidth is None else f"{row.bandwidth:.4g}"
        # No standard error is printed here, so the note that explains it is left out.
        remarks = " ".join(note.message for note in row.notes if note.code != "asymptotic-error")
        say(f"{name:16} {bandwidth:>10}  {remarks}".rstrip())
    if bins is not None:
        rule = " by Wand's rule" if bins.method == "wand" else ""
        say(f"\nBin width{rule}: {bins.value:.4g}")
    say_notes((*dataset.notes, *on_bins))


def _row(sample: PreparedSample, name: str, kernel: Kernel) -> _Row:
    answer = attempt(sample, name, kernel)
    if isinstance(answer, NoAnswer):
        return _Row(None, (Note("no-answer", answer.reason),))
    return _Row(answer.value, own_notes(answer, sample))
