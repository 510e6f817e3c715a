"""A chart's rulers as the scales and ticks of a user's Matplotlib axes, in the data's own units."""

from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib import dates, scale, ticker

from ..._engine.numerics.scales import LINEAR, LOG, Scale
from ..chart import Ruler
from ..ticks import print_ticks, tick_label

_DIGIT_WIDTH, _GAP = 0.62, 0.8  # in ems, as on paper
_EMS_PER_TICK = {"x": 3, "y": 2}  # as Matplotlib's `get_tick_space` counts them


class _Transform(scale.FuncTransform):
    """Matplotlib's form of a `Scale`, from which a later call can read that back."""

    def __init__(self, of: Scale) -> None:
        super().__init__(of.forward, of.inverse)  # type: ignore[arg-type]
        self.of = of


class _MatplotlibScale(scale.FuncScale):
    def __init__(self, axis: Any, of: Scale) -> None:
        super().__init__(axis, (of.forward, of.inverse))  # type: ignore[arg-type]
        self._of = _Transform(of)

    def get_transform(self) -> _Transform:
        return self._of


def sharing(axes: Any, side: str) -> list[Any]:
    """These axes, and any others that share their "x" or "y" axis."""
    return list(getattr(axes, f"get_shared_{side}_axes")().get_siblings(axes))


def scale_in_use(axes: Any, side: str) -> Scale | None:
    """The scale that an axis must keep, or None if nothing depends on it yet.

    On a scale that we lack, such as symlog, the figure is that for a linear axis.
    """
    axis = getattr(axes, f"{side}axis")
    if isinstance(transform := axis.get_transform(), _Transform):
        return transform.of
    if axis.get_scale() != "linear":
        return LOG if axis.get_scale() == "log" else LINEAR
    has_limits = not getattr(axes, f"get_autoscale{side}_on")()
    ranges = (getattr(each.dataLim, f"interval{side}") for each in sharing(axes, side))
    return LINEAR if has_limits or any(low < high for low, high in ranges) else None


def set_scale(axes: Any, side: str, ruler: Ruler) -> None:
    """Give an axis the ruler's scale and ticks. It keeps any that the user chose."""
    axis = getattr(axes, f"{side}axis")
    has_own_ticks = isinstance(axis.get_major_locator(), ticker.FixedLocator) or not (
        axis.isDefault_majloc and axis.isDefault_majfmt
    )
    is_free = axis.get_scale() == "linear"
    if is_free and (ruler.log or not ruler.scale.is_linear):
        ticks = axis.get_major_locator(), axis.get_major_formatter()
        getattr(axes, f"set_{side}scale")("log" if ruler.log else _MatplotlibScale(axis, ruler.scale))
        axis.set_minor_locator(ticker.NullLocator())
        if has_own_ticks:
            axis.set(major_locator=ticks[0], major_formatter=ticks[1])
    if ruler.dates:
        axis.update_units(ruler.plottable(ruler.span))
    if has_own_ticks or not is_free:
        if isinstance(locator := axis.get_major_locator(), _Ticks) and not ruler.integer_ticks:
            locator.ruler = replace(locator.ruler, integer_ticks=False)
    elif ruler.dates:
        zone = axis.get_units()
        calendar = dates.AutoDateLocator(zone, minticks=3, maxticks=7)
        axis.set(major_locator=calendar, major_formatter=dates.ConciseDateFormatter(calendar, zone))
    elif not ruler.rows and print_ticks(ruler) is not None:
        ours = _Ticks(ruler)
        axis.set(major_locator=ours, major_formatter=ticker.FuncFormatter(ours.label_of))


class _Ticks(ticker.Locator):
    """A ruler's ticks for whatever range is in view, without labels that would collide."""

    def __init__(self, ruler: Ruler) -> None:
        self.ruler = ruler
        self._labels: dict[float, str] = dict(ruler.named_ticks)

    def label_of(self, value: float, position: int | None = None) -> str:
        return self._labels.get(value) or tick_label(value)

    def nonsingular(self, v0: float, v1: float) -> tuple[float, float]:
        default = ticker.LogLocator() if self.ruler.log else ticker.AutoLocator()
        default.set_axis(self.axis)
        return default.nonsingular(v0, v1)

    def __call__(self) -> list[float]:
        axis: Any = self.axis
        return self.tick_values(*sorted(axis.get_view_interval()))

    def tick_values(self, vmin: float, vmax: float) -> list[float]:
        axis: Any = self.axis
        ruler, transform = self.ruler, axis.get_transform().transform
        start, end = transform(np.array([vmin, vmax])).tolist()
        ticked = end
        if ruler.ticks_end is not None:  # the same share of the frame is left to a marginal density
            first, stop, last = transform(ruler.values([ruler.span[0], ruler.ticks_end, ruler.span[1]]))
            ticked = start + (end - start) * (stop - first) / (last - first)
        ends = ruler.scale.forward(axis.get_transform().inverted().transform(np.array([ticked])))
        span = ruler.scale.forward(np.array([vmin, vmax])).tolist()
        ticks = print_ticks(replace(ruler, span=tuple(span), ticks_end=ruler.ticks_end and float(ends[0])))
        if not ticks or len(ticks) < 2:  # as after a zoom to between two whole numbers
            return [float(each) for each in ticker.MaxNLocator(5, steps=[1, 2, 5]).tick_values(vmin, vmax)]
        values = ruler.values([position for position, _ in ticks])
        if not ruler.scale.is_linear:  # undo the rounding error of transforming there and back
            values = np.array([float(label.replace(",", "").replace("−", "-")) for _, label in ticks])
        labels = [label for _, label in ticks]
        self._labels.update(zip(values.tolist(), labels, strict=True))
        ems = (
            transform(values) * _EMS_PER_TICK[axis.axis_name] * (axis.get_tick_space() + 0.5) / (end - start)
        )
        sizes = np.array(
            [_GAP + (_DIGIT_WIDTH * len(each) if axis.axis_name == "x" else 1) for each in labels]
        )
        for step in range(1, len(values) + 1):
            if np.all(np.diff(ems[::step]) >= (sizes[::step][1:] + sizes[::step][:-1]) / 2):
                break
        return list(values[::step].tolist())
