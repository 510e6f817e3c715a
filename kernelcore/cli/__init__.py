"""The ``kernelcore`` command. Each subcommand is a module with ``configure`` and ``run``."""

import argparse
import os
import sys
import warnings
from collections.abc import Sequence
from concurrent.futures import BrokenExecutor
from typing import NoReturn

from .._base.errors import KernelcoreError, KernelcoreWarning
from .._base.version import __version__
from . import adaptive, app, diagnose, estimate, plot, report, select, simulate
from .output import one_line

_COMMANDS = {
    "app": app,
    "estimate": estimate,
    "select": select,
    "diagnose": diagnose,
    "plot": plot,
    "report": report,
    "simulate": simulate,
    "adaptive": adaptive,
}
# Exit statuses.
_FAILED = 1
_MISTAKE = 2
_INTERRUPTED = 130


class _Parser(argparse.ArgumentParser):
    """Reports a mistake in one line, without the usage text."""

    def error(self, message: str) -> NoReturn:
        self.exit(_MISTAKE, f"{self.prog}: {one_line(message)} (see {self.prog} --help)\n")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command with these arguments, or the program's own, and return its exit status."""
    options = _parser().parse_args(arguments)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")  # a console without λ or ± must not stop the answer
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", KernelcoreWarning)  # every note is printed
            options.run(options)
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough. Python's last flush must not fail as well.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (KernelcoreError, OSError) as error:
        _complain(str(error))
        return _MISTAKE
    except BrokenExecutor:
        _complain("A worker process was stopped, perhaps for lack of memory; try fewer --workers.")
        return _FAILED
    except MemoryError:
        _complain("There is not enough memory for this; try a smaller sample.")
        return _FAILED
    except KeyboardInterrupt:
        return _INTERRUPTED
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="kernelcore", description="Choose how much to smooth a sample.")
    parser.add_argument("--version", action="version", version=f"kernelcore {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, module in _COMMANDS.items():
        command = commands.add_parser(name, help=module.__doc__, description=module.__doc__)
        module.configure(command)
        command.set_defaults(run=module.run)
    return parser


def _complain(message: str) -> None:
    print(f"kernelcore: {one_line(message)}", file=sys.stderr)
