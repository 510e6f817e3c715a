"""The notes on a comparison: what was left out or set aside, and what is in doubt."""

from dataclasses import replace

from .._base.notes import Note
from .._base.results import source_of
from .._base.wording import counted, number
from .comparison import Comparison
from .equality import MOST_SHUFFLED
from .recommended import smoothed_over
from .split import FEWEST_VALUES, listed

# The pooled sample's notes that each recommended estimate has acted on, or that only a mixture has.
_OF_THE_MIXTURE = ("boundary", "heavy-tail", "outliers", "discrete", "scale", "rounded", "heaped")


def all_notes(comparison: Comparison) -> tuple[Note, ...]:
    """The notes on the groups, and then those on the pooled sample."""
    unsaid = ("point-mass", "small-sample", *(_OF_THE_MIXTURE if comparison.is_recommended else ()))
    notes = [
        *notes_on_groups(comparison),
        *(note for note in comparison.whole.notes if note.code not in unsaid),
    ]
    if comparison.whole.dependence:
        notes = comparison.whole.dependence.allowed_for(notes, "The bandwidths, the bands and the test")
    return tuple(notes)


def notes_on_groups(comparison: Comparison) -> tuple[Note, ...]:
    """Notes on what was left out or set aside, on any curve that is in doubt, and on the test."""
    notes = list(comparison.input_notes)
    if small := [name for group, name in comparison.names.items() if group not in comparison.pictures]:
        message = (
            f"{listed(small)} {'is' if len(small) == 1 else 'are'} shown as points. A curve needs "
            f"{FEWEST_VALUES} values that are not all the same."
        )
        notes.append(Note("small-group", message))
    for value in comparison.groups[0].point_mass_shares:
        shares = [
            f"{group.point_mass_shares[value]:.0%} of {name}" for group, name in comparison.names.items()
        ]
        message = (
            f"The point mass at {comparison.whole.written(value)} is left out of the curves, though it "
            f"counts in the test. It holds {listed(shares)}."
        )
        notes.append(Note("point-mass", message))
    if comparison.is_recommended and not comparison.are_all_discrete:
        notes += [
            *_note_on_misfits(comparison),
            *_note_on_piles(comparison),
            *_note_on_repeats(comparison),
            *_note_on_discrete_groups(comparison),
        ]
    if comparison.whole.is_discrete and comparison.given_h is None and not comparison.is_recommended:
        message = (
            f"There are only {len(comparison.whole.support.points)} distinct values, and the curves blur "
            "them. The test compares each value's share, as bars would."
        )
        notes.append(Note("discrete", message, doubt=True))
    if comparison.given_h not in (None, comparison.test_h):
        message = (
            f"At h = {number(comparison.given_h or 0)} the test could miss a real difference, so it uses "
            f"h = {number(comparison.test_h)}. The curves, their modes and their overlap follow your h."
        )
        notes.append(Note("test-bandwidth", message))
    if comparison.units:
        notes += comparison.units.notes(comparison.has_found_a_difference)
    elif comparison.groups[0].rows.weights is not None:
        is_thinned = comparison.whole.n > MOST_SHUFFLED
        thinned = f", and uses at most {counted(MOST_SHUFFLED, 'row')}" if is_thinned else ""
        notes.append(Note("weighted-test", f"With weights the test is only approximate{thinned}."))
    return tuple(notes)


def _note_on_misfits(comparison: Comparison) -> list[Note]:
    """The first of the recommended curves' misfits, with the names of any other groups that have one."""
    misfits = [
        (comparison.names[group], note)
        for group, estimate in comparison.estimates.items()
        for note in estimate.notes
        if note.code == "misfit"
    ]
    if not misfits:
        return []
    (name, note), *others = misfits
    message = f"{name}: {note.message.removesuffix(' Trust the histogram there.')}"
    if others:
        message += f" The curve also misses the data somewhere in {listed([name for name, _ in others])}."
    return [replace(note, message=message)]


def _note_on_piles(comparison: Comparison) -> list[Note]:
    """A warning that a spike in one group and none in another is no difference between them."""
    piles = [
        f"{share:.0%} of {comparison.names[group]} at {comparison.whole.written(place)}"
        for group, shares in smoothed_over(comparison.pictures).items()
        for place, share in shares.items()
    ]
    message = (
        "A value that is a spike in one group is smoothed over in another: {}. The overlap counts these "
        "as spikes too."
    )
    return [Note("unlike-point-masses", message.format(listed(piles)))] if piles else []


def _note_on_repeats(comparison: Comparison) -> list[Note]:
    """A note on the groups whose repeated values are taken for noise."""
    names = [
        comparison.names[group]
        for group, estimate in comparison.estimates.items()
        if any(note.code == "heaped" for note in estimate.notes)
        and not source_of(estimate).ties.explains_piles
    ]
    message = (
        "Repeated values are smoothed over in {}. Another group's curve may show such piles as peaks, so a "
        "difference in sharp peaks need not be real. One shared h treats all alike."
    )
    return [Note("smoothed-piles", message.format(listed(names)))] if names else []


def _note_on_discrete_groups(comparison: Comparison) -> list[Note]:
    names = [
        comparison.names[group]
        for group, estimate in comparison.estimates.items()
        if estimate.discrete and not comparison.pictures[group].is_discrete
    ]
    message = "Few values are distinct in {}. Alone they would be bars; here they are smoothed, to compare."
    return [Note("discrete-group", message.format(listed(names)))] if names else []
