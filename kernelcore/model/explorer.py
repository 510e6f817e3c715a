"""The public `Explorer`: parameters to set, over the `Results` that follow from them."""

import importlib
import math
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

import param

from .._base.app_loader import app_module
from .._base.arrays import Floats
from .._base.errors import NoAnswer
from .._engine.numerics.kernels import KERNELS
from ..diagnosis import Diagnosis
from ..estimates.periodogram import Periodogram
from ..selectors import SELECTORS, Selection
from ..selectors.chiu import DEFAULT_C
from .dataset import dataset_of
from .recipe import Recipe
from .results import DEFAULT_SELECTORS, Results

if TYPE_CHECKING:
    import pandas as pd

_POSITIVE: dict[str, Any] = {"bounds": (0, math.inf), "inclusive_bounds": (False, False)}


class Explorer(param.Parameterized):
    """One sample under study. Set a parameter, and only what depends on it is computed again.

    Parameters
    ----------
    data : Sample or array-like, optional
        The values. By default, 107 eruptions of Old Faithful.
    kernel : str, default "gaussian"
        The kernel's name, as for `kernelcore.density`.
    h : float, optional
        Your bandwidth, as the kernel's standard deviation. It starts at the best single one, and
        stays as it is when the data change.
    c : float, default 3
        Chiu's selectors cut the periodogram off at the frequency Λ where it first falls to c/n.
    cutoff : float, optional
        Λ set by hand, in place of the one that ``c`` gives.
    methods : list of str, default ["auto", "ucv", "bcv", "stabilized"]
        The selectors that `plots` draws.

    References
    ----------
    Chiu, S.-T. (1991). Bandwidth selection for kernel density estimation. *Annals of Statistics*
    19, 1883–1905.

    Examples
    --------
    >>> from kernelcore import load_example
    >>> explorer = Explorer(load_example("old_faithful_107"))
    >>> explorer.diagnosis().verdict
    'reasonable'
    >>> explorer.h = 0.05
    >>> explorer.diagnosis().verdict
    'undersmoothed'
    """

    data = param.Parameter(doc="A Sample, or anything that can become one.")
    kernel = param.Selector(default="gaussian", objects=list(KERNELS), doc="The kernel's name.")
    h = param.Number(1.0, **_POSITIVE, label="Bandwidth h", doc="The user's bandwidth.")
    c = param.Number(
        DEFAULT_C, bounds=(0, 100), inclusive_bounds=(False, True), doc="Sets the threshold c/n."
    )
    cutoff = param.Number(None, **_POSITIVE, doc="Λ set by hand.")
    methods = param.ListSelector(
        default=list(DEFAULT_SELECTORS), objects=list(SELECTORS), doc="Selectors shown."
    )

    def __init__(self, data: Any = None, **parameters: Any) -> None:
        self._latest: Results | None = None
        self._latest_data: Any = None
        super().__init__(data=Recipe() if data is None else data, **parameters)
        if "h" not in parameters:
            self.h = self._results().of_sample.best_h

    def selection(self, method: str) -> Selection | str:
        """One selector's answer.

        Parameters
        ----------
        method : str
            A selector's name, as for `kernelcore.select_bandwidth`.

        Returns
        -------
        Selection or str
            The chosen bandwidth or, if the selector has no answer on this sample, the reason.

        Raises
        ------
        DataError
            If there is no selector of that name.

        Examples
        --------
        >>> round(Explorer().selection("ucv").value, 4)
        0.1005
        >>> Explorer([1.0, 2.0]).selection("stabilized")
        'With so few observations the threshold c/n, c = 3, is not below 1.'
        """
        answer = self._results().of_selector(method).answer
        return answer.reason if isinstance(answer, NoAnswer) else answer

    def table(self) -> "pd.DataFrame":
        """Every selector's answer.

        Returns
        -------
        pandas.DataFrame
            A row for each selector, with the columns of `kernelcore.compare`.

        Examples
        --------
        >>> round(float(Explorer().table().loc["bcv", "bandwidth"]), 3)
        0.282
        """
        return self._results().table()

    def estimate(self) -> tuple[Floats, Floats]:
        """The density estimate at ``h``.

        Returns
        -------
        places, heights : numpy.ndarray
            A curve of area 1. If the sample has point masses, it is that of the other values.

        Examples
        --------
        >>> places, heights = Explorer(h=0.3).estimate()
        >>> round(float(places[heights.argmax()]))
        4
        """
        picture = self._results().of_h.picture
        return picture.x, picture.y / picture.sample.continuous_share

    def diagnosis(self) -> Diagnosis:
        """The verdict on ``h``.

        Returns
        -------
        Diagnosis
            As `kernelcore.diagnose` gives it.

        Examples
        --------
        >>> Explorer(h=1.0).diagnosis().verdict
        'oversmoothed'
        """
        return self._results().of_h.diagnosis

    def periodogram(self) -> Periodogram:
        """The sample's periodogram, with the cut-off that ``c`` gives.

        Returns
        -------
        Periodogram
            As `kernelcore.periodogram` gives it, but reaching far enough to show a ``cutoff`` set by hand.

        Examples
        --------
        >>> round(Explorer().periodogram().cutoff, 2)
        3.73
        """
        return self._results().of_cutoff.periodogram

    def plots(self) -> Any:
        """A slider for ``h``, the verdict, and plots of the estimates, the criteria and the periodogram.

        Returns
        -------
        panel.Column
            A layout that follows the parameters. In a notebook, call ``panel.extension()`` first.

        Examples
        --------
        >>> type(Explorer().plots()).__name__
        'Column'
        """
        return app_module("notebook").view(self, self._results)

    def to_html(self, path: str | os.PathLike[str] | None = None, *, raw_values: bool = False) -> str:
        """A page to hand out: the slider, the verdict and the three plots, with no server and no network.

        The slider starts at ``h``. The page says what it reveals of the data.

        Parameters
        ----------
        path : str or Path, optional
            A file to write the page to.
        raw_values : bool, default False
            Whether the page may hold the values themselves: as a rug, as the dots of a small sample,
            and in notes that quote one.

        Returns
        -------
        str
            The page.

        Raises
        ------
        DataError
            If the data are discrete, or ``h`` is over ten times beyond the range of the slider of `plots`.

        Examples
        --------
        >>> page = Explorer(h=0.05).to_html()
        >>> "undersmoothed" in page, "lists no raw values" in page
        (True, True)
        """
        # Imported by name, because the figures are built on the results.
        handouts = importlib.import_module("kernelcore.plotting.handout.page")
        page: str = handouts.handout_of(self._results(), raw_values).html
        if path is not None:
            Path(path).write_bytes(page.encode())
        return page

    def __getstate__(self) -> dict[str, Any]:
        """A copy or a pickle leaves out the results, which are large and quickly computed again."""
        return dict(super().__getstate__(), _latest=None, _latest_data=None)

    def _results(self) -> Results:
        """The results for the parameters as they are now."""
        # Arrays have no plain equality, so the data are compared by identity.
        if self._latest is not None and self._latest_data is self.data:
            dataset = self._latest.dataset
        else:
            dataset = dataset_of(self.data)
        results = Results(dataset, self.kernel, self.h, self.c, self.cutoff, self.methods, self._latest)
        self._latest = results
        self._latest_data = self.data
        return results
