"""The teacher's page opens only in a browser that has been to its private address."""

import hmac
import secrets

from tornado.httputil import HTTPServerRequest
from tornado.routing import Matcher, PathMatches, Rule
from tornado.web import RequestHandler

from ..._base.classroom import TEACHER_PATH
from ..._base.resources import page_template
from .login import ClassPassword

_KEY_BYTES = 16  # 128 bits, which cannot be guessed, so tries need no limit
_COOKIE_DAYS = 1


class TeacherKey:
    """A new key, which holds until the server stops."""

    def __init__(self, port: int, password: ClassPassword | None) -> None:
        self.key = secrets.token_hex(_KEY_BYTES)
        self._cookie = f"kernelcore-teacher-{port}"  # browsers share cookies between a computer's ports
        self._password = password

    @property
    def path(self) -> str:
        """The private address, without its host."""
        return f"{TEACHER_PATH}-{self.key}"

    @property
    def rules(self) -> list[Rule]:
        """The routes that must come before the app's own. They guard its websocket too."""
        return [
            Rule(PathMatches(f"{TEACHER_PATH}-(.*)"), _Entrance, {"key": self}),
            Rule(_Keyless(self), _Refusal),
        ]

    def is_key(self, text: str) -> bool:
        """Whether this is the key."""
        return hmac.compare_digest(text.encode(errors="replace"), self.key.encode())

    def is_held_by(self, request: HTTPServerRequest) -> bool:
        """Whether the request comes from the teacher's browser."""
        cookie = request.cookies.get(self._cookie)
        return cookie is not None and self.is_key(cookie.value)

    def admit(self, handler: RequestHandler) -> None:
        """Make this browser the teacher's. It needs no password besides."""
        handler.set_cookie(self._cookie, self.key, expires_days=_COOKIE_DAYS, httponly=True, samesite="Lax")
        if self._password is not None and not self._password.get_user(handler):
            self._password.log_in(handler)


class _Keyless(Matcher):
    """Matches any request for the teacher's page, or below it, that lacks the key."""

    def __init__(self, key: TeacherKey) -> None:
        self._key = key

    def match(self, request: HTTPServerRequest) -> dict[str, object] | None:
        return {} if request.path.startswith(TEACHER_PATH) and not self._key.is_held_by(request) else None


def _refuse(handler: RequestHandler) -> None:
    handler.set_status(403)
    handler.finish(page_template("teachers_only").render())


class _Refusal(RequestHandler):
    def prepare(self) -> None:
        _refuse(self)


class _Entrance(RequestHandler):
    """Moves the key from the address to a cookie, so that the projector does not show it."""

    def initialize(self, key: TeacherKey) -> None:
        self._key = key
        self.set_header("Cache-Control", "no-store")

    def get(self, given: str) -> None:
        if self._key.is_key(given):
            self._key.admit(self)
            self.redirect(TEACHER_PATH, status=303)
        else:
            _refuse(self)
