"""The published data sets that come with the package."""

from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING

from .._base.errors import DataError
from .._base.resources import resource_folder
from .reading import read_table
from .table import Table

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Example:
    """An example's title, description and source, as the app shows them."""

    label: str
    description: str
    credit: str
    column: str  # the default column; in a regression, the response


# fmt: off
EXAMPLES = {
    "old_faithful_107": Example("Old Faithful (107)", "Lengths of 107 eruptions, in minutes.",
                                "Weisberg (1980); Silverman (1986)", "duration_min"),
    "faithful_272": Example("Old Faithful (272)", "272 eruptions, and the waits in whole minutes.",
                            "Härdle (1991)", "eruptions_min"),
    "galaxies": Example("Galaxies", "Velocities of 82 galaxies, in km/s.",
                        "Postman, Huchra and Geller (1986); Roeder (1990)", "velocity_km_s"),
    "buffalo_snowfall": Example("Buffalo snowfall", "Snowfall in 63 winters, in inches.",
                                "Scott (1985)", "snowfall_in"),
    "newcomb": Example("Newcomb's light times", "66 coded passage times, with two outliers.",
                       "Newcomb (1882), in Stigler (1977)", "time_coded"),
    "chem": Example("Copper in flour", "24 determinations in ppm, one grossly wrong.",
                    "Analytical Methods Committee (1989)", "copper_ppm"),
    "rivers": Example("River lengths", "Lengths of 141 North American rivers, in miles; strongly skewed.",
                      "US Geological Survey, in McNeil (1977)", "length_miles"),
    "stackloss": Example("Stack loss", "21 days of a chemical plant's operation.",
                         "Brownlee (1965)", "stack_loss"),
    "hills": Example("Hill races", "Record times of 35 Scottish hill races.", "Atkinson (1986)", "time_min"),
    "penguins": Example("Palmer penguins", "Measurements of 344 penguins of three species.",
                        "Gorman, Williams and Fraser (2014); Palmer Station LTER", "flipper_length_mm"),
}
# fmt: on


@cache
def example_table(name: str) -> Table:
    """An example's table. It is cached and shared between callers, so it must not be altered."""
    if name not in EXAMPLES:
        raise DataError(f"Unknown example {name!r}; choose from {', '.join(EXAMPLES)}.")
    return read_table(resource_folder("data") / f"{name}.csv")


def load_example(name: str) -> "pd.Series | pd.DataFrame":
    """Load one of the published data sets that come with the package.

    Parameters
    ----------
    name : str
        One of "old_faithful_107", "faithful_272", "galaxies", "buffalo_snowfall", "newcomb", "chem",
        "rivers", "stackloss", "hills" and "penguins". ``kernelcore.tables.examples.EXAMPLES`` describes and
        credits each.

    Returns
    -------
    Series or DataFrame
        A Series if the data set has one column. It is a copy, which may be changed freely.

    Raises
    ------
    DataError
        If there is no example of this name.

    Examples
    --------
    >>> len(load_example("galaxies"))
    82
    >>> list(load_example("hills"))[-1]
    'time_min'
    """
    frame = example_table(name).frame.copy()
    return frame.iloc[:, 0] if frame.shape[1] == 1 else frame
