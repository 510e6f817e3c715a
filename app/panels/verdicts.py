"""A verdict, and the reasons for it."""

from kernelcore.for_app import Judgement, modes_sentence, number, reasons_for, unit_of_h
from kernelcore.model.picture import Picture
from kernelcore.model.results import Results

from ..components.nodes import Action, Node, button, el


def verdict_box(tone: str, *words: Node) -> Node:
    """Words in a box whose colour goes by the ``tone``: a verdict, "misfit" or "neutral"."""
    return el(f"div.verdict.{tone}", *words, role="status")


def judgement_box(judgement: Judgement, *controls: Node) -> Node:
    """A judgement in its box, with the verdict in bold."""
    tone, before, stressed, after = judgement
    return verdict_box(tone, before, el("strong", stressed), after, *controls)


def verdict_on_h(results: Results, show_recommended: Action | None = None) -> Node:
    """The verdict on the user's bandwidth. Where none fits, a button offers ``show_recommended``."""
    if show_recommended is None or results.of_sample.evidence.misfit is None:
        return judgement_box(results.of_h.judgement)
    return judgement_box(results.of_h.judgement, button("Show the recommended picture", show_recommended))


def verdict_on_picture(results: Results, picture: Picture, show_plain: Action | None = None) -> Node:
    """What the recommended picture did, and whether one plain bandwidth would have done as well.

    On another scale that bandwidth cannot be typed in, so a button offers ``show_plain``.
    """
    as_read = results.of_sample.as_read
    if picture.estimate.discrete:
        return verdict_box("neutral", el("strong", "Bars, not a curve."), f" {picture.estimate}")
    scale = results.sample.scale
    modes = modes_sentence(results.of_sample.evidence.grading, scale, picture.estimate.scale == scale.name)
    if as_read.misfit:
        finding = as_read.misfit.finding
        if not scale.is_linear:  # on which one may well do
            finding = f"{finding.removesuffix('.')} on their own scale."
        lead = el("strong", finding)
        return verdict_box("neutral", lead, f" This picture does better. {picture.estimate} {modes}")
    if picture.estimate.point_masses or results.of_sample.plain_curve_hides_a_mode:
        return verdict_box("neutral", el("strong", "Recommended picture."), f" {picture.estimate} {modes}")
    unit, offer = unit_of_h(as_read.sample), None
    if not scale.is_linear:
        unit = unit or " in the data's own units"
        offer = show_plain and button("Show it", show_plain)
    plain = f"A plain curve with h = {number(as_read.recommended)}{unit} would also do."
    lead = el("strong", "Recommended picture.")
    return verdict_box("neutral", lead, f" {picture.estimate} {modes} {plain}", offer)


def reasons_list(results: Results, interval: str) -> Node:
    """The reasons for that verdict, the sentence on the resampling ``interval``, and any remarks."""
    remarks = [note.message for note in results.of_sample.evidence.remarks]
    return el("ul.reasons", *(el("li", text) for text in [*reasons_for(results.of_h), interval, *remarks]))
