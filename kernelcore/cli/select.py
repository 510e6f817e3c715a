"""Print the bandwidth that each selector chooses."""

import argparse

from .._base.errors import NoAnswer, NoSelectionError
from .._base.notes import Note
from .._engine.kernels import kernel_named
from ..estimates.histograms import choose_binwidth
from ..selectors import SELECTORS, attempt, own_notes
from . import data
from .output import as_records, say, say_json, say_notes


def configure(parser: argparse.ArgumentParser) -> None:
    data.add_sample_options(parser)
    parser.add_argument(
        "--method", action="append", help=f"one or more of {', '.join(SELECTORS)} (default: all)"
    )
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(options: argparse.Namespace) -> None:
    dataset = data.load(options)
    sample, notes = dataset.sample, dataset.notes
    names = [name for given in options.method or SELECTORS for name in given.split(",")]
    answers = {name: attempt(sample, name, kernel_named(options.kernel)) for name in names}
    remarks = {
        name: (Note("no-answer", answer.reason),)
        if isinstance(answer, NoAnswer)
        else own_notes(answer, sample)
        for name, answer in answers.items()
    }
    values = {
        name: None if isinstance(answer, NoAnswer) else answer.value for name, answer in answers.items()
    }
    try:
        binwidth: float | None = choose_binwidth(sample, "wand").value
    except NoSelectionError:
        binwidth = None
    if options.json:
        own = [record | {"method": name} for name, said in remarks.items() for record in as_records(said)]
        say_json(
            {
                "n": sample.n,
                "column": sample.name,
                "kernel": options.kernel,
                "bandwidths": values,
                "binwidth": binwidth,
                "notes": as_records(notes) + own,
            }
        )
        return
    say(f"{sample.name}: n = {sample.n:,}; h is the {options.kernel} kernel's standard deviation\n")
    for name, value in values.items():
        said = " ".join(note.message for note in remarks[name] if note.code != "asymptotic-error")
        say(f"{name:15} {'-' if value is None else format(value, '.4g'):>10}  {said}".rstrip())
    if binwidth is not None:
        say(f"\nBin width by Wand's rule: {binwidth:.4g}")
    say_notes(notes)
