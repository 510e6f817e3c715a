"""Serve the app to a class. `panel serve` listens on one address, but a class needs several and loopback."""

import errno
import logging
import os
import secrets
import socket
import threading
import webbrowser
from pathlib import Path

from bokeh.server.auth_provider import NullAuth
from bokeh.server.server import BaseServer
from bokeh.server.tornado import BokehTornado
from panel.io.application import build_single_handler_application
from panel.io.resources import DIST_DIR
from panel.io.server import get_static_routes
from tornado.httpserver import HTTPServer
from tornado.ioloop import IOLoop
from tornado.netutil import bind_sockets
from tornado.web import RedirectHandler

from ..._base.classroom import TEACHER_KEY_VARIABLE, TEACHER_PATH
from ..._base.errors import DataError
from .addresses import LOOPBACK, Address, origins
from .invitation import PROJECTOR_PATH, Invitation, ProjectorPage, can_draw_qr_code
from .login import ClassPassword
from .teacher import TeacherKey

# When everyone opens the page at once, a browser can take longer than Bokeh's usual 15 s to connect, and its
# session would then be built twice.
_UNUSED_SESSION_MS = 60_000


def listen(addresses: list[Address], ports: range) -> tuple[list[socket.socket], int]:
    """Sockets on these addresses and on loopback, at the first of the ports that is free on all of them."""
    ips = dict.fromkeys([LOOPBACK, *(str(address.ip) for address in addresses)])
    for wanted in ports:
        sockets: list[socket.socket] = []
        port = wanted
        try:
            for ip in ips:
                sockets += bind_sockets(port, ip, socket.AF_INET)
                port = sockets[0].getsockname()[1]  # the system's choice, if 0 was wanted
        except OSError as error:
            for bound in sockets:
                bound.close()
            if error.errno != errno.EADDRINUSE:
                raise DataError(f"Port {wanted} cannot be used on {ip}: {error.strerror}.") from None
        else:
            return sockets, port
    taken = f"Port {ports[0]} is" if len(ports) == 1 else f"Ports {ports[0]} to {ports[-1]} are"
    raise DataError(f"{taken} in use; choose another with --port.")


def serve(
    folder: Path, sockets: list[socket.socket], invitation: Invitation, password: str | None, show: bool
) -> None:
    """Serve the app in ``folder`` until interrupted. ``show`` opens the projector's page in a browser."""
    # Only faults are logged, so that the address stays on the screen.
    logging.basicConfig(format="%(asctime)s %(message)s", level=logging.ERROR, force=True)
    login = None if password is None else ClassPassword(password, invitation.port)
    teacher = TeacherKey(invitation.port, login)
    os.environ[TEACHER_KEY_VARIABLE] = teacher.key
    application = BokehTornado(
        dict.fromkeys(["/app", TEACHER_PATH], build_single_handler_application(folder)),
        extra_websocket_origins=origins(invitation.addresses, invitation.port),
        extra_patterns=[(PROJECTOR_PATH, ProjectorPage, {"invitation": invitation}), *get_static_routes({})],
        unused_session_lifetime_milliseconds=_UNUSED_SESSION_MS,
        auth_provider=login or NullAuth(),
        cookie_secret=secrets.token_hex(32),
        ico_path=str(DIST_DIR / "images" / "favicon.ico"),
    )
    # These go before Panel's own routes, which drop a link's settings at / and give a blank page at /app/.
    application.add_handlers(".*", [("/(?:app/)?", RedirectHandler, {"url": "/app", "permanent": False})])
    application.add_handlers(".*", [*teacher.rules])
    listener = HTTPServer(application)
    listener.add_sockets(sockets)
    server = BaseServer(IOLoop.current(), application, listener)
    print(invitation.text(can_draw_qr_code(), teacher.path), flush=True)
    if show:
        # Use the students' address, so that links which the teacher copies work for them too. Use a thread,
        # because a text-mode browser would block the server that it is waiting for.
        page = invitation.url + PROJECTOR_PATH
        threading.Thread(target=webbrowser.open, args=[page], daemon=True).start()
    server.run_until_shutdown()
