"""Compare selectors over many samples from known densities."""

import argparse
import sys
from contextlib import nullcontext
from pathlib import Path

from .._base.arguments import whole_number
from .._base.errors import DataError
from .._engine.numerics.kernels import KERNELS
from ..simulation import PRESETS, Plan, run_plan
from ..simulation.running import AnyPlan, AnyStudy
from ..simulation.workers import process_pool
from ..tables.export import to_csv
from . import data
from .output import print_json, print_text

_FIXED_BY_A_PRESET = ("n", "method", "kernel", "rounding")


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("density", metavar="DENSITY", nargs="*", help='a name, or a mixture: "0.7 N(0, 1) + 0.3 N(2, 0.4)"')
    add("--preset", choices=PRESETS, metavar="NAME", help=f"repeat a paper's study: {', '.join(PRESETS)}")
    add("--n", action="append", help="sample sizes, separated by commas (default: 400)")
    add(
        "--method",
        action="append",
        help="selectors, histogram rules such as hist:wand, or estimate for the recommended estimate "
        "(default: auto,ucv,bcv,stabilized)",
    )
    add("--replications", type=int, help="samples of each density and size (default: 200, or the preset's)")
    add("--seed", type=int, help="the random seed (default: 1)")
    add("--kernel", choices=KERNELS, help="(default: gaussian)")
    add("--rounding", type=float, metavar="STEP", help="round every value to a multiple of this step")
    add("--workers", type=int, default=1, help="processes to use (default: 1); the results are the same")
    add("--runs", metavar="CSV", help="also write every replication to this file")
    add("--json", action="store_true", help="print JSON")


def run(options: argparse.Namespace) -> None:
    plan = _preset_plan(options) if options.preset else _custom_plan(options)
    workers = whole_number(options.workers, "The number of workers", 1, 1000)
    if options.runs:
        Path(options.runs).open("a").close()  # a path that cannot be written should fail before the work
    study = _run(plan, workers)
    if options.runs:
        Path(options.runs).write_text(to_csv(study.runs), encoding="utf-8", newline="")

    tables = {"summary": study.summary}
    if options.preset:
        tables["published"] = PRESETS[options.preset].beside(study)
    if options.json:
        records = {name: table.to_dict("records") for name, table in tables.items()}
        print_json({"replications": plan.replications, "seed": plan.seed, **records})
    else:
        shown = tables["published" if options.preset else "summary"]
        print_text(shown.to_string(index=False, float_format="{:.3g}".format, na_rep="-"))


def _preset_plan(options: argparse.Namespace) -> AnyPlan[AnyStudy]:
    if options.density or any(getattr(options, name) is not None for name in _FIXED_BY_A_PRESET):
        raise DataError("A preset takes only --replications and --seed; it fixes the rest.")
    return PRESETS[options.preset].resized(options.replications, options.seed)


def _custom_plan(options: argparse.Namespace) -> Plan:
    if not options.density:
        raise DataError("Name a density, such as gaussian or claw, or a --preset.")
    sizes = [data.int_or_text(text) for text in data.comma_separated(options.n or ["400"])]
    return Plan(
        densities=options.density,
        sizes=[whole_number(size, "A sample size", 2) for size in sizes],
        methods=data.comma_separated(options.method or ["auto,ucv,bcv,stabilized"]),
        replications=200 if options.replications is None else options.replications,
        seed=1 if options.seed is None else options.seed,
        kernel=options.kernel or "gaussian",
        rounding=options.rounding,
    )


def _run(plan: AnyPlan[AnyStudy], workers: int) -> AnyStudy:
    """Run the study, and show its progress if standard error is a terminal."""
    with process_pool(workers) if workers > 1 else nullcontext() as executor:
        if not sys.stderr.isatty():
            return run_plan(plan, executor)
        _show_progress(0, plan.samples)
        try:
            return run_plan(plan, executor, _show_progress)
        finally:
            print(file=sys.stderr)  # end the progress line, even before an error


def _show_progress(done: int, total: int) -> None:
    print(f"\r{done:,} of {total:,} samples", end="", file=sys.stderr, flush=True)
