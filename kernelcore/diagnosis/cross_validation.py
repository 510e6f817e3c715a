"""Say why UCV or BCV would mislead on a sample."""

from collections.abc import Iterator

from .._base.errors import NoAnswer
from .._base.notes import Note
from .._base.wording import number
from ..selectors import Selection

_SMALL_FOR_BCV = 100  # below this size, BCV can lack a minimum even for a normal sample
_BCV_FAR_ABOVE = 1.5  # a judgement: beyond this ratio of BCV to UCV, the gap needs explaining
_MOST_MINIMA_LISTED = 5
_NO_DIP = "it has no dip at any of the bandwidths searched"


def explain_cross_validation(
    ucv: Selection | NoAnswer, bcv: Selection | NoAnswer, size: float, best_h: float
) -> Iterator[Note]:
    """Say why UCV or BCV has no answer or a doubtful one. A cause is named only if this sample has it."""
    if isinstance(ucv, NoAnswer):
        cause = "ties make it fall without limit as h shrinks" if ucv.due_to_ties else _NO_DIP
        yield Note("no-ucv", f"UCV has no minimum here: {cause}.")
    elif len(ucv.minima) > 1:
        listed = [number(h) for h in ucv.minima[:_MOST_MINIMA_LISTED]]
        if len(ucv.minima) > _MOST_MINIMA_LISTED:
            listed.append("…")
        message = (
            f"UCV has {len(ucv.minima)} minima ({', '.join(listed)}). It is a noisy curve: a dip at a small "
            "h usually comes from chance clumps or ties, so the largest h is the safest."
        )
        yield Note("several-minima", message)
    if isinstance(bcv, NoAnswer):
        is_small = size < _SMALL_FOR_BCV and not bcv.due_to_ties
        cause = "it falls towards 0 as h grows, and small samples leave no dip" if is_small else _NO_DIP
        yield Note("no-bcv", f"BCV has no minimum here: {cause}.")
    elif isinstance(ucv, Selection) and bcv.value > _BCV_FAR_ABOVE * ucv.value:
        if ucv.value <= best_h <= bcv.value:
            rest = "steady but oversmooths; the best h is usually between."
        else:
            side = "above" if best_h > bcv.value else "below"
            rest = f"steadier. Here 'auto' ({number(best_h)}) is {side} both."
        message = (
            f"BCV ({number(bcv.value)}) is {bcv.value / ucv.value:.1f} times UCV ({number(ucv.value)}). "
            f"UCV is unbiased but noisy, while BCV is {rest}"
        )
        yield Note("ucv-against-bcv", message)
