"""The sidebar's less common settings."""

from functools import partial

import param

from kernelcore.for_app import DENSITIES, FOLDS, KernelcoreError
from kernelcore.model.columns import fullest_group

from ..components import Content
from ..components.fields import Choices, Select, TextBox, named
from ..components.nodes import button, el
from ..state.kinds import Setting
from ..state.session import Session
from .censoring_options import CensoringOptions
from .layout import column, flow
from .part import Part

_EXAMPLE_MIXTURE = "0.7 N(0, 1) + 0.3 N(2.5, 0.4)"
# Heidenreich's densities are labelled by number, which means little outside that paper's table.
DENSITY_LABELS = {
    name: f"{density.label.partition(': ')[2]} (Heidenreich)" if name.startswith("review-") else density.label
    for name, density in DENSITIES.items()
}


def numeric_columns(session: Session) -> list[str]:
    """The columns of the loaded table that can be smoothed."""
    table = session.recipe.table
    return [] if table is None else list(table.measurements)


def other_numeric_columns(session: Session) -> list[str]:
    """The numeric columns besides the one in use."""
    return [name for name in numeric_columns(session) if name != session.dataset.name]


def other_columns(session: Session) -> list[str]:
    """All the columns of the loaded table besides the one in use."""
    table = session.recipe.table
    return [] if table is None else [name for name in table.frame.columns if name != session.dataset.name]


class KnownDensityOptions(Part):
    """Which density, and which sample from it."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        settings = session.param
        density = Select.from_param(
            settings.density,
            choices={None: "Your own mixture…", **DENSITY_LABELS},
            shown=lambda: session.density if session.density in DENSITIES else None,
            on_change=lambda name: session.apply(density=name or _EXAMPLE_MIXTURE),
        )
        self._mixture: TextBox | None = None  # built for the first mixture
        numbers = [
            TextBox.from_param(each, basis=60) for each in (settings.n, settings.seed, settings.rounding)
        ]
        self._buttons = Content()
        self.layout = column(density, flow(*numbers, gap="0 6px"), self._buttons)
        self.start()

    @param.depends("session.density")
    def _show_mixture(self) -> None:
        is_own = self.session.density not in DENSITIES
        if self._mixture is None and is_own:
            self._mixture = TextBox.from_param(self.session.param.density, label="Mixture of N(mean, sd)")
            self.layout.insert(1, self._mixture)
        if self._mixture is not None:
            self._mixture.visible = is_own

    @param.depends("session.replication")
    def _show_buttons(self) -> None:
        replication = self.session.replication
        another = button("New sample", self.session.setter(replication=replication + 1), "filled")
        self._buttons.show(el("div.buttons", another, el("span.muted", f"replication {replication}")))


class MoreOptions(Part):
    """The period, bounds, the scale, weights, counts, clusters, a series, a filter and censoring."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        settings = session.param
        self._period = TextBox.from_param(settings.period, label="Period, such as 360, 24 or 2pi")
        self._fold = Select.from_param(settings.period, label="Fold by", choices=self._folds)
        self._bounds = flow(self._bound_box(settings.lower), self._bound_box(settings.upper), gap="0 6px")
        self._scale = Select.from_param(settings.scale)
        self._weights, self._counts = (
            Select.from_param(setting, choices=lambda: named(other_numeric_columns(session), "none"))
            for setting in (settings.weights, settings.counts)
        )
        self._clusters = Select.from_param(
            settings.clusters, choices=lambda: named(other_columns(session), "none")
        )
        self._series = Select.from_param(settings.series)
        self._filter = Select.from_param(
            settings.where,
            choices=lambda: named(other_columns(session), "all rows"),
            shown=lambda: session.where[0] if session.where else None,
            on_change=self._filter_on,
        )
        self._group = Select.from_param(
            settings.where,
            label="equals",
            choices=lambda: named(session.dataset.groups),
            shown=lambda: session.where[1] if session.where else "",
            on_change=self._pick_group,
        )
        row_options = self._weights, self._counts, self._clusters, self._series, self._filter, self._group
        censoring = CensoringOptions(session)
        self.layout = column(self._period, self._fold, self._bounds, self._scale, *row_options, censoring)
        self.start()

    @param.depends("session.dataset")
    def _show_applicable_fields(self) -> None:
        plain = self.session.dataset.plain
        self._fold.visible = plain.axis.time_unit is not None
        self._period.visible = plain.axis.time_unit is None
        self._bounds.visible = self._scale.visible = plain.circle is None
        self._weights.visible = self._counts.visible = bool(other_numeric_columns(self.session))
        self._filter.visible = bool(other_columns(self.session))
        self._series.visible = plain.class_edges is None and self.session.recipe.table is not None
        self._clusters.visible = self._series.visible and self._filter.visible
        self._group.visible = self.session.where is not None

    def _bound_box(self, setting: Setting) -> TextBox:
        """A box that shows and takes a date, if the values are dates."""
        session = self.session

        def shown() -> str | None:
            bound = getattr(session, setting.name)
            return None if bound is None else session.dataset.written(bound)

        def enter(text: str) -> None:
            try:
                number = session.dataset.bound_from(text)
            except KernelcoreError as error:
                session.refuse(str(error))
            else:
                session.apply_text(setting.name, number)

        return TextBox.from_param(setting, shown=shown, on_change=enter, basis=90)

    def _folds(self) -> Choices:
        """Times without dates can be folded only by day. A link may also have set a numeric period."""
        recipe = self.session.recipe
        table, name = recipe.table, recipe.column_name
        has_dates = table is not None and name != table.class_column and table.column(name).dtype.kind == "M"
        folds = [*FOLDS] if has_dates else ["day"]
        return named(dict.fromkeys([*folds, recipe.period or "day"]), "nothing")

    def _filter_on(self, name: str | None) -> None:
        session = self.session
        if name is None or session.recipe.table is None:
            session.apply(where=None)
            return
        choose = partial(fullest_group, session.dataset, name)
        session.worker.run("groups", choose, lambda label: session.apply(where=(name, label)))

    def _pick_group(self, label: str) -> None:
        if self.session.where:
            self.session.apply(where=(self.session.where[0], label))
