"""Errors, progress, and what is awkward about the data, each with its remedy one click away."""

from functools import partial

import param

from kernelcore.for_app import Note, likeness_in_words
from kernelcore.model.caveats import bears_on_headline
from kernelcore.model.dataset import Dataset

from ..components import Content
from ..components.nodes import Node, button, el, fold, notice
from ..state.kinds import BEST
from ..state.session import Session
from ..state.settings import TABS
from .part import Part
from .picture_chips import picture_chips, series_chips
from .remedies import remedies, settings_in_force
from .scale_in_view import GROUP_SMOOTHING, notes_in_view, plots_use_sample_scale

# The picture allows for these, so they need the user's attention only if they are doubts or have a remedy.
_ALLOWED_FOR = ("clustered", "serial", "heaped", "censored")
# A chip or the headline gives the gist of these, so the sidebar keeps their details folded.
_SAID_ABOVE_PLOTS = ("scale", "serial", "point-mass", "discrete", "censored")


def _offers(dataset: Dataset) -> list[Note]:
    """The file's notes on a column of status or of ids, without their advice for the command line."""
    offers = []
    if status := dataset.suggested_status:
        message = f"Some values that are taken as exact may be censored. Perhaps, {status.reading}."
        offers.append(Note("status", message, doubt=True))
    if (ids := dataset.suggested_clusters) is not None:
        message = f"{likeness_in_words(ids, dataset.name)} They may be repeated measures."
        offers.append(Note("clusters", message, doubt=True))
    return offers


def _goes_above_plots(note: Note, dataset: Dataset) -> bool:
    is_settled = note.code in _ALLOWED_FOR and not note.doubt and not remedies(note, dataset)
    return bears_on_headline(note, dataset) and not is_settled


class Notices(Part):
    """The notices above the plots."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.layout = Content()
        self._hidden_codes: set[str] = set()
        self.start()

    @param.depends("session.dataset")
    def _forget_hidden(self) -> None:
        self._hidden_codes.clear()

    @param.depends(
        "session.dataset",
        "session.problem",
        "session.busy",
        "session.tab",
        "session.errors",
        "session.comparing",
        *GROUP_SMOOTHING,
    )
    def _show(self) -> None:
        session = self.session
        nodes: list[Node] = []
        if session.problem:
            dismiss = button("Dismiss", partial(session.param.update, problem=""))
            nodes.append(notice("error", session.problem, " ", dismiss))
        if session.busy:
            nodes.append(el("div.notice.info", session.busy, role="status"))
        if TABS[session.tab].smooths_sample:
            nodes.append(self._settings_chips())
            for note in (*_offers(session.dataset), *notes_in_view(session)):
                if _goes_above_plots(note, session.dataset) and note.code not in self._hidden_codes:
                    nodes.append(self._with_remedies(note))
        elif TABS[session.tab].uses_table and not (
            session.shows_simulated_errors or session.tab == "columns"
        ):
            on_rows = (*_offers(session.dataset), *session.dataset.sample_notes)
            shown = {"status", "clusters", "missing-code", "exact-only"} - self._hidden_codes
            nodes += [self._with_remedies(note) for note in on_rows if note.code in shown]
        self.layout.show(*nodes)

    def _settings_chips(self) -> Node:
        chips: list[Node] = [
            button(
                f"{label} ✕", self.session.setter(**undo), "chip", aria_label=f"Undo: {label}", title="Undo"
            )
            for label, undo in settings_in_force(self.session.dataset)
            if "scale" not in undo or plots_use_sample_scale(self.session)
        ]
        chips = [*series_chips(self.session), *chips]
        if recommendation := self.session.dataset.recommendation:
            chips = [*picture_chips(self.session, recommendation), *chips]
        return el("div.in-force", el("span.muted", "In force:"), *chips) if chips else None

    def _with_remedies(self, note: Note) -> Node:
        changes = remedies(note, self.session.dataset)
        buttons = [button(label, self.session.setter(**settings)) for label, settings in changes]
        hide = button("Hide", partial(self._hide, note), aria_label=f"Hide the note on {note.code}")
        return notice("doubt" if note.doubt or buttons else "info", note.message, " ", *buttons, hide)

    def _hide(self, note: Note) -> None:
        self._hidden_codes.add(note.code)
        self._show()


class SidebarNotes(Part):
    """The less urgent notes on the sample. Only one with a remedy has a box."""

    details_open = param.Boolean(False)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.layout = Content()
        self.start()

    @param.depends(
        "session.dataset", "session.h", "session.tab", "session.comparing", *GROUP_SMOOTHING, "details_open"
    )
    def _show(self) -> None:
        session = self.session
        spectrum = session.dataset.sample.spectrum
        nodes: list[Node] = []
        details: list[Node] = []
        for note in notes_in_view(session):
            if _goes_above_plots(note, session.dataset):
                continue
            # Below half a rounding step, the estimate has a spike at each rounded value.
            if note.code == "rounded" and session.h < spectrum.resolution * spectrum.unit / 2:
                remedy = button("Use the best single bandwidth", session.setter(h=BEST))
                nodes.append(notice("info", note.message, " ", remedy))
            else:
                (details if note.code in _SAID_ABOVE_PLOTS else nodes).append(el("p.muted", note.message))
        if details:
            nodes.append(fold("Details of this picture", self.flipper("details_open"), self.details_open))
            nodes += details if self.details_open else []
        self.layout.show(*nodes)
