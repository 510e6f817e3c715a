"""The limits between which a bandwidth or a bin width is reasonable."""

from typing import Literal

Verdict = Literal["undersmoothed", "reasonable", "oversmoothed"]
ReportedVerdict = Verdict | Literal["discrete"]

# At r times the best width, the asymptotic error is (4/r + r⁴)/5 times its minimum for a kernel estimate,
# and (2/r + r²)/3 times for a histogram. At these limits on r, both are about 1.6.
REASONABLE_H = (0.5, 1.5)
REASONABLE_BIN_WIDTH = (0.43, 1.94)
_BORDERLINE = 1.1  # a judgement: a width within this factor of a limit is borderline


def verdict_on(width: float, low: float, high: float) -> Verdict:
    """The verdict on a width, given the least and the greatest that are reasonable."""
    if width < low:
        return "undersmoothed"
    return "oversmoothed" if width > high else "reasonable"


def verdict_across_limit(width: float, low: float, high: float) -> Verdict | None:
    """If a width is close to ``low`` or ``high``, the verdict on the other side of that limit."""
    nearby = (verdict_on(other, low, high) for other in (width / _BORDERLINE, width * _BORDERLINE))
    return next((verdict for verdict in nearby if verdict != verdict_on(width, low, high)), None)
