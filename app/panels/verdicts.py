"""A verdict, and the reasons for it."""

from kernelcore.for_app import Judgement, beside_the_curve, modes_sentence, reasons_for
from kernelcore.model.results import Results

from ..components.nodes import Action, Node, button, el


def banner(*words: Node, tone: str = "neutral") -> Node:
    """The box for a tab's main finding. Its ``tone`` is a verdict, "misfit", "picture" or "neutral"."""
    return el(f"div.verdict.{tone}", *words, role="status")


def judgement_box(judgement: Judgement, *controls: Node) -> Node:
    """A judgement in its box, with the verdict in bold."""
    tone, before, stressed, after = judgement
    return banner(before, el("strong", stressed), after, *controls, tone=tone)


def verdict_on_h(results: Results, show_recommended: Action | None = None) -> Node:
    """The verdict on the user's bandwidth. If no h suits the data, a button calls ``show_recommended``."""
    if show_recommended is None or results.of_sample.evidence.misfit is None:
        return judgement_box(results.of_h.judgement)
    return judgement_box(results.of_h.judgement, button("Show the recommended picture", show_recommended))


def headline(results: Results, show_plain: Action | None = None, under_chips: bool = False) -> Node:
    """The banner for the page's main curve.

    For the recommended picture, it says how that was made, unless it is ``under_chips`` that do, and whether
    one bandwidth would do as well. That bandwidth gets a button, ``show_plain``, but no number, since the
    page's h may be on another scale.
    """
    recommendation, of_sample, scale = results.dataset.recommendation, results.of_sample, results.sample.scale
    if recommendation is None:
        return verdict_on_h(results)
    estimate = recommendation.estimate
    if estimate.discrete:
        return banner(el("strong", "Bars, not a curve."), f" {estimate}")
    grading, is_scale_named = of_sample.evidence.grading, estimate.scale == scale.name
    if under_chips:
        has_misfit = not results.dataset.censored and of_sample.as_read.misfit is not None
        beside = "; ".join(beside_the_curve(estimate.point_masses, recommendation.plain))
        findings = f"{beside[0].upper()}{beside[1:]}. " if beside else ""
        # A misfit is about the data's own scale, so the modes that follow it must name theirs.
        findings += modes_sentence(grading, scale, is_scale_named and not has_misfit)
    else:
        findings = f"{estimate} {modes_sentence(grading, scale, is_scale_named)}"
    if results.dataset.censored:  # a plain curve would be of other values, so the two are not compared
        return banner(el("strong", "Recommended picture."), f" {findings}", tone="picture")
    if misfit := of_sample.as_read.misfit:
        lead = misfit.finding
        if not scale.is_linear:  # on the picture's scale, one bandwidth may well do
            lead = f"{lead.removesuffix('.')} on their own scale."
        elif of_sample.evidence.misfit is None:  # as the other tabs will say, one does with the bounds
            lead = f"{lead.removesuffix('.')} without their bounds."
        return banner(el("strong", lead), f" The recommended picture does better. {findings}", tone="picture")
    words: list[Node] = [el("strong", "Recommended picture."), f" {findings}"]
    if show_plain and not estimate.point_masses and not of_sample.plain_curve_hides_a_mode:
        words += [" A plain curve with one bandwidth would also do.", button("Show it", show_plain)]
    return banner(*words, tone="picture")


def reasons_list(results: Results, interval: str) -> Node:
    """The reasons for the verdict on h, the sentence on the resampling ``interval``, and any remarks."""
    remarks = [note.message for note in results.of_sample.evidence.cross_validation_notes]
    return el("ul.reasons", *(el("li", text) for text in [*reasons_for(results.of_h), interval, *remarks]))
