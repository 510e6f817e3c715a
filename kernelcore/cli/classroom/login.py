"""One password for the whole class. A browser that has given it gets a signed cookie."""

import hmac
import secrets
import time
import unicodedata
from collections import deque
from collections.abc import Callable
from typing import Any
from urllib.parse import parse_qsl, urlencode

from bokeh.server.auth_provider import AuthProvider
from tornado.web import RequestHandler

from ..._base.resources import page_template

_DAYS = 1  # for which a login lasts, unless the server stops sooner
_MOST_GUESSES, _GUESSING_SECONDS = 20, 60.0


class ClassPassword(AuthProvider):
    """Tells Bokeh who has logged in, and where to send the rest."""

    login_url = "/login"
    logout_url = "/logout"

    def __init__(self, password: str, port: int) -> None:
        self._password = _comparable(password)
        self.cookie = f"kernelcore-class-{port}"  # browsers share cookies between a computer's ports
        self._wrong: deque[tuple[float, str | None]] = deque()  # when, and from which address
        super().__init__()

    @property
    def get_user(self) -> Callable[[RequestHandler], str | None]:
        def user_of(handler: RequestHandler) -> str | None:
            user = handler.get_signed_cookie(self.cookie, max_age_days=_DAYS)
            return user.decode() if user else None

        return user_of

    @property
    def endpoints(self) -> list[tuple[str, type[RequestHandler], dict[str, Any]]]:
        return [
            (self.login_url, _Login, {"door": self}),
            (self.logout_url, _Logout, {"door": self}),
        ]

    def must_wait(self, address: str | None) -> bool:
        """Whether too many wrong passwords have just come from this address."""
        while self._wrong and self._wrong[0][0] < time.monotonic() - _GUESSING_SECONDS:
            self._wrong.popleft()
        return sum(source == address for _, source in self._wrong) >= _MOST_GUESSES

    def admits(self, guess: str, address: str | None) -> bool:
        """Whether the guess is right. A wrong one is counted against its address."""
        is_right = hmac.compare_digest(_comparable(guess), self._password)
        if not is_right:
            self._wrong.append((time.monotonic(), address))
        return is_right


def _comparable(password: str) -> bytes:
    """Keyboards differ in how they compose an accent, and a phone's may add a space."""
    return unicodedata.normalize("NFC", password.strip()).encode(errors="replace")


class _Page(RequestHandler):
    def initialize(self, door: ClassPassword) -> None:
        self.door = door
        self.set_header("Cache-Control", "no-store")


class _Login(_Page):
    """The form posts to its own link, so ``next`` outlasts a wrong password."""

    def get(self) -> None:
        if self.door.get_user(self):
            self._enter()
        else:
            self._ask()

    def post(self) -> None:
        address = self.request.remote_ip
        if self.door.must_wait(address):
            self._ask(429, "Too many wrong passwords. Wait a minute, then try again.")
        elif not self.door.admits(self.get_body_argument("password", ""), address):
            self._ask(403, "That is not the password. Capitals matter.")
        else:
            # Each browser is its own user, and Panel lets a session be opened by its own user alone.
            self.set_signed_cookie(
                self.door.cookie, secrets.token_hex(16), expires_days=_DAYS, httponly=True, samesite="Lax"
            )
            self._enter()

    def _ask(self, status: int = 200, problem: str = "") -> None:
        self.set_status(status)
        self.write(page_template("login").render(errormessage=problem, password_only=True))

    def _enter(self) -> None:
        """Only the settings of the link that was asked for are kept, so this can lead nowhere but the app."""
        settings = parse_qsl(self.get_query_argument("next", "").partition("?")[2], keep_blank_values=True)
        self.redirect(f"/app?{urlencode(settings)}" if settings else "/app", status=303)


class _Logout(_Page):
    def get(self) -> None:
        self.clear_cookie(self.door.cookie)
        self.write(page_template("logout").render(LOGIN_ENDPOINT=self.door.login_url))
