"""The methods sentence says what was done, and every work that it cites is listed."""

import re

import numpy as np
import pytest

import kernelcore as kc
from kernelcore.model.dataset import load
from kernelcore.model.methods import methods_of
from kernelcore.model.recipe import Recipe
from kernelcore.model.results import Results
from kernelcore.selectors import SELECTORS

FAITHFUL = Results(load(Recipe()))


@pytest.mark.parametrize("name", SELECTORS)
def test_it_names_the_selector_whose_h_is_drawn(name):
    results = Results(FAITHFUL.dataset, h=FAITHFUL.of_selector(name).h, methods=[name])
    text, references = methods_of(results)
    assert ("default selector" if name == "auto" else SELECTORS[name].label) in text
    assert f"h = {results.h:.3g}," in text
    years = set(re.findall(r"([\w.]+) \(?((?:19|20)\d\d)\)", text))
    assert sorted(year for _, year in years) == sorted(
        re.search(r"\((\d{4})\)", each)[1] for each in references
    )


def test_an_h_of_the_user_s_own_is_not_credited_to_a_selector():
    dataset = load(Recipe(example="rivers", scale="log", lower=100))
    text = methods_of(Results(dataset, "biweight", 0.25)).text
    assert "on the scale ln(x) with a biweight kernel" in text
    assert "h = 0.25, set by hand. It was bounded below at 100, by reflection." in text


@pytest.mark.parametrize(
    ("values", "words"),
    [
        (
            kc.load_example("rivers"),
            "local likelihood (Loader 1996) on the log scale, with bandwidths that vary",
        ),
        (np.r_[np.zeros(100), np.random.default_rng(0).normal(5, 1, 300)], "hold 25% of the data"),
        (np.repeat([1, 2, 3], 30), "takes only 3 values"),
    ],
)
def test_it_describes_the_recommended_picture(values, words):
    table = kc.read_table("\n".join(["Taylor (1989)", *map(str, values)]).encode())
    text, references = methods_of(Results(load(Recipe("file", file=table, picture="recommended"))))
    assert words in text
    assert not any("Taylor" in reference for reference in references)
