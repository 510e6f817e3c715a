"""Write a figure to a file."""

import os
from pathlib import Path
from typing import Any

from .._base.arguments import Unchosen, whole_number
from .._base.errors import DataError
from .._base.notes import warn_of
from .._base.results import Result
from .sizes import DPI, FORMATS, Size, page_size

_PAGE = Unchosen("16 x 10 cm")


def save(
    plot: Any,
    path: str | os.PathLike[str],
    *,
    size: str = _PAGE,
    title: str | None = None,
    xlabel: str | None = None,
    ylabel: str | None = None,
    dpi: int = DPI,
) -> None:
    """Write a figure for print, at an exact size. In SVG and PDF its text stays text.

    The file is the same whatever Matplotlib style or ``rcParams`` are in force, and it changes none of them.

    Parameters
    ----------
    plot : result or HoloViews object
        A result such as an `Estimate`, or what its ``plot()`` gives, or an overlay or a layout of those.
        Texts, limits, colours and line styles that were set with ``.opts`` are kept.
    path : str or Path
        The file to write. Its ending, ".svg", ".pdf" or ".png", chooses the format.
    size : str
        The width and the height, with the unit "cm", "mm" or "in". The text's size follows from it.
        If none is given, a figure of many groups is made taller.
    title, xlabel, ylabel : str, optional
        Replace the plot's own. They are plain text, so ``$`` starts no formula. A layout cannot take them.
    dpi : int
        The resolution of a PNG, in pixels per inch.

    Raises
    ------
    DataError
        If the ending, the size or the plot cannot be used.

    Examples
    --------
    >>> import kernelcore as kc
    >>> rivers = kc.estimate(kc.load_example("rivers"))
    >>> kc.plotting.save(rivers, "rivers.pdf", size="85 x 60 mm", xlabel="Length (miles)")
    """
    file_format, paper_size = format_of(path), Size.of(size)
    resolution = whole_number(dpi, "dpi", 30, 1200)
    from .rendering.paper import render_plot, rows_in, with_labels
    from .rendering.user_options import with_screen_options

    drawn = plot.plot() if isinstance(plot, Result) else with_screen_options(plot)
    if size is _PAGE:
        paper_size = Size.of(page_size(*rows_in(drawn)))
    content, notes = render_plot(
        with_labels(drawn, title, xlabel, ylabel), file_format, paper_size, resolution
    )
    Path(path).write_bytes(content)
    warn_of(notes)


def format_of(path: str | os.PathLike[str], known: tuple[str, ...] = FORMATS) -> str:
    """The file format that a name's extension stands for. It must be one of the ``known``."""
    ending = Path(path).suffix.lower().removeprefix(".")
    if ending not in known:
        endings = ", ".join(f".{name}" for name in known)
        raise DataError(f"The file's name must end in one of {endings}, which {Path(path).name!r} does not.")
    return ending
