"""The adaptive fit that a session's settings describe."""

from collections.abc import Callable
from functools import partial

from kernelcore.for_app import Curve
from kernelcore.model.adaptive import (
    AdaptiveComparison,
    Problem,
    default_predictors,
    kernel_score,
    loaded_problem,
    simulated_problem,
)
from kernelcore.plotting.figures.adaptive import residual_window

from .session import Session

_SETTINGS = ("errors", "errors_n", "errors_seed", "regression", "predictors", "placement", "steps", "knots")
# For use in `param.depends`.
FIT_DEPENDENCIES = ("session.dataset", *(f"session.{name}" for name in _SETTINGS))
_MOST_DEFAULT_PREDICTORS = 10  # a judgement, which keeps a wide table's default regression small

Fitted = tuple[
    AdaptiveComparison, Curve
]  # the fit, and a kernel estimate of the score function for comparison


def predictors_of(session: Session) -> tuple[str, ...]:
    """The chosen predictors that can be used. If there are none, the columns that have no other role."""
    source, response = session.recipe.table, session.dataset.name
    if source is None:
        return ()
    chosen = tuple(name for name in session.predictors if can_predict(session, name))
    taken = *session.recipe.columns_in_use, session.dataset.suggested_clusters
    return chosen or default_predictors(source, response, *taken)[:_MOST_DEFAULT_PREDICTORS]


def can_predict(session: Session, name: str) -> bool:
    """The response cannot, and nor can the filter's column, which has one value in the rows that pass."""
    return name != session.dataset.name and not (session.where and name == session.where[0])


def fit_task(session: Session) -> Callable[[], Fitted]:
    """A task that fits the model for the current settings. Any thread may call it, and it runs only once."""
    if session.errors:
        problem = partial(
            simulated_problem, session.errors, session.errors_n, session.errors_seed, session.regression
        )
    else:
        problem = partial(
            loaded_problem, session.dataset, predictors_of(session) if session.regression else None
        )
    work = partial(_fit, problem, session.knots, session.placement, session.steps)
    inputs = [session.dataset, *(getattr(session, name) for name in _SETTINGS)]
    return session.worker.shared("fit", inputs, work)


def _fit(problem: Callable[[], Problem], knots: int | None, placement: str, steps: int) -> Fitted:
    comparison = AdaptiveComparison(problem(), knots, placement, steps)
    _ = comparison.fit.selection  # cached now, in the background, so that drawing need not wait for it
    residuals = comparison.fit.residuals
    return comparison, kernel_score(residuals, residual_window(residuals))
