"""Every column of a table at a glance."""

import os
import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .._base.errors import DataError, KernelcoreWarning
from .._base.notes import Note, warn_of
from .._base.results import Result

# The other modules here load pandas, so they are imported on first use.
if TYPE_CHECKING:
    import pandas as pd

    from .summary import ColumnSummary


@dataclass(frozen=True, eq=False)
class Overview(Result):
    """What `overview` found in each column. ``str()`` lists it, and Jupyter shows the thumbnails.

    Attributes
    ----------
    table : DataFrame
        A row for each column, indexed by its label. Those with several modes come first, then the other
        flagged ones, and last those that are not drawn. ``n`` counts the values used. ``likely`` and
        ``supported`` count modes as `Modes` does. ``flags`` is a tuple that may hold "heaped", "capped",
        "skewed", "series" and "misleading", and ``details`` says in words what was found. ``scale`` is that
        of the thumbnail's axis, ``discrete`` says whether it has bars in place of a curve, and ``doubts``
        holds any notes that put it in doubt. A column that is not drawn has a ``reason``, and no counts.
    notes : tuple of Note
        The doubts on how a file was read that bear on all its columns.

    Examples
    --------
    >>> import kernelcore as kc
    >>> table = kc.overview(kc.load_example("faithful_272")).table
    >>> table["likely"].to_dict()
    {'eruptions_min': 2, 'waiting_min': 2}
    """

    table: "pd.DataFrame" = field(repr=False)
    notes: tuple[Note, ...] = field(repr=False)
    _name: str = field(repr=False)
    _columns: tuple["ColumnSummary", ...] = field(repr=False)

    def __repr__(self) -> str:
        from .wording import headline

        return f"Overview({headline(self._columns).removesuffix('.')})"

    def __str__(self) -> str:
        from .wording import as_text

        return as_text(self._columns, self.notes)

    def _repr_html_(self) -> str:
        from .page import notebook_html

        return notebook_html(self._columns, self.notes)

    def to_html(self, path: str | os.PathLike[str] | None = None) -> str:
        """The overview as one page, which opens offline and runs no script.

        Parameters
        ----------
        path : str or Path, optional
            A file to write the page to.

        Returns
        -------
        str
            The page.
        """
        from .page import page_html

        page = page_html(self._name, self._columns, self.notes)
        if path is not None:
            Path(path).write_text(page, encoding="utf-8", errors="replace")
        return page

    def plot(self, columns: Iterable[Any] | None = None) -> Any:
        """Draw a grid of thumbnails, each on its own axes.

        Parameters
        ----------
        columns : list, optional
            The labels of the columns to draw. The default is the first 48 of the ``table``, with a warning
            if there are more.

        Returns
        -------
        HoloViews object

        Raises
        ------
        DataError
            If a column is unknown or cannot be drawn, or there is none to draw.
        """
        from .grid import grid_of

        return grid_of(self._columns, columns)


def overview(table: Any, *, progress: Callable[[int, int], object] | None = None) -> Overview:
    """Look at every column of a table: its recommended curve, its modes, and what is awkward about it.

    Each column gets the answers of `estimate` and `find_modes`. Each is tested by itself, so among many
    columns some "likely" modes are chance. A column of text, IDs or one value is listed with that reason.

    Parameters
    ----------
    table : DataFrame, Table, dict or array
        A pandas, Polars or Arrow table, the result of `read_table`, a dict of columns, or an array with two
        dimensions or named fields. A dict may hold a `Sample`, to give weights, clusters or a period.
    progress : callable, optional
        Called after each column, with the number done and the number in all. It may raise to stop the work.

    Returns
    -------
    Overview
        Its ``table`` has a row for each column. A doubt on one column is listed there, and issues no warning.

    Raises
    ------
    DataError
        If this is not a table, or has no columns.

    Examples
    --------
    >>> import kernelcore as kc
    >>> penguins = kc.overview(kc.load_example("penguins"))
    >>> penguins.table.index[0], penguins.table.loc["species", "reason"]
    ('flipper_length_mm', 'Text, not numbers.')
    >>> page = penguins.to_html("penguins.html")
    """
    from .sources import source_for
    from .summary import frame_of, in_order

    if progress is not None and not callable(progress):
        raise DataError("progress must be a function of the number of columns done and the number in all.")
    source, columns = source_for(table), []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", KernelcoreWarning)  # each is among its column's doubts
        for task in source.tasks:
            columns.append(task())
            if progress:
                progress(len(columns), len(source.tasks))
    warn_of(source.notes)
    columns = in_order(columns)
    return Overview(frame_of(columns, source.labels), source.notes, source.name, tuple(columns))
