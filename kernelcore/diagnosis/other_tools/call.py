"""The width that a tool really used, with notes on whatever that figure assumes."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from ..._base.caching import cached_property
from ..._base.errors import DataError
from ..._base.notes import Note
from ..._base.wording import number
from ..._engine.inputs.columns import SECONDS_IN
from ..._engine.prepared.sample import PreparedSample
from . import times
from .numpy_bins import RELEASES, installed_release, numpy_width
from .rows import ToolRows, rows_of, without_zero_counts
from .settings import ToolSetting
from .tools import Tool

_SEABORN_BINS_WITH_WEIGHTS = 10  # what histplot uses in place of "auto"
_RESCALE = 7.0  # an arbitrary factor, to see whether a width depends on the unit


@dataclass(frozen=True, eq=False)
class Call:
    """One call of a tool. With ``is_binwidth``, the ``setting`` was given as the width of the bins."""

    sample: PreparedSample
    tool: Tool
    setting: ToolSetting
    adjust: float = 1.0
    is_binwidth: bool = False

    @cached_property
    def width(self) -> float:
        """The bandwidth or bin width that the tool used, in the sample's unit."""
        return self._in_sample_unit(self._width_for(self._rows))

    @property
    def notes(self) -> tuple[Note, ...]:
        """What the tool does with this sample that its user may not expect."""
        return (
            *self._non_finite_notes(),
            *self._time_unit_notes(),
            *self._weight_notes(),
            *self._count_notes(),
            *self._numpy_version_notes(),
        )

    @cached_property
    def _unit(self) -> times.TimeUnit | None:
        if not self.sample.axis.time_unit:
            return None
        is_r_hist = self.tool.argument == "breaks"
        if is_r_hist and (self.setting.rule or self.sample.axis.kind == "duration"):
            return times.r_as_numeric(self.sample)  # for dates it needs a number of breaks
        return self.tool.time_unit(self.sample)

    @cached_property
    def _all_rows(self) -> ToolRows:
        """The rows as the tool holds them, including those whose count is 0."""
        given, tool = self.sample.given, self.tool
        rows = rows_of(self.sample, self._unit and self._unit.seconds, tool.needs_weight)
        keeps = {"always": True, "complete": not given.has_missing, "never": False}[tool.keeps_integers]
        return replace(rows, integers=given.integers and keeps)

    @cached_property
    def _rows(self) -> ToolRows:
        return without_zero_counts(self._all_rows)

    def _width_for(self, rows: ToolRows) -> float:
        """The width in the tool's unit."""
        tool, (rule, value, in_seconds) = self.tool, self.setting
        if in_seconds and self._unit:
            value /= self._unit.seconds
        if self.is_binwidth:
            return _seaborn_binwidth(rows, value) if tool.name == "seaborn" else value
        if rule is None:
            return tool.width_of_number(rows, value)
        if self._seaborn_ignores_auto(rows):
            return tool.width_of_number(rows, float(_SEABORN_BINS_WITH_WEIGHTS))
        if rows.weights is not None and tool.weights == "refused":
            raise DataError(
                f"{tool.label} refuses bins={rule!r} with weights, so it cannot have drawn the plot. "
                "Give the number of bins."
            )
        width = tool.rules[rule](rows)
        if not width > 0:
            raise DataError(
                f"On this sample {tool.label} gets a width of 0 from {rule!r}, and stops with an error."
            )
        return width

    def _seaborn_ignores_auto(self, rows: ToolRows) -> bool:
        return self.tool.name == "seaborn" and self.setting.rule == "auto" and rows.weights is not None

    def _in_sample_unit(self, width: float) -> float:
        if self._unit and self.sample.axis.time_unit:
            width *= self._unit.seconds / SECONDS_IN[self.sample.axis.time_unit]
        return width * self.adjust

    def _width_if(self, compute: Callable[[], float]) -> float | None:
        """The width under another assumption, or None if the tool would fail or the width is the same."""
        try:
            width = self._in_sample_unit(compute())
        except DataError:
            return None
        return None if math.isclose(width, self.width, rel_tol=1e-3) else width

    def _non_finite_notes(self) -> Iterator[Note]:
        given = self.sample.given
        present = {"missing": given.has_missing, "infinite": given.has_infinite}
        stops_on = self.tool.stops_on
        if self.tool.name == "matplotlib" and given.has_zone:
            stops_on = ("missing",)
        elif self.tool.name == "pandas" and self.tool.uses_numpy_rules and self._rows.weights is not None:
            stops_on = ("missing", "infinite")  # its hist drops a missing value, but not that value's weight
        kinds = [kind for kind in stops_on if present[kind]]
        if kinds:
            message = (
                f"{self.tool.label} stops on {' and '.join(kinds)} values; "
                "the check assumes that they were dropped first."
            )
            yield Note("tool-stops", message)

    def _time_unit_notes(self) -> Iterator[Note]:
        unit = self._unit
        if unit is None:
            return
        # Most rules scale with the data, and then the unit makes no difference.
        scaled = replace(self._rows, values=self._rows.values * _RESCALE)
        matters = not self.setting.in_seconds and self._width_if(lambda: self._width_for(scaled) / _RESCALE)
        if matters or unit.refused:
            ending = "" if matters else ", though the unit makes no difference"
            message = f"{self.tool.label} {unit.remark}{ending}."
            if matters and (self.is_binwidth or (self.tool.number_is_width and not self.setting.rule)):
                message += " For another unit, write it after the width, as in '36 hours'."
            yield Note("tool-unit", message, doubt=bool(matters) and unit.assumed)

    def _weight_notes(self) -> Iterator[Note]:
        tool = self.tool
        if self._rows.weights is None:
            return
        if self._seaborn_ignores_auto(self._rows):
            message = f"With weights, {tool.label} uses {_SEABORN_BINS_WITH_WEIGHTS} bins in place of 'auto'."
            yield Note("weights-ignored", message)
        elif tool.weights == "none":
            message = f"{tool.label} takes no weights, so its plot counts each row once."
            yield Note("weights-ignored", message, doubt=True)
        elif tool.weights == "ignored" and self.setting.rule:
            message = f"{tool.label} ignores the weights when it chooses a width, and counts each row once."
            yield Note("weights-ignored", message, doubt=True)

    def _count_notes(self) -> Iterator[Note]:
        given = self.sample.given.rows
        if given is None or given.counts is None or self.tool.weights == "none":
            return
        width = self._width_if(lambda: self._width_for(self._all_rows.with_counts_as_weights()))
        if width:
            message = (
                "The check assumes that each value was repeated by its count. "
                f"If the counts were passed as weights, {self.tool.label} used {number(width)}."
            )
            yield Note("counts-repeated", message, doubt=True)

    def _numpy_version_notes(self) -> Iterator[Note]:
        rule = self.setting.rule
        if not self.tool.uses_numpy_rules or rule is None or self._seaborn_ignores_auto(self._rows):
            return
        others = []
        for release in RELEASES:
            width = self._in_sample_unit(numpy_width(self._rows, rule, release))
            if width != self.width:
                others.append(f"{number(width)} in {release.label}")
        if others:
            message = (
                f"The width depends on the version of NumPy: it is {number(self.width)} in "
                f"{installed_release().label}, as judged here, but {' and '.join(others)}."
            )
            yield Note("numpy-version", message, doubt=True)


def _seaborn_binwidth(rows: ToolRows, width: float) -> float:
    """seaborn stretches the bins so that a whole number of them spans the range."""
    count = round(min(rows.span / width, 1e300))
    if not count:
        raise DataError("seaborn stops with an error if binwidth is over twice the range of the data.")
    return rows.span / count
