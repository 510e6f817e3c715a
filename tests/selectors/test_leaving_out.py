"""The two selectors that need the rows themselves: their order, or each one's neighbours."""

import numpy as np
import pandas as pd
import pytest

import kernelcore as kc
from kernelcore._engine.prepared import neighbours
from kernelcore.model.dataset import load
from kernelcore.model.recipe import Recipe
from kernelcore.sample import prepare
from kernelcore.simulation.methods import study_method
from tests.direct import Direct, minimum_near, mixture, phi

X = mixture(120)
WEIGHTS = np.random.default_rng(2).gamma(3, size=len(X))
WIDTHS = np.geomspace(0.08, 1.5, 5)
OPTIONS = {"partitioned-cv": "parts", "feluch-koronacki": "neighbours"}
each_selector = pytest.mark.parametrize("name", OPTIONS)


def h_of(x, name="partitioned-cv", **options):
    return kc.select_bandwidth(x, name, **options).value


def curve_of(x, name, m, widths=WIDTHS, **options):
    return kc.criterion(x, name, widths, **{OPTIONS[name]: m}, **options)


@each_selector
@pytest.mark.parametrize("m", [1, 3, 7, 30])
@pytest.mark.parametrize("weights", [None, WEIGHTS], ids=["plain", "weighted"])
@pytest.mark.parametrize("x", [X, np.round(X, 1)], ids=["distinct", "rounded"])
def test_the_option_enters_as_in_the_direct_sum(x, weights, m, name):
    direct = getattr(Direct(x, weights), name.replace("-", "_"))
    expected = [direct(h, m) for h in WIDTHS]
    assert curve_of(kc.Sample(x, weights=weights), name, m) == pytest.approx(expected, rel=1e-3, abs=2e-4)


@each_selector
@pytest.mark.parametrize("weights", [None, WEIGHTS], ids=["plain", "weighted"])
def test_counts_are_rows_repeated(weights, name):
    counts = np.arange(len(X)) % 5
    repeated = kc.Sample(X.repeat(counts), weights=None if weights is None else weights.repeat(counts))
    counted = kc.Sample(X, weights=weights, counts=counts)
    assert curve_of(counted, name, 3) == pytest.approx(curve_of(repeated, name, 3), rel=1e-6)


@each_selector
def test_huge_counts_are_not_repeated_in_memory(name):
    counted = kc.Sample(X, counts=np.full(len(X), 10**15))
    b = WIDTHS * (3**0.2 if name == "partitioned-cv" else 1)
    direct = Direct(X)
    expected = [direct.psi(0, 2**0.5 * h) - 2 * direct.psi(0, h) for h in b]
    assert curve_of(counted, name, 3) == pytest.approx(expected, rel=1e-3)


@each_selector
@pytest.mark.parametrize("weights", [None, WEIGHTS], ids=["plain", "weighted"])
def test_a_scale_transforms_the_rows(weights, name):
    on_log = curve_of(kc.Sample(np.exp(X), weights=weights), name, 3, scale="log")
    assert on_log == pytest.approx(curve_of(kc.Sample(X, weights=weights), name, 3), rel=1e-4)


def test_one_part_is_ucv():
    assert h_of(X, parts=1) == pytest.approx(h_of(X, "ucv"), rel=1e-6)


def test_only_the_parts_depend_on_the_order():
    before, after = (kc.compare(x).bandwidth for x in (X, np.random.default_rng(0).permutation(X)))
    assert list(before.index[~np.isclose(before, after, equal_nan=True)]) == ["partitioned-cv"]


def test_sorted_rows_get_a_note():
    for x, is_sorted in ((X, False), (np.sort(X), True), (np.sort(X)[::-1], True)):
        notes = kc.select_bandwidth(x, "partitioned-cv").notes
        assert ("sorted-rows" in {note.code for note in notes}) == is_sorted


def test_parts_thin_a_series_whose_rows_come_in_near_copies():
    r = np.random.default_rng(0)
    x = r.normal(size=500).repeat(4) + r.normal(0, 0.003, 2000)
    assert h_of(x, "ucv") < 0.02
    assert 0.1 < h_of(x, parts=4) < 0.4


def test_rows_that_are_left_out_are_not_numbered():
    places, expected = [0, 5, 40], h_of(X)
    assert h_of(np.insert(X, places, [np.nan, np.inf, np.nan])) == expected
    weights = np.insert(np.ones(len(X)), places, [0, np.nan, 1e-320])
    assert h_of(kc.Sample(np.insert(X, places, 0.5), weights=weights)) == pytest.approx(expected, rel=1e-4)
    with_mass = prepare(np.insert(X, np.arange(0, 120, 3), 0.5))
    assert h_of(with_mass.continuous_part) == pytest.approx(expected, rel=1e-4)
    with_outliers = prepare(np.insert(X, places, [1e4, -1e5, 1e6]))
    bulk = with_outliers.subset(np.abs(with_outliers.support.points) < 100)
    assert h_of(bulk) == pytest.approx(expected, rel=1e-4)


def test_every_way_in_keeps_the_order():
    assert h_of(iter(X)) == h_of(pd.Series(X, index=np.argsort(X))) == h_of(X)
    dataset = load(Recipe(source="example", example="old_faithful_107"))
    assert h_of(dataset.sample) == h_of(kc.load_example("old_faithful_107"))
    assert study_method("partitioned-cv:parts=3").width(X, "gaussian") == h_of(X, parts=3)


def test_a_sample_does_not_follow_later_changes_to_its_column():
    x = X.copy()
    sample = kc.Sample(x)
    x.sort()
    assert h_of(sample) == h_of(X)


@pytest.mark.parametrize("m", [1, 5])
@pytest.mark.parametrize("weighted", [False, True])
def test_neighbours_by_cells_agree_with_the_exact_ones(weighted, m, monkeypatch):
    r = np.random.default_rng(0)
    x = r.standard_t(3, 30_000)
    sample = kc.Sample(x, weights=r.gamma(2, size=len(x)) if weighted else None)
    by_cells = h_of(sample, "feluch-koronacki", neighbours=m)
    monkeypatch.setattr(neighbours, "_EXACT_UP_TO", 10**6)
    assert by_cells == pytest.approx(h_of(sample, "feluch-koronacki", neighbours=m), rel=0.003)


def wrapped(d, h):
    return sum(phi(d + 360 * turn, h) for turn in range(-6, 7))


def wrapped_ucv(x, h):
    d = x[:, None] - x
    return np.mean(wrapped(d, 2**0.5 * h) - 2 * wrapped(d, h)) + 2 * wrapped(0, h) / len(x)


@pytest.mark.parametrize("concentration", [0.3, 4])
def test_on_a_circle(concentration):
    x = np.degrees(np.random.default_rng(1).vonmises(0, concentration, 60)) % 360
    sample, widths, d = kc.Sample(x, period=360), [4, 12, 40, 100], x[:, None] - x
    nearest = np.sort(np.abs((d + 180) % 360 - 180), axis=1)[:, 1:4]
    expected = {
        "partitioned-cv": [np.mean([wrapped_ucv(x[k::3], h * 3**0.2) for k in range(3)]) for h in widths],
        "feluch-koronacki": [wrapped_ucv(x, h) + 2 * wrapped(nearest, h).sum() / 60**2 for h in widths],
    }
    for name, values in expected.items():
        assert curve_of(sample, name, 3, widths) == pytest.approx(values, rel=1e-3)
    b = np.array(widths) / 2.07304
    contrast = [
        np.mean(wrapped(d, 2**0.5 * h) - 2 * wrapped(d, 5**0.5 * h) + wrapped(d, 8**0.5 * h)) for h in b
    ]
    assert kc.criterion(sample, "contrast", widths) == pytest.approx(contrast, rel=2e-3)


@each_selector
def test_the_plot_shows_the_criterion_with_its_option(name):
    selection = kc.select_bandwidth(X, name, **{OPTIONS[name]: 6})
    direct = getattr(Direct(X), name.replace("-", "_"))
    assert selection.value == pytest.approx(minimum_near(lambda h: direct(h, 6), selection.value), rel=0.003)
    curve = max(selection.plot().traverse(lambda element: element, ["Curve"]), key=len)
    h, excess = curve.dimension_values(0), curve.dimension_values(1)
    assert h[np.nanargmin(excess)] == pytest.approx(selection.value, rel=1e-3)


@each_selector
@pytest.mark.parametrize("value", [0, -1, 2.5, 1001, np.nan, True, "many", [2]])
def test_a_bad_option_is_refused(name, value):
    with pytest.raises(kc.DataError, match=f"{OPTIONS[name]} must be a whole number from 1 to 1,000"):
        h_of(X, name, **{OPTIONS[name]: value})
    with pytest.raises(kc.DataError, match="whole number from 1 to 1,000"):
        study_method(f"{name}:{OPTIONS[name]}={value}")


@pytest.mark.parametrize(
    ("x", "name", "options", "reason"),
    [
        (X, "partitioned-cv", {"parts": 61}, "120 values are too few for 61 parts"),
        (X, "feluch-koronacki", {"neighbours": 119}, "leaves none of the 120"),
        ([1, 2, 1, 3, 1, 5], "partitioned-cv", {}, "one of the 2 parts has no spread"),
        (kc.Sample.from_classes([0, 1, 2, 3], [9, 20, 8]), "partitioned-cv", {}, "table of classes"),
        (kc.Sample.from_classes([0, 1, 2, 3], [9, 20, 8]), "feluch-koronacki", {}, "table of classes"),
    ],
)
def test_a_refusal_gives_its_reason(x, name, options, reason):
    with pytest.raises(kc.NoSelectionError, match=reason):
        h_of(x, name, **options)
