"""What was done to a sample, in the words of a paper's methods section."""

import math
import re
from typing import NamedTuple

from .._base.version import __version__
from .._base.wording import counted, number
from .._engine.inputs.columns import Axis
from .._engine.inputs.periods import period_in_words
from ..estimates.description import bounds_in_words, scale_in_words
from ..estimates.picture import bounds_on_values
from ..estimates.recommended import Estimate
from ..selectors import SELECTORS
from .dataset import Dataset
from .references import REFERENCES
from .results import Results

_BY_AUTO = "chosen by kernelcore's default selector, which modifies the stabilized criterion of Chiu (1991)"
_BAND = "Its 95% confidence band is pointwise, and allows for bias."
_MODE_TESTS = (
    "Modes were called supported if they passed a multiscale test at the 5% level, after Dümbgen and "
    "Walther (2008), and likely if they passed a test calibrated by simulation, after Ameijeiras-Alonso "
    "et al. (2019)."
)


class Methods(NamedTuple):
    """A few sentences, and the full reference of each work that they cite."""

    text: str
    references: list[str]


def methods_of(results: Results) -> Methods:
    """The methods behind the recommended picture if there is one, and otherwise behind the curve at h."""
    dataset, recommendation = results.dataset, results.dataset.recommendation
    sentences = [
        _on_recommended(results, recommendation.estimate) if recommendation else _on_one_bandwidth(results)
    ]
    if recommendation and not recommendation.estimate.discrete:
        sentences.append(_BAND)
    if dataset.plain.circle:
        sentences.append(
            f"The values were {_circle_in_words(dataset.plain.axis)}, and the estimate was wrapped around it."
        )
    sentences += _on_recording(dataset)
    if dataset.left_out:
        kinds = {"outliers": "Outliers", "point-mass": "Point masses"}
        sentences += [f"{kinds[kind]} were left out beforehand." for kind in dataset.left_out]
    if not results.of_sample.evidence.grading.is_discrete:
        sample = results.of_picture.sample
        if sample.continuous_part is not sample:
            share = f"{100 * sum(sample.point_masses.values()):.3g}%"
            sentences.append(
                f"Point masses, which hold {share} of the data, were set aside and drawn as spikes."
            )
        sentences.append(_MODE_TESTS)
    sentences += _on_dependence(results)
    sentences.append(f"The computations used kernelcore {__version__}.")
    text = " ".join(sentences)
    # The columns' names are the user's text, and cite nothing.
    cited = text.replace(dataset.name, "", 1)
    if dataset.recipe and dataset.recipe.clusters:
        cited = cited.replace(f"given by {dataset.recipe.clusters}", "", 1)
    return Methods(text, sorted(full for short, full in REFERENCES.items() if re.search(short, cited)))


def _on_recording(dataset: Dataset) -> list[str]:
    """Sentences on codes for missing values, and on what became of heaped and censored ones."""
    sentences, censoring = [], dataset.recorded.censoring
    if dataset.recipe and dataset.recipe.missing:
        codes = " or ".join(f"{code:.12g}" for code in dataset.recipe.missing)
        sentences.append(f"Values of {codes} were taken as missing.")
    if dataset.recommendation and dataset.recorded.ties.explains_piles:
        sentences.append("Heaped values were spread over the intervals that they stand for.")
    if censoring and dataset.recommendation:
        sentences.append(
            f"The {counted(sum(censoring.counts), 'censored value')} entered through Kaplan–Meier or "
            "Turnbull weights on the exact ones."
        )
    elif any(note.code == "exact-only" for note in dataset.plain.input_notes):
        sentences.append("Censored values were left out of the estimate.")
    return sentences


def _on_dependence(results: Results) -> list[str]:
    """Sentences on any clusters or series, and on what allowed for them."""
    dataset, dependence = results.dataset, results.dataset.recorded.dependence
    if dependence is None:
        is_ruled_out = dataset.recipe is not None and dataset.recipe.series == "off"
        return ["The rows were taken to be independent, whatever their order."] if is_ruled_out else []
    named = f" given by {dependence.name}" if dependence.name else ""
    if dependence.kind == "clusters":
        rows = f"The rows were in {dependence.cluster_count:,} clusters{named}"
    elif dependence.cluster_count > 1:
        rows = f"The rows were taken in their order, as {dependence.cluster_count:,} chains{named}"
    else:
        rows = "The rows were taken in their order, as a series"
    worth = f"{rows}, and were {dependence.worth_in_words}."
    if results.of_sample.evidence.grading.is_discrete:
        return [worth]
    if dataset.recommendation:
        return [worth, f"The estimate, its band and the tests of modes allowed for {dependence.cause}."]
    return [
        worth,
        f"The tests of modes allowed for {dependence.cause}, which the bandwidth selectors do not.",
    ]


def _circle_in_words(axis: Axis) -> str:
    return f"{period_in_words(axis)} onto a circle" if axis.fold else f"placed {period_in_words(axis)}"


def _subject(results: Results) -> str:
    dataset, sample = results.dataset, results.of_picture.sample
    facts = [f"n = {(sample.censoring or sample).n:,}"]
    if results.sample.support.squares is not None and sample.effective_n < 0.999 * sample.n:
        facts.append(f"weighted, with an effective n of {sample.effective_n:,.0f}")
    if dataset.recipe and dataset.recipe.where:
        facts.append("where {} = {}".format(*dataset.recipe.where))
    return f"{dataset.name} ({'; '.join(facts)})"


def _on_recommended(results: Results, estimate: Estimate) -> str:
    axis = results.dataset.plain.axis
    if estimate.discrete:
        count = len(estimate.point_masses)
        return (
            f"As {_subject(results)} takes only {count} values, the share of each is shown without smoothing."
        )
    width = "bandwidths that vary with place" if estimate.variable else "one bandwidth"
    sentence = f"The density of {_subject(results)} was estimated by local likelihood (Loader 1996)"
    if estimate.scale != "linear":
        sentence += f" on {scale_in_words(results.sample.scale)}"
    left_out = "" if results.dataset.recorded.dependence else "leave-one-out "
    sentence += f", with {width}, chosen by {left_out}cross-validation."
    low, high = bounds_on_values(estimate)
    bounded = bounds_in_words((-math.inf if low is None else low, math.inf if high is None else high), axis)
    return f"{sentence} It was {bounded}." if bounded else sentence


def _on_one_bandwidth(results: Results) -> str:
    sample, plain = results.sample, results.dataset.plain
    kernel = results.kernel.name
    kernel = {"gaussian": "a Gaussian", "epanechnikov": "an Epanechnikov"}.get(kernel, f"a {kernel}")
    unit = f" {sample.axis.time_unit}" if sample.axis.time_unit else ""
    scale = "" if sample.scale.is_linear else f" on the scale {sample.scale.formula()}"
    sentence = (
        f"The density of {_subject(results)} was estimated{scale} with {kernel} kernel (Silverman 1986) of "
        f"standard deviation h = {number(results.h)}{unit}, {_how_chosen(results)}."
    )
    bounded = bounds_in_words(sample.in_data_units.bounds, plain.axis)
    return f"{sentence} It was {bounded}, by reflection." if bounded and not sample.circle else sentence


def _how_chosen(results: Results) -> str:
    """Name the selector that gave h, or say that it was set by hand. Only those already run can have."""
    for name in dict.fromkeys(["auto", *results.methods, *results.selectors_so_far()]):
        if results.of_selector(name).h == results.h:
            selector = SELECTORS[name]
            return (
                _BY_AUTO
                if name == "auto"
                else f"chosen by the {selector.label} method of {selector.source.replace('; ', ' and ')}"
            )
    return "set by hand"
