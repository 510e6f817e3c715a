"""Settings as the query of a link, which is also how a lesson's steps are written."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

from kernelcore.for_app import DataError, KernelcoreError

from .changes import RECIPE_FIELDS
from .kinds import Switch
from .settings import SETTINGS, Settings

_KNOWN_DENSITY_KEYS = {"density", "n", "seed", "replication", "rounding"}
_LESSON_KEYS = {"lesson", "step", "points", "held_out", "draws"}


def parse(query: Mapping[str, str]) -> tuple[dict[str, Any], list[str]]:
    """The values of the valid settings, and a complaint about each invalid one."""
    values, complaints = {}, []
    for key, text in query.items():
        try:
            if key == "log":  # log=on is short for scale=log
                values["scale"] = "log" if Switch(False).parse(text) else None
            elif key in SETTINGS:
                values[key] = SETTINGS[key].parse(text)
            elif key != "theme":  # Panel reads the theme
                raise DataError("there is no such setting")
        except KernelcoreError as error:
            complaints.append(f"{key[:30]} = {text[:40]}: {str(error).rstrip('.')}.")
    return values, complaints


def write(settings: Settings, source: str, with_lesson: bool = True) -> str:
    """The query that restores these settings. ``source`` is the recipe's: "file", "known" or "example"."""
    if source == "file":
        left_out = RECIPE_FIELDS | {name for name, setting in SETTINGS.items() if setting.metadata["private"]}
    elif source == "known":
        left_out = {"example"}
    else:
        left_out = _KNOWN_DENSITY_KEYS
    if not with_lesson:
        left_out = left_out | _LESSON_KEYS
    texts = {}
    for name, setting in SETTINGS.items():
        value = getattr(settings, name)
        if name not in left_out and (setting.metadata["always_linked"] or value != setting.default):
            texts[name] = setting.as_text(value)
    if texts.get("scale") == "log":
        del texts["scale"]
        texts["log"] = "on"
    return urlencode(texts, safe=",")
