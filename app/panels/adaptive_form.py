"""The Centre & slope tab's controls."""

from typing import Any

import param

from kernelcore.for_app import EXAMPLES

from ..components import Content
from ..components.fields import MultiSelect, Select, TextBox, named
from ..components.nodes import el, toggle
from ..state.adaptive import can_predict, predictors_of
from ..state.kinds import Setting
from ..state.session import Session
from .data_options import numeric_columns
from .layout import column, field_row
from .part import Part

_IS_REGRESSION = {"newcomb": False, "chem": False, "stackloss": True, "hills": True}  # by example


class AdaptiveForm(Part):
    """Which data to fit, and how."""

    tab = "adaptive"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        settings = session.param
        self._n = TextBox.from_param(settings.errors_n, basis=60)
        self._seed = TextBox.from_param(settings.errors_seed, basis=60)
        controls = field_row(
            self._select(settings.errors, basis=210),
            self._n,
            self._seed,
            self._select(settings.regression, choices={False: "Location", True: "Regression"}, basis=110),
            self._select(settings.placement, basis=120),
            self._select(settings.steps, basis=60),
        )
        response = Select.from_param(
            settings.column,
            label="Response",
            choices=lambda: named(numeric_columns(session)),
            shown=lambda: session.dataset.name,
            basis=150,
        )
        predictors = MultiSelect.from_param(
            settings.predictors,
            choices=lambda: named(name for name in numeric_columns(session) if can_predict(session, name)),
            shown=lambda: predictors_of(session),
            on_change=self._pick_predictors,
            basis=420,
        )
        self._columns = field_row(response, predictors)
        self._examples = Content()
        self.layout = column(self._examples, controls, self._columns)
        self.start()

    @param.depends("session.dataset", "session.errors", "session.regression")
    def _show(self) -> None:
        session, recipe = self.session, self.session.recipe
        is_simulated = session.errors is not None
        self._n.visible = self._seed.visible = is_simulated
        self._columns.visible = session.regression and not is_simulated and recipe.table is not None
        chips = []
        for name, is_regression in _IS_REGRESSION.items():
            load = session.setter(
                example=name, column=None, errors=None, regression=is_regression, knots=None
            )
            in_use = not is_simulated and recipe.source == "example" and recipe.example == name
            chips.append(toggle(EXAMPLES[name].label, load, in_use))
        about = "Estimate the errors' density, and use it to weight each point. Try:"
        self._examples.show(el("div.buttons.intro", el("span", about), *chips))

    def _select(self, setting: Setting, **options: Any) -> Select:
        """A drop-down list whose change also makes the number of knots automatic again."""
        apply = self.session.apply
        return Select.from_param(
            setting, on_change=lambda value: apply(**{setting.name: value}, knots=None), **options
        )

    def _pick_predictors(self, names: tuple[str, ...]) -> None:
        if names:
            self.session.apply(predictors=names)
        else:
            self.session.refuse("A regression needs at least one predictor.")
