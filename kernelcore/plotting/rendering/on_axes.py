"""Draw a chart into a user's Matplotlib axes, beside whatever is there.

HoloViews takes over the axes that it is given, and draws an asinh axis in transformed units. Here everything
is an ordinary artist in the data's own units, in the user's style.
"""

import re
from itertools import count
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection, PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.transforms import blended_transform_factory

from ..._base.errors import DataError
from ..._base.notes import Note, warn_of
from ..._engine.numerics.scales import Scale
from ..chart import Chart, Mark, Ruler
from ..look import DASHES, MARKERS, POINTS_PER_PIXEL, RECOMMENDED, Look
from ..roles import Role
from ..sizes import LETTER_WIDTH
from .axis_scales import scale_in_use, set_scale, sharing
from .fonts import choose_fonts

_OURS = "kernelcore"  # the gid of a legend or a label that a later call may replace
_COLOURS = (RECOMMENDED.colour, "vermilion", "green", "purple", "orange", "blue", "sky")
_SMALL_AXES = 2.5  # inches high; a judgement
_LEAST_LEGIBLE = 6  # points; a judgement
_SCALE = re.compile(r", (log|asinh) scale$")
_OUT_OF_VIEW = re.compile(r" \([\w,]+ values? beyond the axis\)$")


class _Call(NamedTuple):
    """What a later call needs to know of one that drew on the same axes."""

    x: Ruler
    y: Ruler
    colours: set[str]


# By one of the call's artists, so that clearing the axes forgets it.
_CALLS: WeakKeyDictionary[Any, _Call] = WeakKeyDictionary()


def scales_in_use(axes: Any) -> tuple[Scale | None, Scale | None]:
    """The scales that the two axes must keep. None leaves one to the data."""
    if not isinstance(axes, Axes) or axes.name != "rectilinear":
        raise DataError(
            "ax must be one ordinary Matplotlib Axes, as from plt.subplots(), and not a polar or 3-D one, a "
            f"figure or an array of axes; this is of type {type(axes).__name__}."
        )
    return scale_in_use(axes, "x"), scale_in_use(axes, "y")


def draw_on(axes: Any, chart: Chart, label: str | None, has_groups: bool) -> None:
    """Add the chart's marks, widen the limits to hold them, and label what has no label."""
    earlier = _calls_on(axes)
    _check_units(axes, chart, earlier)
    marks = _in_other_colours(chart.marks, earlier) if has_groups else _as_one_series(chart, label, earlier)
    if not has_groups and any(Role.BAND in mark.roles for mark in marks):  # as groups say it, with no legend
        space = " " if chart.y.label == "density" else "\n"
        chart = chart.with_labels(ylabel=f"{chart.y.label}{space}(shaded: 95% band)")
    red, green, blue, opacity = to_rgba(axes.get_facecolor())
    look = Look(dark=opacity > 0 and red + green + blue < 1.5)
    for side, ruler in (("x", chart.x), ("y", chart.y)):
        set_scale(axes, side, ruler)

    # The limits come from the chart's frame, and not from the outliers and tails that run beyond it.
    before = axes.dataLim.frozen()
    for mark in marks:
        artist = _draw(axes, mark, chart, look)
        if mark.in_legend and mark.label:
            artist.set_label(_new_entry(mark.label, axes.get_legend_handles_labels()[1]))
    axes.dataLim.set_points(before.get_points().copy())
    x, y = (
        axes.convert_xunits(chart.x.values(chart.x.span)),
        axes.convert_yunits(chart.y.values(chart.y.span)),
    )
    axes.update_datalim(np.column_stack([x, y]))
    artist.sticky_edges.x[:], artist.sticky_edges.y[:] = x, y
    axes.autoscale_view()
    _CALLS[artist] = _Call(chart.x, chart.y, {mark.style.colour for mark in marks})

    if chart.y.rows:
        _label_rows(axes, chart.y.rows)
    for side in ("x", "y"):
        _set_label(getattr(axes, f"{side}axis"), [getattr(call, side).label for call in _calls_on(axes)])
    _show_legend(axes, chart, has_groups or label is not None)


def _label_rows(axes: Any, rows: tuple[str, ...]) -> None:
    """Name each group's row, in type small enough for the names not to overlap."""
    room = 72 * axes.bbox.height / axes.figure.dpi / (len(rows) + 1)  # in points
    size = min(FontProperties(size=mpl.rcParams["ytick.labelsize"]).get_size_in_points(), room)
    axes.set_yticks(-np.arange(len(rows)), list(map(_escaped, rows)), fontsize=size)
    if size < _LEAST_LEGIBLE:
        inches = _LEAST_LEGIBLE * (len(rows) + 1) / 72
        message = (
            f"The names of {len(rows)} groups need axes at least {inches:.1f} inches high to be legible."
        )
        warn_of([Note("small-axes", message, doubt=True)])


def _new_entry(label: str, taken: list[str]) -> str:
    """The label as a legend will show it, with a number if it is taken."""
    text = _escaped(f"\u200b{label}" if label.startswith("_") else label)  # which a legend would skip
    return next(each for k in count(1) if (each := f"{text} ({k})" if k > 1 else text) not in taken)


def _calls_on(axes: Any) -> list[_Call]:
    return [call for artist in axes.get_children() if (call := _CALLS.get(artist))]


def _check_units(axes: Any, chart: Chart, earlier: list[_Call]) -> None:
    """Refuse to relabel another call's rows, and warn if its positions or heights are in other units."""
    if any(call.y.rows != chart.y.rows for each in sharing(axes, "y") for call in _calls_on(each)):
        raise DataError(
            "Groups that are drawn in rows need a vertical axis of their own; use other axes, without sharey."
        )
    units = [(call.x.unit, chart.x.unit) for each in sharing(axes, "x") for call in _calls_on(each)]
    units += [(call.y.unit, chart.y.unit) for call in earlier]
    units += [("shares", "densities") for call in earlier if _has_bars(call.y) != _has_bars(chart.y)]
    for one, other in [pair for pair in units if pair[0] != pair[1]][:1]:
        message = (
            f"These plots have different units ({one or 'plain numbers'}, and {other or 'plain numbers'}), "
            "so one axis for both misleads. Give each its own axes, or draw them together with by=."
        )
        warn_of([Note("mixed-units", message, doubt=True)])


def _has_bars(heights: Ruler) -> bool:
    return heights.label.startswith("share")


def _in_other_colours(marks: tuple[Mark, ...], earlier: list[_Call]) -> list[Mark]:
    """The marks of groups, in colours that no earlier call has, as far as there are any left."""
    used = {colour for call in earlier for colour in call.colours}
    own = list(dict.fromkeys(mark.style.colour for mark in marks))
    clashing = [colour for colour in own if colour in used and colour in _COLOURS]
    spare = dict(zip(clashing, (each for each in _COLOURS if each not in {*used, *own}), strict=False))
    return [_in_colour(mark, spare.get(mark.style.colour, mark.style.colour)) for mark in marks]


def _as_one_series(chart: Chart, label: str | None, earlier: list[_Call]) -> list[Mark]:
    """The marks of one estimate under its name. If it is one of several, all are in a colour of its own."""
    used = {colour for call in earlier for colour in call.colours}
    colour = next((each for each in _COLOURS if each not in used), _COLOURS[len(earlier) % len(_COLOURS)])
    name = (chart.x.column or "estimate") if label is None else str(label)
    is_one_of_several, marks = bool(earlier) or label is not None, []
    for mark in chart.marks:
        if Role.RECOMMENDED in mark.roles:
            mark = mark._replace(label=name)
        elif mark.kind == "rectangles" and Role.TAIL not in mark.roles:
            # A later call's bars are narrower, so that those behind them still show.
            middles = mark.x.mean(axis=1, keepdims=True)
            narrower = middles + (mark.x - middles) / (len(earlier) + 1)
            mark = mark._replace(x=narrower, label=name, in_legend=True)
        elif Role.HISTOGRAM in mark.roles or Role.BAND in mark.roles:
            mark = mark._replace(in_legend=False)
        elif is_one_of_several and chart.name == "contours":  # a key to every shade would fill the frame
            shares = [each.label.split()[0] for each in chart.marks if each.kind == "shapes"]
            mark = mark._replace(
                label=f"{name} ({shares[0]} to {shares[-1]})", in_legend=mark is chart.marks[0]
            )
        marks.append(_in_colour(mark, colour) if is_one_of_several else mark)
    return marks


def _in_colour(mark: Mark, colour: str) -> Mark:
    return mark._replace(style=mark.style._replace(colour=colour))


def _draw(axes: Any, mark: Mark, chart: Chart, look: Look) -> Any:
    """Add one mark, and give the artist that stands for it in a legend. The colour cycle is left alone."""
    style, width = mark.style, mark.style.width * POINTS_PER_PIXEL
    paint: dict[str, Any] = {"color": look.colour(style.colour), "alpha": style.alpha}
    if Role.RUG in mark.roles:
        mark = mark._replace(y=np.maximum(mark.y, chart.y.span[0]))
    x, y = axes.convert_xunits(chart.x.values(mark.x)), axes.convert_yunits(chart.y.values(mark.y))
    if mark.kind in ("curves", "points") and not (
        Role.TOP_EDGE in mark.roles or Role.RIGHT_EDGE in mark.roles
    ):
        x, y = chart.x.values(mark.x), chart.y.values(mark.y)  # dates stay dates
    match mark.kind:
        case "bands":
            return axes.fill_between(x, mark.base, y, linewidth=0, **paint)
        case "shapes":
            return axes.fill(x, y, linewidth=0, **paint)[0]
        case "rectangles":
            corners = np.stack([x[:, [0, 1, 1, 0]], y[:, [0, 0, 1, 1]]], axis=-1)
            return axes.add_collection(PolyCollection(list(corners), linewidth=0, **paint))
        case "points":
            return axes.scatter(x, y, s=width**2, marker=MARKERS[style.dash], linewidth=0, **paint)
        case "dots":
            placing = {"offsets": np.column_stack([x, y]), "offset_transform": axes.transData}
            dots = EllipseCollection(
                mark.diameter, mark.diameter, 0, units="y", linewidth=0, **placing, **paint
            )
            return axes.add_collection(dots)
        case "texts":
            return _draw_words_of_tail(axes, mark, chart, (x[0], y[0]), paint)
    # A marginal density stays at the edge of the frame, whatever the limits become.
    across, up = axes.transData, axes.transData
    if Role.TOP_EDGE in mark.roles:
        y, up = _share_of_frame(chart.y, mark.y), axes.transAxes
    if Role.RIGHT_EDGE in mark.roles:
        x, across = _share_of_frame(chart.x, mark.x), axes.transAxes
    line = Line2D(x, y, linewidth=width, marker="", solid_capstyle="butt", **paint)
    line.set(linestyle=DASHES[style.dash], transform=blended_transform_factory(across, up))
    return axes.add_line(line)


def _share_of_frame(ruler: Ruler, positions: Any) -> Any:
    along = np.log if ruler.log else np.asarray
    start, end = along(ruler.span)
    return (along(positions) - start) / (end - start)


def _draw_words_of_tail(axes: Any, mark: Mark, chart: Chart, at: tuple[float, float], paint: Any) -> Any:
    """The words, turned upright if their block is too narrow."""
    (words,), centre = mark.texts, _share_of_frame(chart.x, mark.x)[0]
    text = axes.text(*at, _escaped(words), ha="center", va="center", size="small", clip_on=True, **paint)
    room = 2 * min(centre, 1 - centre) * 72 * axes.bbox.width / axes.figure.dpi
    if LETTER_WIDTH * text.get_fontsize() * max(map(len, words.split("\n"))) > room:
        text.set(text=_escaped(words.replace("\n", " ")), rotation=90)
    return text


def _set_label(axis: Any, labels: list[str]) -> None:
    """Label an axis with what each call put on it, unless the user has labelled it."""
    if axis.label.get_text() and axis.label.get_gid() != f"{_OURS} {axis.label.get_text()}":
        return
    text = labels[0]
    if len(labels) > 1:  # the limits have changed, so the counts of values out of view no longer hold
        *others, last = dict.fromkeys(_OUT_OF_VIEW.sub("", each) for each in labels)
        text = "; ".join([*(_SCALE.sub("", each) for each in others), last])
        text += " (outliers may be beyond the axis)" * any(map(_OUT_OF_VIEW.search, labels))
    axis.set_label_text(_escaped(text)).set_gid(f"{_OURS} {_escaped(text)}")
    choose_fonts(axis)


def _show_legend(axes: Any, chart: Chart, is_wanted: bool) -> None:
    """A legend of all that has a label, unless the user has made one."""
    legend, (_, labels) = axes.get_legend(), axes.get_legend_handles_labels()
    if (legend is not None and legend.get_gid() != _OURS) or len(labels) < (1 if is_wanted else 2):
        return
    # It keeps clear of any marginal densities, and is compact, since it must lie inside the frame.
    corner = [1 if r.ticks_end is None else _share_of_frame(r, r.ticks_end) for r in (chart.x, chart.y)]
    size = "small" if axes.bbox.height > _SMALL_AXES * axes.figure.dpi else "x-small"
    spacing = {"handlelength": 1.3, "handletextpad": 0.5, "labelspacing": 0.25}
    legend = axes.legend(fontsize=size, bbox_to_anchor=(0, 0, *corner), **spacing)
    legend.set_gid(_OURS)
    choose_fonts(legend)


def _escaped(text: str) -> str:
    """Text that Matplotlib will show as it is, and not read as a formula."""
    if mpl.rcParams["text.usetex"]:
        return re.sub(
            r"[\\^~]|([$%&#_{}])", lambda m: rf"\{m[1]}" if m[1] else rf"\char{ord(m[0])}{{}}", text
        )
    return text.replace("$", r"\$") if mpl.rcParams["text.parse_math"] else text
