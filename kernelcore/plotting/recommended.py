"""`plot`: from a caller's columns to the figure that the app would show."""

from typing import Any


def plot(
    x: Any,
    y: Any = None,
    *,
    by: Any = None,
    ax: Any = None,
    label: str | None = None,
    weights: Any = None,
    counts: Any = None,
    period: Any = None,
) -> Any:
    """Draw the recommended estimate of one variable, of groups, or of two variables, as the app would.

    An axis is logarithmic or asinh if a linear one would crowd the data into a corner. Heights are then
    densities on that scale, so that areas are still shares of the data.

    Parameters
    ----------
    x : array_like, Sample, DataFrame or dict
        A column of numbers, dates or durations, or a table with one such column for each group. A `Sample`,
        which may have censored values or clusters, is drawn alone.
    y : array_like, optional
        A second variable. The figure then shows the densest regions of the pairs.
    by : array_like, optional
        Each row's group.
    ax : matplotlib.axes.Axes, optional
        Axes to draw into, in the data's own units. An axis that is already in use keeps its scale, and
        any limits, ticks and label that you gave it.
    label : str, optional
        The name in the legend, if there are no groups.
    weights, counts : array_like, optional
        A sampling weight for each row, or how often it occurred.
    period : float, str or timedelta, optional
        The period of x, if it is circular, as for `Sample`.

    Returns
    -------
    HoloViews object or Axes
        ``ax`` if it was given. Otherwise a plot that Jupyter shows, and `kernelcore.plotting.save` writes.

    Raises
    ------
    DataError
        If the data or an argument cannot be used.

    See Also
    --------
    estimate, by_group, estimate_2d : The numbers behind the figures, with more settings.

    Examples
    --------
    >>> import kernelcore as kc
    >>> kc.plotting.save(kc.plot(kc.load_example("rivers")), "rivers.png")
    >>> from matplotlib.figure import Figure
    >>> left, right = Figure().subplots(1, 2)
    >>> kc.plot(kc.load_example("rivers"), ax=left).get_xscale()
    'log'
    >>> penguins = kc.load_example("penguins")
    >>> kc.plot(penguins["flipper_length_mm"], by=penguins["species"], ax=right).get_xlabel()
    'flipper_length_mm'
    """
    # The figures and the plotting libraries are slow to import.
    from .figures.of_columns import Columns, chart_of

    columns = Columns(x, y, by, weights, counts, period).checked(label)
    if ax is None:
        from .rendering.elements import show_in_notebook, to_holoviews

        chart = chart_of(columns, label)
        show_in_notebook()
        return to_holoviews(chart)
    from .rendering.on_axes import draw_on, scales_in_use

    draw_on(ax, chart_of(columns, None, scales_in_use(ax)), label, columns.has_groups)
    return ax
