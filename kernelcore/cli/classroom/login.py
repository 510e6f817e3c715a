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

_LOGIN_DAYS = 1  # how long a login lasts, unless the server stops sooner
_MOST_GUESSES, _GUESS_WINDOW_SECONDS = 20, 60.0  # a judgement: ample for typos, slow for guessing


class ClassPassword(AuthProvider):
    """Bokeh's authentication provider: it recognises a logged-in browser, and sends others to the login."""

    login_url = "/login"
    logout_url = "/logout"

    def __init__(self, password: str, port: int) -> None:
        self._password = _normalised(password)
        self.cookie = f"kernelcore-class-{port}"  # browsers share cookies between a computer's ports
        self._failures: deque[tuple[float, str | None]] = deque()  # when, and from which address
        self._logged_in: set[str] = set()  # so that a copy of a cookie stops working at logout
        super().__init__()

    @property
    def get_user(self) -> Callable[[RequestHandler], str | None]:
        def user_of(handler: RequestHandler) -> str | None:
            user = (handler.get_signed_cookie(self.cookie, max_age_days=_LOGIN_DAYS) or b"").decode()
            return user if user in self._logged_in else None

        return user_of

    @property
    def endpoints(self) -> list[tuple[str, type[RequestHandler], dict[str, Any]]]:
        return [
            (self.login_url, _Login, {"auth": self}),
            (self.logout_url, _Logout, {"auth": self}),
        ]

    def log_in(self, handler: RequestHandler) -> None:
        """Each browser is its own user, and Panel lets a session be opened by its own user alone."""
        user = secrets.token_hex(16)
        self._logged_in.add(user)
        handler.set_signed_cookie(self.cookie, user, expires_days=_LOGIN_DAYS, httponly=True, samesite="Lax")

    def log_out(self, handler: RequestHandler) -> None:
        """End this browser's login."""
        self._logged_in.discard(self.get_user(handler) or "")
        handler.clear_cookie(self.cookie)

    def must_wait(self, address: str | None) -> bool:
        """Whether too many wrong passwords have just come from this address."""
        while self._failures and self._failures[0][0] < time.monotonic() - _GUESS_WINDOW_SECONDS:
            self._failures.popleft()
        return sum(source == address for _, source in self._failures) >= _MOST_GUESSES

    def check_password(self, guess: str, address: str | None) -> bool:
        """Whether the guess is right. A wrong one is counted against its address."""
        is_right = hmac.compare_digest(_normalised(guess), self._password)
        if not is_right:
            self._failures.append((time.monotonic(), address))
        return is_right


def _normalised(password: str) -> bytes:
    """A password as it is compared. Keyboards differ in how they compose accents, and phones add spaces."""
    return unicodedata.normalize("NFC", password.strip()).encode(errors="replace")


class _Page(RequestHandler):
    def initialize(self, auth: ClassPassword) -> None:
        self.auth = auth
        self.set_header("Cache-Control", "no-store")


class _Login(_Page):
    """The login form. It posts to its own URL, so the ``next`` parameter survives a wrong password."""

    def get(self) -> None:
        if self.auth.get_user(self):
            self._redirect_to_app()
        else:
            self._show_form()

    def post(self) -> None:
        address = self.request.remote_ip
        if self.auth.must_wait(address):
            self._show_form(429, "Too many wrong passwords. Wait a minute, then try again.")
        elif not self.auth.check_password(self.get_body_argument("password", ""), address):
            self._show_form(403, "That is not the password. Capitals matter.")
        else:
            self.auth.log_in(self)
            self._redirect_to_app()

    def _show_form(self, status: int = 200, problem: str = "") -> None:
        self.set_status(status)
        self.write(page_template("login").render(errormessage=problem, password_only=True))

    def _redirect_to_app(self) -> None:
        """Redirect to the app with only the query of ``next``, so that no link can lead to another site."""
        settings = parse_qsl(self.get_query_argument("next", "").partition("?")[2], keep_blank_values=True)
        self.redirect(f"/app?{urlencode(settings)}" if settings else "/app", status=303)


class _Logout(_Page):
    def get(self) -> None:
        self.auth.log_out(self)
        self.write(page_template("logout").render(LOGIN_ENDPOINT=self.auth.login_url))
