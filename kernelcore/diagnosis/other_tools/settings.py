"""Parse the setting that the user gave to a tool."""

import datetime
import math
from typing import Any, NamedTuple

import numpy as np

from ..._base.arguments import positive_number
from ..._base.errors import DataError
from ..._base.typed_numbers import typed_number
from ..._engine.inputs.columns import SECONDS_IN, Axis
from .tools import Tool


class ToolSetting(NamedTuple):
    """The name of a rule, or else a number, which is ``in_seconds`` if the user named a unit of time."""

    rule: str | None = None
    number: float = math.nan
    in_seconds: bool = False


def read_setting(given: Any, tool: Tool, axis: Axis) -> ToolSetting:
    """A tool's setting, which may be pasted whole, such as ``bw = "SJ"``."""
    if tool.number_is_width and (duration := _duration(given, axis)):
        return duration
    text = "" if given is None else str(given).strip().removeprefix(tool.argument).strip("=\"' ").lower()
    text = text or str(tool.default)
    if text in tool.rules:
        return ToolSetting(rule=text)
    completions = [rule for rule in tool.rules if rule.startswith(text)]
    if tool.argument == "breaks" and len(completions) == 1:  # R's hist completes a name
        return ToolSetting(rule=completions[0])
    is_typed_count = isinstance(given, str) and tool.argument in ("bins", "breaks")
    if (value := typed_number(text, is_typed_count)) > 0:
        return ToolSetting(number=value)
    named = f"one of {', '.join(tool.rules)}, or " if tool.rules else ""
    raise DataError(f"For {tool.label}, {tool.argument} is {named}a positive number.")


def read_binwidth(given: Any, axis: Axis) -> ToolSetting:
    """A bin width, as a number in the tool's unit or as a duration."""
    return _duration(given, axis) or ToolSetting(number=positive_number(given, "The bin width"))


def _duration(given: Any, axis: Axis) -> ToolSetting | None:
    """For times, a width given as a duration or as text such as "36 hours"."""
    if not axis.time_unit:
        return None
    if isinstance(given, datetime.timedelta | np.timedelta64):
        return ToolSetting(number=Axis("duration", "seconds").width(given, "The width"), in_seconds=True)
    if not isinstance(given, str):
        return None
    amount, _, unit = given.strip().lower().rpartition(" ")
    size = SECONDS_IN.get(unit.strip().removesuffix("s") + "s")
    if size is None:
        return None
    return ToolSetting(number=positive_number(typed_number(amount) * size, "The width"), in_seconds=True)
