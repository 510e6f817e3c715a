"""Show the class the address: on a page for the projector, and in the terminal."""

import io
import sys
from typing import NamedTuple

import segno
from tornado.web import RequestHandler

from ..._base.resources import page_template
from .addresses import Address

PROJECTOR_PATH = "/class"
# The QR code's light squares are printed and its dark ones left blank, so it must be white on black.
_WHITE_ON_BLACK, _RESET_COLOURS = "\x1b[97;40m", "\x1b[0m"


class Invitation(NamedTuple):
    """The addresses of a class's server, the likeliest first, and what those who connect will find."""

    addresses: list[Address]
    port: int
    has_password: bool
    file_name: str | None = None

    @property
    def url(self) -> str:
        """The link for students."""
        return self.addresses[0].url(self.port)

    @property
    def is_local(self) -> bool:
        """Whether only this computer can connect, since a loopback address was named."""
        return all(address.ip.is_loopback for address in self.addresses)

    def text(self, with_code: bool, teachers_path: str = "") -> str:
        """The message for the terminal. ``with_code`` adds a QR code."""
        lines = [_terminal_qr_code(self.url)] if with_code else []
        lines += [f"Students open      {self.url}"]
        lines += [
            f"  or, on another network, {address.url(self.port)} ({address.interface})"
            for address in self.addresses[1:]
        ]
        lines += [
            f"For the projector  {self.url}{PROJECTOR_PATH}",
            *([f"For you alone      {self.url}{teachers_path}"] if teachers_path else []),
            "",
            *self._access_notices(),
            "Ctrl-C ends the class, and forgets its answers.",
        ]
        return "\n".join(lines)

    def page(self, host: str = "") -> str:
        """The projector's page, for the address with this ``host`` or else the likeliest."""
        shown = next((address for address in self.addresses if address.host == host), self.addresses[0])
        url = shown.url(self.port)
        return page_template("projector").render(
            url=url,
            code=segno.make_qr(url, error="m").svg_data_uri(light="#fff", omitsize=True),
            others=[address for address in self.addresses if address != shown],
            has_password=self.has_password,
            is_local=shown.ip.is_loopback,
        )

    def _access_notices(self) -> list[str]:
        if self.is_local:
            notices = ["That address leads to this computer only. To let others connect, omit --address."]
        else:
            notices = ["Others on the network can now connect to this computer, if its firewall lets them."]
        notices += [
            f"{address.ip} is a public address: people on the internet may be able to connect too."
            for address in self.addresses
            if address.ip.is_global
        ]
        if self.has_password:
            notices.append("The password is needed to get in. It is sent unencrypted, as are uploaded files.")
        else:
            notices.append("There is no password; --ask-password sets one. Uploads are sent unencrypted.")
        if self.file_name:
            notices.append(f"Everyone who gets in sees the data in {self.file_name}.")
        return notices


def can_draw_qr_code() -> bool:
    """Whether the output is a terminal that has the block characters of a QR code."""
    return sys.stdout.isatty() and (sys.stdout.encoding or "").lower().startswith("utf")


def _terminal_qr_code(url: str) -> str:
    drawn = io.StringIO()
    segno.make_qr(url).terminal(drawn, compact=True)
    return "".join(f"{_WHITE_ON_BLACK}{line}{_RESET_COLOURS}\n" for line in drawn.getvalue().splitlines())


class ProjectorPage(RequestHandler):
    """The address and its QR code, as large as the screen allows. It needs no login, and holds no secret."""

    def initialize(self, invitation: Invitation) -> None:
        self.invitation = invitation

    def get(self) -> None:
        self.write(self.invitation.page(self.get_query_argument("address", "")))
