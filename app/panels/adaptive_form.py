"""The Adaptive tab's controls."""

from typing import Any

import param

from kernelcore.for_app import EXAMPLES

from ..components import Content
from ..components.fields import Choices, MultiSelect, Select, TextBox, named
from ..components.nodes import el, toggle
from ..state.adaptive import predictors_of
from ..state.kinds import Setting
from ..state.session import Session
from .layout import column, flow
from .part import Part

_EXAMPLES = {"newcomb": False, "chem": False, "stackloss": True, "hills": True}  # whether it is a regression


class AdaptiveForm(Part):
    """Which data to fit, and how."""

    tab = "adaptive"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        settings = session.param
        self._n = TextBox.from_param(settings.errors_n, basis=60)
        self._seed = TextBox.from_param(settings.errors_seed, basis=60)
        controls = flow(
            self._select(settings.errors, basis=210),
            self._n,
            self._seed,
            self._select(settings.regression, choices={False: "Location", True: "Regression"}, basis=110),
            self._select(settings.placement, basis=120),
            self._select(settings.steps, basis=60),
            gap="0 8px",
        )
        response = Select.from_param(
            settings.column,
            label="Response",
            choices=self._responses,
            shown=lambda: session.dataset.name,
            basis=150,
        )
        predictors = MultiSelect.from_param(
            settings.predictors,
            choices=self._other_columns,
            shown=lambda: predictors_of(session),
            on_change=self._pick_predictors,
            basis=420,
        )
        self._columns = flow(response, predictors, gap="0 8px")
        self._examples = Content()
        self.layout = column(self._examples, controls, self._columns)
        self.start()

    @param.depends("session.dataset", "session.errors", "session.regression")
    def _show(self) -> None:
        session, recipe = self.session, self.session.recipe
        is_simulated = session.errors is not None
        self._n.visible = is_simulated
        self._seed.visible = is_simulated
        self._columns.visible = session.regression and not is_simulated and recipe.table is not None
        chips = []
        for name, is_regression in _EXAMPLES.items():
            load = session.setter(
                example=name, column=None, errors=None, regression=is_regression, knots=None
            )
            in_use = not is_simulated and recipe.source == "example" and recipe.example == name
            chips.append(toggle(EXAMPLES[name].label, load, in_use))
        about = "Learn the errors' shape from the data, and weigh each point accordingly. Try:"
        self._examples.show(el("div.buttons.intro", el("span", about), *chips))

    def _select(self, setting: Setting, **options: Any) -> Select:
        """A list whose change also hands the choice of knots back to the data."""

        def pick(value: Any) -> None:
            self.session.apply(**{setting.name: value}, knots=None)

        return Select.from_param(setting, on_change=pick, **options)

    def _responses(self) -> Choices:
        source = self.session.recipe.table
        return named(() if source is None else source.measurements)

    def _other_columns(self) -> Choices:
        return named(name for name in self._responses() if name != self.session.dataset.name)

    def _pick_predictors(self, names: tuple[str, ...]) -> None:
        if names:
            self.session.apply(predictors=names)
        else:
            self.session.refuse("A regression needs at least one predictor.")
