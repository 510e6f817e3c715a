"""How the class learns the address: a page for the projector, and the same in the terminal."""

import io
import sys
from typing import NamedTuple

import segno
from tornado.web import RequestHandler

from ..._base.resources import page_template
from .addresses import Address

PROJECTOR_PATH = "/class"
# The code's light squares are printed and its dark ones left blank, which only these colours make right.
_WHITE_ON_BLACK, _USUAL_COLOURS = "\x1b[97;40m", "\x1b[0m"


class Invitation(NamedTuple):
    """Where a class is served, the likeliest address first, and on what terms."""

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

    def text(self, with_code: bool) -> str:
        """All that the teacher is told in the terminal."""
        lines = [_terminal_code(self.url)] if with_code else []
        lines += [f"Students open      {self.url}"]
        lines += [
            f"  or, on another network, {address.url(self.port)} ({address.interface})"
            for address in self.addresses[1:]
        ]
        lines += [
            f"For the projector  {self.url}{PROJECTOR_PATH}",
            "",
            *self._terms(),
            "Ctrl-C ends the class.",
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

    def _terms(self) -> list[str]:
        if self.is_local:
            terms = [
                "That address leads to this computer only. With any other, others on the network can connect."
            ]
        else:
            terms = ["Others on the network can now connect to this computer, if its firewall lets them."]
        terms += [
            f"{address.ip} is a public address: people on the internet may be able to connect too."
            for address in self.addresses
            if address.ip.is_global
        ]
        if self.has_password:
            terms.append("The password is needed to get in. It is sent unencrypted, as are uploaded files.")
        else:
            terms.append(
                "There is no password; --ask-password sets one. Uploaded files are sent unencrypted."
            )
        if self.file_name:
            terms.append(f"Everyone who gets in sees the data in {self.file_name}.")
        return terms


def can_draw_code() -> bool:
    """Whether the output is a terminal that has the block characters of a QR code."""
    return sys.stdout.isatty() and (sys.stdout.encoding or "").lower().startswith("utf")


def _terminal_code(url: str) -> str:
    drawn = io.StringIO()
    segno.make_qr(url).terminal(drawn, compact=True)
    return "".join(f"{_WHITE_ON_BLACK}{line}{_USUAL_COLOURS}\n" for line in drawn.getvalue().splitlines())


class ProjectorPage(RequestHandler):
    """The address and its QR code, as large as the screen allows. It needs no login, and holds no secret."""

    def initialize(self, invitation: Invitation) -> None:
        self.invitation = invitation

    def get(self) -> None:
        self.write(self.invitation.page(self.get_query_argument("address", "")))
