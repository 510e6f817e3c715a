"""The sentence that says which selector won a study."""

import numpy as np
import pandas as pd
import pytest

from app.panels.study_results import _winner


@pytest.mark.parametrize(
    ("errors", "winner", "rest"),
    [
        ([3.0, 1.0, 2.0], "UCV", "has the least mean error."),
        ([1.0, 1.2, 2.0], "auto", "has the least mean error, but UCV is close."),
        ([np.nan, 1.2, 1.1], "BCV", "has the least mean error, but UCV is close."),
    ],
)
def test_it_names_the_best_and_any_within_chance_of_it(errors, winner, rest):
    summary = pd.DataFrame({"method": ["auto", "ucv", "bcv"], "mean_ise": errors, "ise_se": 0.1})
    words = str(_winner(summary))
    assert words.index(winner) < words.index(rest)
