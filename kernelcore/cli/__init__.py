"""The ``kernelcore`` command. Each subcommand is a module with ``configure`` and ``run``."""

import argparse
import os
import sys
import warnings
from collections.abc import Sequence
from typing import NoReturn

from .._base.errors import KernelcoreError, KernelcoreWarning
from .._base.version import __version__
from . import adaptive, app, diagnose, report, select, simulate

_COMMANDS = (app, select, diagnose, report, simulate, adaptive)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message} (see {self.prog} --help)\n")


def main(arguments: Sequence[str] | None = None) -> int:
    parser = _Parser(prog="kernelcore", description="Choose how much to smooth a sample.")
    parser.add_argument("--version", action="version", version=f"kernelcore {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for module in _COMMANDS:
        command = commands.add_parser(
            module.__name__.rpartition(".")[2], help=module.__doc__, description=module.__doc__
        )
        module.configure(command)
        command.set_defaults(run=module.run)
    options = parser.parse_args(arguments)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")  # a console without λ or ± must not stop the answer
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", KernelcoreWarning)  # every note is printed
            options.run(options)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (KernelcoreError, OSError) as error:
        print(f"kernelcore: {' '.join(str(error).split())}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    return 0
