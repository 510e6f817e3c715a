"""Open the app in a browser. Only this computer can connect, unless --class is given."""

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

_DEFAULT_PORT = 5006  # Panel's and Bokeh's default
_ANY_PORT = 0  # asks the system to choose
_CLASS_PORTS = range(_DEFAULT_PORT, _DEFAULT_PORT + 20)  # students type the port, so it should be short
_LAST_PORT = 65535
_PASSWORD_VARIABLE = "KERNELCORE_PASSWORD"


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", nargs="?", help="a data file or example to open, or - for standard input")
    add(
        "--port", type=int, help=f"the port to serve on (default: {_DEFAULT_PORT}, or another if it is taken)"
    )
    add("--lessons", metavar="FOLDER", help="add the lessons in this folder")
    add("--no-browser", action="store_true", help="print the address without opening a browser")
    add("--path", action="store_true", help="print the app's folder, to give to panel serve, and exit")
    classroom = parser.add_argument_group("serving a class")
    classroom.add_argument(
        "--class",
        dest="for_class",
        action="store_true",
        help="let others on the network connect, and show the address with a QR code",
    )
    classroom.add_argument(
        "--address",
        action="append",
        help="this computer's address or name on the classroom's network (default: all that are found)",
    )
    add = classroom.add_mutually_exclusive_group().add_argument
    add("--ask-password", action="store_true", help="prompt for a password that students must give")
    add(
        "--password",
        metavar="WORD",
        help=f"set the password; other users of this computer can see it (default: ${_PASSWORD_VARIABLE})",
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
            os.environ["KERNELCORE_FILE"] = str(_initial_file(options.file, Path(scratch)).resolve())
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
    # These take seconds to import, so the prompts and the checks of the options come first.
    from .classroom.invitation import Invitation
    from .classroom.server import listen, serve

    ports = _CLASS_PORTS if options.port is None else range(options.port, options.port + 1)
    sockets, port = listen(addresses, ports)
    file_name = Path(os.environ.get("KERNELCORE_FILE", "")).name
    invitation = Invitation(addresses, port, password is not None, file_name)
    serve(folder, sockets, invitation, password, show=not options.no_browser)


def _password(options: argparse.Namespace) -> str | None:
    """The class's password, or None if there is none. An empty password is refused as a likely mistake."""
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
            raise DataError("The two passwords differ; run the command again.")
    if password is not None and not password.strip():
        raise DataError(f"The password is empty. To have none, omit it and unset {_PASSWORD_VARIABLE}.")
    return password


def _initial_file(given: str, scratch: Path) -> Path:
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
    candidates = [_DEFAULT_PORT, _ANY_PORT] if wanted is None else [wanted]
    for port in candidates:
        try:
            with socket.create_server(("127.0.0.1", port)) as trial:
                _host, given_port = trial.getsockname()
                return int(given_port)
        except OSError:
            continue
    raise DataError(f"Port {wanted} cannot be used; choose another with --port.")
