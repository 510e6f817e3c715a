"""The ``kernelcore`` command. Each subcommand is a module with ``configure`` and ``run``."""

import argparse
import os
import sys
import warnings
from collections.abc import Sequence
from concurrent.futures import BrokenExecutor
from typing import Any, NoReturn

from .._base.errors import KernelcoreError, KernelcoreWarning
from .._base.version import __version__
from . import adaptive, app, diagnose, estimate, handout, overview, plot, report, select, simulate
from .output import keep_every_letter, one_line
from .repeats import LastWins

_COMMANDS = {
    "app": app,
    "overview": overview,
    "estimate": estimate,
    "select": select,
    "diagnose": diagnose,
    "plot": plot,
    "report": report,
    "handout": handout,
    "simulate": simulate,
    "adaptive": adaptive,
}
# Exit statuses.
_FAILED = 1
_USER_ERROR = 2
_INTERRUPTED = 130


class _Parser(argparse.ArgumentParser):
    """A parser that reports a wrong argument in one line, without the usage text."""

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        self.register("action", None, LastWins)  # for each option that names no action

    def error(self, message: str) -> NoReturn:
        self.exit(_USER_ERROR, f"{self.prog}: {one_line(message)} (see {self.prog} --help)\n")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command with these arguments, or else with `sys.argv`, and return its exit status."""
    keep_every_letter(sys.stdout)
    keep_every_letter(sys.stderr)
    options = _parser().parse_args(arguments)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", KernelcoreWarning)  # every note is printed
            options.run(options)
    except BrokenPipeError:
        # The reader, such as `head`, closed the pipe. Redirect stdout so that the flush at exit succeeds.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (KernelcoreError, OSError) as error:
        _print_error(str(error))
        return _USER_ERROR
    except BrokenExecutor:
        _print_error("A worker process was stopped, perhaps for lack of memory; try fewer --workers.")
        return _FAILED
    except MemoryError:
        _print_error("There is not enough memory for this; try a smaller sample.")
        return _FAILED
    except KeyboardInterrupt:
        return _INTERRUPTED
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="kernelcore", description="Estimate a density, and choose its bandwidth.")
    parser.add_argument("--version", action="version", version=f"kernelcore {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, module in _COMMANDS.items():
        command = commands.add_parser(name, help=module.__doc__, description=module.__doc__)
        module.configure(command)
        command.set_defaults(run=module.run)
    return parser


def _print_error(message: str) -> None:
    print(f"kernelcore: {one_line(message)}", file=sys.stderr)
