"""Numbers as they are written in a sentence or a table."""

from collections.abc import Sequence
from datetime import datetime


def number(value: float) -> str:
    """Three significant digits, with an exponent only for the very large and very small."""
    rounded = float(f"{value:.3g}")
    return f"{rounded:,.0f}" if 1000 <= abs(rounded) < 1e7 else f"{rounded:.3g}"


def table_number(value: float) -> str:
    """As `number`, with trailing zeros kept so that a table's figures line up."""
    return f"{value:#.3g}".rstrip(".") if 1e-4 <= abs(value) < 999.5 else number(value)


def counted(count: int, noun: str) -> str:
    """A count with its noun, such as "1 bump" or "1,200 bumps"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def join_with_and(phrases: Sequence[str]) -> str:
    """One or more phrases as "a", "a and b" or "a, b and c"."""
    *first, last = phrases
    return f"{', '.join(first)} and {last}" if first else last


def label_of(value: object) -> str:
    """A value as a person would type it."""
    if isinstance(value, float):
        return str(value).removesuffix(".0")
    if isinstance(value, datetime):
        return str(value).removesuffix(" 00:00:00")
    return str(value)


def shortened(name: str, longest: int = 60) -> str:
    """A user's text on one line, and cut short if it would crowd a plot or a sentence."""
    name = " ".join("".join(letter if letter.isprintable() else " " for letter in name).split())
    return name if len(name) <= longest else name[: longest - 1] + "…"


def percent(share: float) -> str:
    """A share to two digits, such as "7.5%" or "34%", or to more if it is nearly everything."""
    if 0 < share < 1e-6:  # which would get an exponent
        return "under 0.0001%"
    return f"{100 * share:.2g}%" if share < 0.99 else f"{100 * share:.4g}%"
