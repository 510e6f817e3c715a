"""Open the explorer in the browser. It listens on this machine only."""

import argparse
import os
import socket
import sys
import tempfile
from pathlib import Path

from .._base.errors import DataError
from .._base.resources import resource_folder
from ..tables.examples import EXAMPLES

_USUAL_PORT = 5006
_ANY_PORT = 0  # asks the system to choose


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="FILE", nargs="?", help="a data file to open with, or - for standard input"
    )
    parser.add_argument(
        "--port", type=int, help=f"(default: {_USUAL_PORT}, or any free one if that is taken)"
    )
    parser.add_argument("--lessons", metavar="FOLDER", help="a folder of your own lessons")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")
    parser.add_argument(
        "--path", action="store_true", help="print the app's folder, for panel serve, and stop"
    )


def run(options: argparse.Namespace) -> None:
    folder = resource_folder("app")
    if options.path:
        print(folder)
        return
    if options.lessons:
        if not Path(options.lessons).is_dir():
            raise DataError(f"There is no folder {options.lessons!r}.")
        os.environ["KERNELCORE_LESSONS"] = str(Path(options.lessons).resolve())
    with tempfile.TemporaryDirectory() as scratch:
        if options.file:
            os.environ["KERNELCORE_FILE"] = str(_opening_file(options.file, Path(scratch)).resolve())
        port = _free_port(options.port)
        origins = [f"--allow-websocket-origin={host}:{port}" for host in ("localhost", "127.0.0.1")]
        show = [] if options.no_browser else ["--show"]
        from panel.command import main as panel

        sys.argv = ["panel", "serve", str(folder), "--address=127.0.0.1", f"--port={port}", *origins, *show]
        panel()


def _opening_file(given: str, scratch: Path) -> Path:
    """The file that the app opens with. Standard input is saved in the folder ``scratch``."""
    if given == "-":
        copy = scratch / "standard input"
        copy.write_bytes(sys.stdin.buffer.read())
        return copy
    if Path(given).is_file():
        return Path(given)
    if given in EXAMPLES:
        return resource_folder("data") / f"{given}.csv"
    raise DataError(f"There is no file {given!r}.")


def _free_port(wanted: int | None) -> int:
    candidates = [_USUAL_PORT, _ANY_PORT] if wanted is None else [wanted]
    for port in candidates:
        try:
            with socket.create_server(("127.0.0.1", port)) as trial:
                _host, given_port = trial.getsockname()
                return int(given_port)
        except (OSError, OverflowError):
            continue
    raise DataError(f"Port {wanted} cannot be used; choose another with --port.")
