"""Settings as the query of a link, which is also how a lesson's steps are written."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

from kernelcore.for_app import DataError, KernelcoreError
from kernelcore.model.results import Results

from .changes import RECIPE_FIELDS, opens_on_linear_axis, recipe_of
from .files import DataFile, Origin
from .kinds import Switch
from .settings import SETTINGS, Settings

_KNOWN_DENSITY_KEYS = {"density", "n", "seed", "replication", "rounding"}
_LESSON_KEYS = {"lesson", "step", "points", "held_out", "draws", "repeats", "sample"}
# The settings that could reveal something of a visitor's own file.
OF_A_FILE = RECIPE_FIELDS | {name for name, setting in SETTINGS.items() if setting.metadata["private"]}
FILE_KEY, LESSONS_KEY = "file", "lessons"  # they are no settings: the kind of file in use, and the list


def parse(query: Mapping[str, str]) -> tuple[dict[str, Any], list[str]]:
    """The values of the valid settings, and a complaint about each invalid one."""
    values, complaints = {}, []
    for key, text in query.items():
        try:
            if key == "log":  # log=on is short for scale=log
                values["scale"] = "log" if Switch(False).parse(text) else None
            elif key in SETTINGS:
                values[key] = SETTINGS[key].parse(text)
            elif key == FILE_KEY:
                if text not in (Origin.OWN, Origin.SERVED):
                    raise DataError("a link cannot name a file")
            elif key not in ("theme", LESSONS_KEY):  # Panel reads the theme, and the page the other
                raise DataError("there is no such setting")
        except KernelcoreError as error:
            complaints.append(f"{key[:30]} = {text[:40]}: {str(error).rstrip('.')}.")
    return values, complaints


def names_file(file: DataFile) -> bool:
    """Whether a link may give a view of this file, as everyone who can open the link has it too."""
    return file.origin is Origin.SERVED and not file.corrections


def write(settings: Settings, results: Results, file: DataFile | None, with_lesson: bool = True) -> str:
    """The query that restores these settings, which gave these results."""
    texts = {}
    if file is not None:
        texts[FILE_KEY] = str(Origin.SERVED if names_file(file) else Origin.OWN)
        left_out = {"example", *_KNOWN_DENSITY_KEYS} if names_file(file) else OF_A_FILE
    elif recipe_of(results).source == "known":
        left_out = {"example"}
    else:
        left_out = _KNOWN_DENSITY_KEYS
    if not with_lesson:
        left_out = left_out | _LESSON_KEYS
    # These depend on the data unless they are given, so their defaults do not go without saying.
    explicit = {"unlog": opens_on_linear_axis(results), "picture": file is not None}
    for name, setting in SETTINGS.items():
        value = getattr(settings, name)
        is_needed = setting.metadata["always_linked"] or explicit.get(name) or value != setting.default
        if is_needed and name not in left_out:
            texts[name] = setting.as_text(value)
    if texts.get("scale") == "log":
        del texts["scale"]
        texts["log"] = "on"
    return urlencode(texts, safe=",")
