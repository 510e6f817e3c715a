"""`DensityEstimator` keeps scikit-learn's conventions, and its scores are those of a proper density."""

import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import cauchy
from sklearn.decomposition import PCA
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV, KFold, cross_val_score
from sklearn.neighbors import KernelDensity
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import parametrize_with_checks

import kernelcore as kc
from kernelcore.sklearn import DensityEstimator

RIVERS, GEYSER = kc.load_example("rivers").to_frame(), kc.load_example("faithful_272")
RANDOM = np.random.default_rng(0)
NORMAL, OTHER = RANDOM.normal(size=(2, 300))
ZEROS = np.where(RANDOM.random(300) < 0.4, 0, np.round(5 + OTHER, 1))
SCORES = RANDOM.choice([1.0, 2.0, 3.0, 5.0], 300, p=[0.1, 0.5, 0.3, 0.1])
FOLDS = KFold(5, shuffle=True, random_state=0)


class FirstColumn(DensityEstimator):
    """Most of scikit-learn's checks fit three or more features. This checks them all, and fits the first."""

    width = 1

    def _checked(self, X, is_fit):
        return super()._checked(X, is_fit)[:, : self.width]


class FirstTwoColumns(FirstColumn):
    width = 2


@pytest.mark.slow
@parametrize_with_checks([FirstColumn(), FirstTwoColumns()])
def test_every_check_passes_on_the_first_columns(estimator, check):
    check(estimator)


@pytest.mark.slow
@parametrize_with_checks([DensityEstimator()])
def test_a_check_fails_only_for_having_over_two_features(estimator, check):
    try:
        check(estimator)
    except (kc.DataError, AssertionError) as error:
        cause = error if isinstance(error, kc.DataError) else error.__cause__
        if "takes one or two features" not in str(cause):
            raise


@pytest.mark.parametrize(
    "x", [NORMAL, np.abs(NORMAL), ZEROS, SCORES], ids=["plain", "bound", "zeros", "discrete"]
)
def test_the_density_of_one_feature_integrates_to_1(x):
    angles, step = np.linspace(-np.pi / 2, np.pi / 2, 400_001, retstep=True)
    grid = 3 + 3 * np.tan(angles[1:-1])
    heights = np.exp(DensityEstimator().fit(x[:, None]).score_samples(grid[:, None]))
    assert (heights * 3 / np.cos(angles[1:-1]) ** 2).sum() * step == pytest.approx(1, abs=3e-4)


@pytest.mark.slow
@pytest.mark.parametrize("y", [OTHER, ZEROS, SCORES, ZEROS[::-1]], ids=["plain", "zeros", "discrete", "both"])
def test_the_density_of_two_features_integrates_to_1(y):
    x = ZEROS if y.base is ZEROS else NORMAL
    middles = np.arange(-9.9875, 12, 0.025)  # the cells' edges fall on those of the rounding steps
    grid = np.dstack(np.meshgrid(middles, middles)).reshape(-1, 2)
    total = np.exp(DensityEstimator().fit(np.column_stack([x, y])).score_samples(grid)).sum() * 0.025**2
    assert total == pytest.approx(1, abs=0.002)  # the grid leaves out up to 0.001, in the Cauchy's tails


def test_among_the_data_it_is_the_estimate():
    fitted, places = DensityEstimator().fit(NORMAL[:, None]), np.linspace(-2, 2, 9)
    assert fitted.score_samples(places[:, None]) == pytest.approx(
        kc.estimate(NORMAL).logpdf(places), abs=0.01
    )


def test_beyond_the_curve_it_is_a_cauchy_density_with_the_weight_of_one_row():
    x, places = np.abs(NORMAL), np.array([-1e100, -5, -0.01, 50, 1e9])
    wide = cauchy(np.median(x), np.abs(x - np.median(x)).mean())
    scores = DensityEstimator().fit(x[:, None]).score_samples(places[:, None])
    assert scores == pytest.approx(wide.logpdf(places) - np.log(301))


@pytest.mark.parametrize(("x", "value", "step"), [(ZEROS, 0, 0.1), (SCORES, 2, 1), (10 * SCORES, 50, 10)])
def test_a_point_mass_is_spread_over_its_rounding_step(x, value, step):
    scores = DensityEstimator().fit(x[:, None]).score_samples([[value], [value + 0.4 * step]])
    assert np.exp(scores) * step == pytest.approx(np.mean(x == value), rel=0.01)


@settings(max_examples=15)
@given(st.floats(allow_nan=False, allow_infinity=False), st.integers(-20, 20), st.sampled_from([0, 1, 2]))
def test_scores_are_finite_and_follow_a_change_of_unit(far, power, which):
    x, factor = (NORMAL, ZEROS, SCORES)[which][:, None], 2.0**power
    fitted = DensityEstimator().fit(x)
    assert np.isfinite(fitted.score([[far]]))
    if which == 0:  # rounding is looked for in decimal steps
        rescaled = DensityEstimator().fit(factor * x).score_samples(factor * x)
        assert rescaled + np.log(factor) == pytest.approx(fitted.score_samples(x), abs=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("rows", [RIVERS, GEYSER], ids=["rivers", "geyser"])
def test_held_out_scores_beat_those_of_a_tuned_kernel_estimate(rows):
    rows = StandardScaler().fit_transform(rows)
    search = GridSearchCV(KernelDensity(), {"bandwidth": np.geomspace(0.05, 1, 15)}, cv=FOLDS).fit(rows)
    assert cross_val_score(DensityEstimator(), rows, cv=FOLDS).mean() > search.best_score_


@pytest.mark.slow
def test_a_search_finds_the_log_scale_of_a_long_tail():
    rows = np.exp(2 * NORMAL)[:, None]
    search = GridSearchCV(DensityEstimator(), {"scale": ["linear", "log"]}, cv=FOLDS, error_score="raise")
    assert search.fit(rows, sample_weight=np.ones(300)).best_estimator_.estimate_.scale == "log"


@pytest.mark.slow
def test_in_a_pipeline_an_outlier_scores_least():
    rows = kc.load_example("penguins").select_dtypes("float").dropna().to_numpy()
    pipeline = make_pipeline(StandardScaler(), PCA(2), DensityEstimator()).fit(rows)
    assert pipeline.score_samples(np.vstack([rows, 3 * rows[0]])).argmin() == len(rows)
    assert np.isfinite(cross_val_score(pipeline, rows, cv=3, error_score="raise")).all()


def test_weights_are_relative_unless_they_are_called_frequencies():
    x, weights = NORMAL[:, None], np.arange(300) % 3
    relative, scaled = (DensityEstimator().fit(x, sample_weight=k * weights) for k in (1, 1000))
    assert relative.score_samples(x) == pytest.approx(scaled.score_samples(x))
    counted = DensityEstimator(frequency_weights=True).fit(x, sample_weight=weights)
    repeated = x.repeat(weights, axis=0)
    assert counted.score(x, sample_weight=weights) == pytest.approx(
        DensityEstimator().fit(repeated).score(repeated)
    )


def test_draws_repeat_with_a_seed_and_fall_on_point_masses():
    fitted = DensityEstimator().fit(ZEROS[:, None])
    draws = fitted.sample(4000, random_state=1)
    assert draws.shape == (4000, 1)
    assert np.array_equal(draws, fitted.sample(4000, random_state=1))
    assert np.mean(draws == 0) == pytest.approx(np.mean(ZEROS == 0), abs=0.025)
    assert fitted.sample(0, np.random.default_rng(0)).shape == (0, 1)


@pytest.mark.parametrize(
    ("rows", "options", "weights", "cause"),
    [
        (np.eye(5), {}, None, "one or two features"),
        (np.ones((9, 1)), {}, None, "same|equal|differ"),
        (GEYSER.assign(waiting_min=GEYSER["eruptions_min"]), {}, None, "eruptions_min and waiting_min"),
        (RIVERS, {"scale": "root"}, None, "Unknown scale"),
        (RIVERS, {"frequency_weights": "yes"}, None, "True or False"),
        (RIVERS, {"frequency_weights": True}, np.full(141, 0.5), "whole"),
        (RIVERS, {}, np.full(141, np.nan), "finite"),
        (RIVERS, {}, [1, 2], "141 rows"),
    ],
)
def test_a_refusal_names_its_cause_and_leaves_no_fit(rows, options, weights, cause):
    estimator = DensityEstimator().fit(RIVERS).set_params(**options)
    with pytest.raises(kc.DataError, match=cause):
        estimator.fit(rows, sample_weight=weights)
    with pytest.raises(NotFittedError):
        estimator.sample()


@pytest.mark.slow
def test_without_scikit_learn_only_this_package_fails_and_says_why():
    code = (
        "import sys; sys.modules['sklearn'] = None; import kernelcore; print('ok'); import kernelcore.sklearn"
    )
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert run.stdout == "ok\n"
    assert "ImportError: kernelcore.sklearn needs scikit-learn" in run.stderr
