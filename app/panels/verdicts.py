"""A verdict, and the reasons for it."""

from kernelcore.diagnosis.verdict import Verdict
from kernelcore.model.results import Results

from ..components.nodes import Node, el


def verdict_box(verdict: Verdict, sentence: str) -> Node:
    """The sentence in a box. The style sheet gives each verdict its colour and its tag."""
    return el(f"div.verdict.{verdict}", sentence, role="status")


def verdict_on_h(results: Results) -> Node:
    """The verdict on the user's bandwidth."""
    diagnosis = results.of_h.diagnosis
    return verdict_box(diagnosis.verdict, diagnosis.sentence)


def reasons_list(results: Results) -> Node:
    """The reasons for that verdict, and then the remarks on cross-validation."""
    texts = list(results.of_h.diagnosis.reasons)
    texts += [note.message for note in results.of_sample.evidence.remarks]
    return el("ul.reasons", *(el("li", text) for text in texts))
