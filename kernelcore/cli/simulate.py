"""See how selectors behave over many samples from known densities."""

import argparse
import sys
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from .._base.errors import DataError
from .._engine.kernels import KERNELS
from ..simulation import PRESETS, Plan, run_plan
from ..simulation.arguments import whole_number
from ..simulation.workers import process_pool
from ..tables.export import to_csv
from .output import say, say_json

_OWN = ("density", "n", "method", "kernel", "rounding")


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
        help="selectors, or rules like hist:wand (default: auto,ucv,bcv,stabilized)",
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
    plan, workers = _plan(options), whole_number(options.workers, "The number of workers", 1, 1000)
    if options.runs:
        Path(options.runs).touch()  # a path that cannot be written should fail before the work
    with process_pool(workers) if workers > 1 else nullcontext() as executor:
        study = run_plan(plan, executor, _progress if sys.stderr.isatty() else None)
    if options.runs:
        Path(options.runs).write_text(to_csv(study.runs), encoding="utf-8", newline="")
    tables = {"summary": study.summary} | (
        {"published": PRESETS[options.preset].beside(study)} if options.preset else {}
    )
    if options.json:
        records = {name: table.to_dict("records") for name, table in tables.items()}
        return say_json({"replications": plan.replications, "seed": plan.seed, **records})
    say(
        tables.get("published", study.summary).to_string(
            index=False, float_format="{:.3g}".format, na_rep="-"
        )
    )


def _plan(options: argparse.Namespace) -> Any:
    if options.preset:
        if any(getattr(options, name) for name in _OWN):
            raise DataError("A preset takes only --replications and --seed; it fixes the rest.")
        return PRESETS[options.preset].resized(options.replications, options.seed)
    if not options.density:
        raise DataError("Name a density, such as gaussian or claw, or a --preset.")
    sizes: list[Any] = [int(text) if text.isdecimal() else text for text in _listed(options.n or ["400"])]
    return Plan(
        options.density,
        sizes,
        _listed(options.method or ["auto,ucv,bcv,stabilized"]),
        200 if options.replications is None else options.replications,
        1 if options.seed is None else options.seed,
        options.kernel or "gaussian",
        options.rounding,
    )


def _listed(given: list[str]) -> list[str]:
    return [item.strip() for text in given for item in text.split(",")]


def _progress(done: int, total: int) -> None:
    print(f"\r{done:,} of {total:,} samples", end="\n" if done == total else "", file=sys.stderr, flush=True)
