"""The sidebar's less common settings, built when first needed."""

from functools import partial

from kernelcore.simulation import DENSITIES
from kernelcore.tables.samples import groups_of

from ..components.fields import Form, named
from ..components.nodes import button, el, toggle
from ..state.session import Session
from .layout import Part, column, flow

_OWN = "0.7 N(0, 1) + 0.3 N(2.5, 0.4)"
DENSITY_LABELS = {
    name: density.label if density.group != "Review designs" else f"Review {density.label}"
    for name, density in DENSITIES.items()
}


class KnownDensityOptions(Part):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._form = form = Form()
        self._density = form.select("Density", lambda name: session.apply(density=name or _OWN))
        self._mixture = form.text("Mixture of N(mean, sd)", self.setter("density"))
        labels = {"n": "n", "seed": "Seed", "rounding": "Round"}
        self._numbers = {key: form.text(label, self.setter(key), basis=60) for key, label in labels.items()}
        self._buttons = self.content()
        numbers = flow(*self._numbers.values(), gap="0 6px")
        self.layout = column(self._density, self._mixture, numbers, self._buttons)
        self.start()

    def update(self, changed: set[str]) -> None:
        recipe, form = self.session.recipe, self._form
        if changed & {"data", "refused"}:
            own = recipe.density not in DENSITIES
            form.show(
                self._density, None if own else recipe.density, {None: "Your own mixture…"} | DENSITY_LABELS
            )
            form.show(self._mixture, recipe.density if own else _OWN, visible=own)
            for key, widget in self._numbers.items():
                form.show(widget, getattr(recipe, key))
            another = button("New sample", "another", "filled")
            self._buttons.show(
                el("div.buttons", another, el("span.muted", f"replication {recipe.replication}"))
            )

    def act(self, verb: str, subject: str) -> None:
        self.session.apply(replication=self.session.recipe.replication + 1)


class MoreOptions(Part):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._form = form = Form()
        self._bounds = {
            key: form.text(f"{key.title()} bound", partial(self._set_bound, key), basis=90)
            for key in ("lower", "upper")
        }
        self._log = self.content()
        self._weights = form.select("Sampling weights", lambda name: session.apply(weights=name))
        self._counts = form.select("Counts", lambda name: session.apply(counts=name))
        self._filter = form.select("Only rows where", self._filter_on)
        self._group = form.select("equals", self._pick_group)
        bounds = flow(*self._bounds.values(), gap="0 6px")
        self.layout = column(bounds, self._log, self._weights, self._counts, self._filter, self._group)
        self.start()

    def update(self, changed: set[str]) -> None:
        if not changed & {"data", "refused"}:
            return
        recipe, form, table = self.session.recipe, self._form, self.session.recipe.table
        for key, widget in self._bounds.items():
            bound = getattr(recipe, key)
            form.show(widget, None if bound is None else self.session.dataset.written(bound))
        self._log.show(
            el("p", toggle("Smooth on the log scale", f"set:log={'off' if recipe.log else 'on'}", recipe.log))
        )
        others = (
            [] if table is None else [str(name) for name in table.frame if name != self.session.dataset.name]
        )
        numeric = [name for name in others if table is not None and name in table.measurements]
        form.show(self._weights, recipe.weights, named(numeric, "none"), visible=bool(numeric))
        form.show(self._counts, recipe.counts, named(numeric, "none"), visible=bool(numeric))
        name, value = recipe.where or (None, None)
        form.show(self._filter, name, named(others, "all rows"), visible=bool(others))
        form.show(
            self._group, value, named(self.session.dataset.groups, None if name else ""), visible=bool(name)
        )

    def _set_bound(self, key: str, text: str) -> None:
        try:
            self.session.apply_text(key, self.session.dataset.bound_from(text))
        except ValueError:
            self.session.refuse(f"{text[:60]!r} is not a date; write it like 2024-12-31 or 2024-12-31 18:30.")

    def _filter_on(self, name: str | None) -> None:
        table, session = self.session.recipe.table, self.session
        if name is None or table is None:
            return session.apply(where=None)
        # The commonest group is the likeliest to be large enough to smooth.
        session.worker.run(
            "groups",
            lambda: max(groups := groups_of(table, name), key=groups.__getitem__, default=""),
            lambda label: session.apply(where=(name, label)),
        )

    def _pick_group(self, label: str) -> None:
        where = self.session.recipe.where
        if where:
            self.session.apply(where=(where[0], label))
