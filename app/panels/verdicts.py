"""A verdict, and the reasons for it."""

from kernelcore.diagnosis.wording import Judgement
from kernelcore.model.results import Results

from ..components.nodes import Node, el


def verdict_box(verdict: str, *words: Node) -> Node:
    """Words in a box of the verdict's colour."""
    return el(f"div.verdict.{verdict}", *words, role="status")


def judgement_box(judgement: Judgement) -> Node:
    """A judgement in its box, with the verdict in bold."""
    before, verdict, after = judgement
    return verdict_box(verdict, before, el("strong", verdict), after)


def verdict_on_h(results: Results) -> Node:
    """The verdict on the user's bandwidth."""
    return judgement_box(results.of_h.judgement)


def reasons_list(results: Results) -> Node:
    """The reasons for that verdict, and then the remarks on cross-validation."""
    texts = list(results.of_h.diagnosis.reasons)
    texts += [note.message for note in results.of_sample.evidence.remarks]
    return el("ul.reasons", *(el("li", text) for text in texts))
