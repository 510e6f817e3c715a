"""See how selectors behave over many samples from known densities."""

import argparse
import sys
from contextlib import nullcontext
from pathlib import Path

from .._base.errors import DataError
from .._engine.numerics.kernels import KERNELS
from ..simulation import PRESETS, Plan, run_plan
from ..simulation.arguments import whole_number
from ..simulation.running import AnyPlan, AnyStudy
from ..simulation.workers import process_pool
from ..tables.export import to_csv
from . import data
from .output import say, say_json

_FIXED_BY_A_PRESET = ("n", "method", "kernel", "rounding")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "density",
        metavar="DENSITY",
        nargs="*",
        help='a name, or a mixture like "0.7 N(0, 1) + 0.3 N(2, 0.4)"',
    )
    parser.add_argument(
        "--preset", choices=PRESETS, metavar="NAME", help=f"a paper's study: {', '.join(PRESETS)}"
    )
    parser.add_argument("--n", action="append", help="sample sizes, with commas (default: 400)")
    parser.add_argument(
        "--method",
        action="append",
        help="selectors, rules like hist:wand, or estimate (default: auto,ucv,bcv,stabilized)",
    )
    parser.add_argument("--replications", type=int, help="(default: 200, or the preset's)")
    parser.add_argument("--seed", type=int, help="(default: 1)")
    parser.add_argument("--kernel", choices=KERNELS)
    parser.add_argument("--rounding", type=float, metavar="STEP", help="round every value to this step")
    parser.add_argument(
        "--workers", type=int, default=1, help="processes to use; the result does not depend on it"
    )
    parser.add_argument("--runs", metavar="CSV", help="also write every replication to this file")
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(options: argparse.Namespace) -> None:
    plan = _preset_plan(options) if options.preset else _own_plan(options)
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
        say_json({"replications": plan.replications, "seed": plan.seed, **records})
    else:
        shown = tables["published" if options.preset else "summary"]
        say(shown.to_string(index=False, float_format="{:.3g}".format, na_rep="-"))


def _preset_plan(options: argparse.Namespace) -> AnyPlan[AnyStudy]:
    if options.density or any(getattr(options, name) is not None for name in _FIXED_BY_A_PRESET):
        raise DataError("A preset takes only --replications and --seed; it fixes the rest.")
    return PRESETS[options.preset].resized(options.replications, options.seed)


def _own_plan(options: argparse.Namespace) -> Plan:
    if not options.density:
        raise DataError("Name a density, such as gaussian or claw, or a --preset.")
    sizes = [data.whole_or_text(text) for text in data.listed(options.n or ["400"])]
    return Plan(
        densities=options.density,
        sizes=[whole_number(size, "A sample size", 2) for size in sizes],
        methods=data.listed(options.method or ["auto,ucv,bcv,stabilized"]),
        replications=200 if options.replications is None else options.replications,
        seed=1 if options.seed is None else options.seed,
        kernel=options.kernel or "gaussian",
        rounding=options.rounding,
    )


def _run(plan: AnyPlan[AnyStudy], workers: int) -> AnyStudy:
    """Run the study, with a count of its samples if someone is watching."""
    with process_pool(workers) if workers > 1 else nullcontext() as executor:
        if not sys.stderr.isatty():
            return run_plan(plan, executor)
        _show_progress(0, plan.samples)
        try:
            return run_plan(plan, executor, _show_progress)
        finally:
            print(file=sys.stderr)  # end the count's line, also before an error


def _show_progress(done: int, total: int) -> None:
    print(f"\r{done:,} of {total:,} samples", end="", file=sys.stderr, flush=True)
