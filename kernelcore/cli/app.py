"""Open the explorer in the browser. It listens on this machine only, unless --class is given."""

import argparse
import getpass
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
_PORTS_FOR_A_CLASS = range(_USUAL_PORT, _USUAL_PORT + 20)  # students type the port, so it should be short
_LAST_PORT = 65535
_PASSWORD_VARIABLE = "KERNELCORE_PASSWORD"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="FILE", nargs="?", help="a data file to open with, or - for standard input"
    )
    parser.add_argument("--port", type=int, help=f"(default: {_USUAL_PORT}, or a free one if that is taken)")
    parser.add_argument("--lessons", metavar="FOLDER", help="a folder of your own lessons")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")
    parser.add_argument(
        "--path", action="store_true", help="print the app's folder, for panel serve, and stop"
    )
    room = parser.add_argument_group("serving a class")
    room.add_argument(
        "--class",
        dest="for_class",
        action="store_true",
        help="let others on the network connect, and show the address with a QR code",
    )
    room.add_argument(
        "--address",
        action="append",
        help="this computer's address or name on the classroom's network (default: each that it has)",
    )
    password = room.add_mutually_exclusive_group()
    password.add_argument(
        "--ask-password", action="store_true", help="ask here for a password that students must give"
    )
    password.add_argument(
        "--password",
        metavar="WORD",
        help=f"the same, but other users of this computer can see it (default: ${_PASSWORD_VARIABLE})",
    )


def run(options: argparse.Namespace) -> None:
    folder = resource_folder("app")
    if options.path:
        print(folder)
        return
    if not options.for_class and (options.address or options.ask_password or options.password is not None):
        raise DataError("An address or a password needs --class; without it only this computer can connect.")
    if options.port is not None and not 0 <= options.port <= _LAST_PORT:
        raise DataError(f"Port {options.port} cannot be used; choose one up to {_LAST_PORT} with --port.")
    if options.lessons:
        if not Path(options.lessons).is_dir():
            raise DataError(f"There is no folder {options.lessons!r}.")
        os.environ["KERNELCORE_LESSONS"] = str(Path(options.lessons).resolve())
    with tempfile.TemporaryDirectory() as scratch:
        if options.file:
            os.environ["KERNELCORE_FILE"] = str(_opening_file(options.file, Path(scratch)).resolve())
        if options.for_class:
            _serve_class(folder, options)
        else:
            _serve_locally(folder, options)


def _serve_locally(folder: Path, options: argparse.Namespace) -> None:
    port = _free_port(options.port)
    origins = [f"--allow-websocket-origin={host}:{port}" for host in ("localhost", "127.0.0.1")]
    show = [] if options.no_browser else ["--show"]
    from panel.command import main as panel

    sys.argv = ["panel", "serve", str(folder), "--address=127.0.0.1", f"--port={port}", *origins, *show]
    panel()


def _serve_class(folder: Path, options: argparse.Namespace) -> None:
    from .classroom.addresses import classroom_addresses

    addresses = classroom_addresses(options.address or ())
    password = _password(options)
    # These take seconds to import, so the teacher is asked and corrected first.
    from .classroom.invitation import Invitation
    from .classroom.server import listen, serve

    ports = _PORTS_FOR_A_CLASS if options.port is None else range(options.port, options.port + 1)
    sockets, port = listen(addresses, ports)
    file_name = Path(os.environ.get("KERNELCORE_FILE", "")).name
    invitation = Invitation(addresses, port, password is not None, file_name)
    serve(folder, sockets, invitation, password, show=not options.no_browser)


def _password(options: argparse.Namespace) -> str | None:
    """The class's password, if it is to have one. An empty one is a mistake, not a way to have none."""
    password: str | None = os.environ.get(_PASSWORD_VARIABLE)
    if options.password is not None:
        password = options.password
    elif options.ask_password:
        try:
            password = getpass.getpass("Password for the class: ")
            repeated = getpass.getpass("The same again: ")
        except EOFError:
            raise DataError(f"No password was typed. Without a terminal, set {_PASSWORD_VARIABLE}.") from None
        if repeated != password:
            raise DataError("The two passwords differ.")
    if password is not None and not password.strip():
        raise DataError(f"The password is empty. For none, give none and leave {_PASSWORD_VARIABLE} unset.")
    return password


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
        except OSError:
            continue
    raise DataError(f"Port {wanted} cannot be used; choose another with --port.")
