"""The fields that say how a column was recorded: a status column, a cap, a floor and codes for missing."""

from functools import partial

import param

from kernelcore.for_app import DataError, Table, group_sizes, status_of

from ..components import Content
from ..components.fields import Choices, Select, TextBox, named
from ..components.nodes import el
from ..state.session import Session
from .layout import column, flow
from .part import Part


class CensoringOptions(Part):
    """They go under "More", and show only where they apply."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        settings = session.param
        self._status = Select.from_param(
            settings.status,
            choices=self._other_columns,
            shown=lambda: session.status[0] if session.status else None,
            on_change=self._pick_column,
        )
        self._label = Select.from_param(
            settings.status,
            label="Value that means censored",
            choices=self._labels,
            shown=lambda: session.status[1] if session.status else "",
            on_change=lambda label: session.apply(status=(session.status[0], label)),
        )
        limits = (TextBox.from_param(setting, basis=90) for setting in (settings.floor, settings.cap))
        self._numbers = column(flow(*limits, gap="0 6px"), TextBox.from_param(settings.missing))
        self.layout = column(
            Content(el("h3", "Censored and missing values")), self._status, self._label, self._numbers
        )
        self.start()

    @param.depends("session.dataset")
    def _show_applicable_fields(self) -> None:
        session, plain = self.session, self.session.dataset.plain
        self.layout.visible = session.recipe.table is not None and plain.class_edges is None
        self._status.visible = len(self._other_columns()) > 1
        self._label.visible = session.status is not None
        self._numbers.visible = plain.axis.time_unit is None

    def _other_columns(self) -> Choices:
        table = self.session.recipe.table
        names = () if table is None else map(str, table.frame.columns)
        return named((name for name in names if name != self.session.dataset.name), "none")

    def _labels(self) -> Choices:
        table, status = self.session.recipe.table, self.session.status
        return named(group_sizes(table, status[0])) if table and status else {}

    def _pick_column(self, name: str | None) -> None:
        session = self.session
        table = session.recipe.table
        if name is None or table is None:
            session.apply(status=None)
            return
        guess = partial(_likeliest_label, table, session.dataset.name, name)
        session.worker.run("status", guess, lambda label: session.apply(status=(name, label)))


def _likeliest_label(table: Table, values: str, name: str) -> str:
    """The label that usually means censored or, failing that, the rarest, which leaves most values exact."""
    try:
        return status_of(table, values, name).label
    except DataError:
        sizes = group_sizes(table, name)
        return min(sizes, key=lambda label: sizes[label], default="")
