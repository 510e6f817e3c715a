"""A HoloViews object as an SVG, PDF or PNG file, drawn by Matplotlib at an exact size."""

import io
import math
import re
import warnings
from typing import Any

import holoviews as hv
import matplotlib as mpl
from matplotlib import pyplot, style
from matplotlib.figure import Figure
from matplotlib.ticker import AutoLocator, FixedLocator
from matplotlib.transforms import ScaledTranslation

from ..._base.errors import DataError
from ..._base.notes import Note
from ..chart import Chart
from ..look import Look
from ..roles import Role
from ..sizes import DPI, LETTER_WIDTH, Size
from ..titles import PANEL_TITLE_SIZE, wrapped
from .common import escape_braces
from .elements import DRAWING_LOCK, load_backend, to_holoviews
from .fonts import DEFAULT_FONT, choose_fonts
from .for_matplotlib import escape_mathtext

_ONE_PANEL = (hv.Element, hv.Overlay, hv.NdOverlay)
# Without a date in it, the same figure is always the same file.
_METADATA: dict[str, dict[str, Any]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}


def render_chart(
    chart: Chart, file_format: str, size: Size, dpi: int = DPI
) -> tuple[bytes, tuple[Note, ...]]:
    """The bytes of a chart's image file, and a note if some of its letters could not be drawn."""
    if not chart.panel_names:
        return render_plot(to_holoviews(chart, backends=["matplotlib"]), file_format, size, dpi)
    panels = to_holoviews(chart.with_labels(xlabel="", ylabel=""), backends=["matplotlib"])
    return render_plot(panels, file_format, size, dpi, shared_labels=chart)


def render_plot(
    plot: Any, file_format: str, size: Size, dpi: int = DPI, shared_labels: Chart | None = None
) -> tuple[bytes, tuple[Note, ...]]:
    """Like `render_chart`, for a HoloViews object. A chart may give ``shared_labels`` to a layout."""
    content = io.BytesIO()
    # Our colours and our escaped dollar signs assume Matplotlib's defaults, whatever style the user has set.
    settings = _rc_params(size)
    with DRAWING_LOCK, style.context("default"), mpl.rc_context(settings), warnings.catch_warnings():
        warnings.filterwarnings("ignore", r"Glyph \d+ .* missing from", UserWarning)  # a note says it once
        figure = _figure_of(plot, size)
        if shared_labels is not None:
            _add_shared_labels(figure, shared_labels, size.font)
        if len(figure.axes) > 1:
            _merge_heights_labels(figure, size.font)
            _wrap_titles(figure, size.font)
        missing = choose_fonts(figure)
        figure.savefig(content, format=file_format, dpi=dpi, metadata=_METADATA[file_format])
    if not missing or file_format == "svg":
        return content.getvalue(), ()
    message = f"No font here has the letters {missing[:20]}, so PDF and PNG show boxes. Save as SVG instead."
    return content.getvalue(), (Note("missing-letters", message, doubt=True),)


def with_labels(plot: Any, title: str | None, xlabel: str | None, ylabel: str | None) -> Any:
    """A copy of a HoloViews object with this title and these axis labels. None keeps the present text."""
    given = {"title": title, "xlabel": xlabel, "ylabel": ylabel}
    texts = {name: escape_mathtext(str(text)) for name, text in given.items() if text is not None}
    if not texts:
        return plot
    if not isinstance(plot, _ONE_PANEL):
        raise DataError("A layout cannot take a title or axis labels; set them on its plots with .opts.")
    if "title" in texts:
        texts["title"] = escape_braces(texts["title"])
    if isinstance(plot, hv.BoxWhisker):  # its axes are inverted
        swapped = {"xlabel": "ylabel", "ylabel": "xlabel", "title": "title"}
        texts = {swapped[name]: text for name, text in texts.items()}
    with DRAWING_LOCK:
        load_backend("matplotlib")
        return plot.opts(**texts, backend="matplotlib", clone=True)


def rows_in(plot: Any) -> tuple[int, int]:
    """How many named rows a HoloViews object has, and how many rows of panels."""
    if isinstance(plot, hv.Layout):
        return 0, plot.shape[0]
    with DRAWING_LOCK:
        load_backend("matplotlib")
        elements = plot.traverse(specs=[hv.Element]) if isinstance(plot, _ONE_PANEL) else []
        ticks = elements[0].opts.get(backend="matplotlib").kwargs.get("yticks") if elements else None
    return len(ticks) if isinstance(ticks, list) else 0, 0


def _rc_params(size: Size) -> Any:
    look = Look()
    return {
        "font.family": "sans-serif",
        "font.sans-serif": [DEFAULT_FONT, "Verdana", "Arial"],
        "font.size": size.font,
        "axes.titlesize": 1.15 * size.font,
        "axes.labelsize": size.font,
        "axes.edgecolor": look.colour("grey"),
        "axes.linewidth": 0.6,
        "axes.formatter.useoffset": True,
        "axes.formatter.limits": (-5, 7),
        "timezone": "UTC",  # a style does not reset it
        # Text stays text, which journals ask for and a drawing program can edit.
        "svg.fonttype": "none",
        "pdf.fonttype": 42,
        "svg.hashsalt": "kernelcore",
    }


def _figure_of(plot: Any, size: Size) -> Figure:
    """Draw on a bare `Figure`, without pyplot, so that no window opens and any thread may draw."""
    is_layout = isinstance(plot, hv.Layout)
    panels = list(plot) if is_layout else [plot]
    rows, columns = plot.shape if is_layout else (1, 1)
    figure = Figure(figsize=size, layout="constrained", facecolor="white")
    load_backend("matplotlib")
    was_interactive = mpl.is_interactive()
    for number, panel in enumerate(panels, 1):
        if not isinstance(panel, _ONE_PANEL):
            raise DataError(f"A {type(panel).__name__} cannot be saved; give a result, or a plot of one.")
        axes = figure.add_subplot(rows, columns, number)
        hv.Store.renderers["matplotlib"].get_plot(panel, fig=figure, axis=axes)
        _style_axes(axes, Size(size.width / columns, size.height / rows), size.font)
    if was_interactive and not mpl.is_interactive():  # HoloViews turns this off
        pyplot.ion()
    return figure


def _add_shared_labels(figure: Figure, chart: Chart, font: float) -> None:
    texts = [
        (figure.suptitle, chart.title, 1.3),
        (figure.supxlabel, chart.x.label, 1),
        (figure.supylabel, chart.y.label, 1),
    ]
    for write, text, factor in texts:
        if text:
            write(escape_mathtext(text), fontsize=factor * font)
    for index, axes in enumerate(figure.axes):  # the panels share their heights, so each row shows them once
        axes.tick_params(labelleft=index % chart.panel_columns == 0)


def _merge_heights_labels(figure: Figure, font: float) -> None:
    """Write a label that several rows have in common once, since it may be longer than a row is high."""
    firsts: list[Any] = [axes for axes in figure.axes if axes.get_ylabel()]
    is_one_column = all(axes.get_subplotspec().is_first_col() for axes in firsts)
    if len(firsts) > 1 and is_one_column and len({axes.get_ylabel() for axes in firsts}) == 1:
        figure.supylabel(firsts[0].get_ylabel(), fontsize=font)
        for axes in firsts:
            axes.set_ylabel("")


def _wrap_titles(figure: Figure, font: float) -> None:
    """Fit each title over its own panel. Matplotlib wraps only at the edge of the whole figure."""
    for axes in figure.axes:
        axes.title.set(fontsize=PANEL_TITLE_SIZE * font, wrap=False)
    figure.draw_without_rendering()
    for axes in figure.axes:
        title, points = axes.get_title(), 72 * axes.bbox.width / figure.dpi
        ems = points / (PANEL_TITLE_SIZE * font) - 0.5  # taller titles can change the ticks, and so the width
        if not re.search(r"(?<!\\)\$", title):  # a formula, set with .opts, cannot be broken
            axes.title.set_text(escape_mathtext(wrapped(title.replace(r"\$", "$"), ems)))


def _style_axes(axes: Any, panel_size: Size, font: float) -> None:
    axes.set_aspect("auto" if axes.axison else "equal")  # only a polar view has no axes
    axes.minorticks_off()
    axes.spines[["top", "right"]].set_visible(False)
    axes.tick_params(labelsize=0.9 * font, width=0.6, length=3, color=Look().colour("grey"))
    axes.title.set(fontsize=1.15 * font, wrap=True)
    for axis in (axes.xaxis, axes.yaxis):
        axis.label.set(fontsize=font, wrap=axis is axes.xaxis)
    _thin_ticks(axes, 0.75 * panel_size.width * 72 / (0.9 * font))
    _fit_texts_of_tails(axes, 0.75 * panel_size.width * 72 / font)
    if axes.get_legend() is not None:
        _move_legend_below(axes, panel_size, font)


def _fit_texts_of_tails(axes: Any, length: float) -> None:
    """Turn a tail's words upright if its block is too narrow. The axis's ``length`` is in ems."""
    to_share = axes.transData + axes.transAxes.inverted()
    for text in axes.texts:
        if text.get_label() == Role.TAIL:
            centre, lines = to_share.transform(text.get_unitless_position())[0], text.get_text().split("\n")
            if LETTER_WIDTH * max(map(len, lines)) > 2 * min(centre, 1 - centre) * length:
                text.set(text=" ".join(lines), rotation=90, fontsize="small")


def _thin_ticks(axes: Any, length: float) -> None:
    """Drop horizontal ticks whose labels would collide. The axis's ``length`` is in ems of the labels."""
    locator = axes.xaxis.get_major_locator()
    positions = locator()
    labels = axes.xaxis.get_major_formatter().format_ticks(positions)
    widths = [0.62 * max(map(len, label.split("\n"))) + 0.8 for label in labels]  # about 0.62 em a digit
    if isinstance(locator, AutoLocator):  # it assumes that labels are short
        locator.set_params(nbins=min(max(int(length / max(widths)), 2), 9))
    elif isinstance(locator, FixedLocator):
        start, end, *on_axis = axes.xaxis.get_transform().transform([*axes.get_xlim(), *positions]).ravel()
        kept: list[int] = []
        for index in reversed(range(len(positions))):  # the last label may hold the year of the others
            share = abs((on_axis[kept[-1]] - on_axis[index]) / (end - start)) if kept else math.inf
            if not kept or length * share >= (widths[index] + widths[kept[-1]]) / 2:
                kept.append(index)
        limits = axes.get_xlim()
        axes.set_xticks([positions[index] for index in kept], [labels[index] for index in kept])
        axes.set_xlim(limits)


def _move_legend_below(axes: Any, panel_size: Size, font: float) -> None:
    """Move the legend under the axes, where it covers no data, in as many columns as fit."""
    legend = axes.get_legend()
    labels = [text.get_text() for text in legend.get_texts()]
    if not legend.get_visible() or not labels:
        return
    offset = 3.15 * font / 72 if axes.axison else 0  # inches past the ticks and a one-line label
    is_long = LETTER_WIDTH * len(axes.get_xlabel()) * font / 72 > 0.6 * panel_size.width
    if is_long or any("\n" in tick.get_text() for tick in axes.get_xticklabels()):
        legend.set_visible(False)
        axes.figure.draw_without_rendering()
        offset = (axes.bbox.y0 - axes.xaxis.label.get_window_extent().y0) / axes.figure.dpi
    below = axes.transAxes + ScaledTranslation(0, -offset, axes.figure.dpi_scale_trans)
    axes.legend(
        legend.legend_handles,
        labels,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        bbox_transform=below,
        ncols=panel_size.legend_columns(labels, font),
        frameon=False,
        fontsize=0.9 * font,
        columnspacing=1.2,
        handletextpad=0.5,
    )
