"""Settings as the query of a link, which is also how a lesson's steps are written."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode

from kernelcore.for_app import KernelcoreError

from .changes import OF_RECIPE
from .settings import SETTINGS, Settings

_OF_KNOWN_DENSITY = {"density", "n", "seed", "replication", "rounding"}
_OF_LESSON = {"lesson", "step", "points", "held_out", "draws"}
_LOG_AS_SCALE = {"on": "log", "off": None}  # a link's log=on is short for scale=log


@dataclass(frozen=True)
class BadSetting:
    """A key and its text that cannot be used, with the reason."""

    key: str
    text: str
    reason: str

    def __str__(self) -> str:
        return f"{self.key[:30]} = {self.text[:40]}: {self.reason.rstrip('.')}."


def parse(query: Mapping[str, str]) -> tuple[dict[str, Any], list[BadSetting]]:
    """The values of the good settings, and the bad ones. The theme is Panel's to read, and is passed over."""
    values, bad = {}, []
    for key, text in query.items():
        if key == "log" and text.strip() in _LOG_AS_SCALE:
            values["scale"] = _LOG_AS_SCALE[text.strip()]
        elif key == "log":
            bad.append(BadSetting(key, text, "it must be one of on, off"))
        elif key in SETTINGS:
            try:
                values[key] = SETTINGS[key].parse(text)
            except KernelcoreError as error:
                bad.append(BadSetting(key, text, str(error)))
        elif key != "theme":
            bad.append(BadSetting(key, text, "there is no such setting"))
    return values, bad


def write(settings: Settings, source: str, with_lesson: bool = True) -> str:
    """The query that restores these settings, with data from this kind of source."""
    if source == "file":
        left_out = OF_RECIPE | {name for name, setting in SETTINGS.items() if setting.private}
    elif source == "known":
        left_out = {"example"}
    else:
        left_out = _OF_KNOWN_DENSITY
    if not with_lesson:
        left_out = left_out | _OF_LESSON
    texts = {}
    for name, setting in SETTINGS.items():
        value = getattr(settings, name)
        if name not in left_out and (setting.always_linked or value != setting.default):
            texts[name] = setting.as_text(value)
    if texts.get("scale") == "log":
        del texts["scale"]
        texts["log"] = "on"
    return urlencode(texts, safe=",")
