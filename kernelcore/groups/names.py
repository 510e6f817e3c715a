"""The labels of groups as text: their order, and short names that stay distinct."""

import re

from .._base.wording import shortened

_MONTHS = [
    "january", "february", "march", "april", "may", "june",
    "july", "august", "september", "october", "november", "december",
]  # fmt: skip
_WEEKDAYS = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]
_SHORTEST_ABBREVIATION = 3  # letters; "Ma" and "Ju" each begin two months
_FEWEST_AMONG_OTHERS = 5  # a judgement: so many months or days are a calendar, even beside "Unknown"


def calendar_order(labels: list[str]) -> list[int] | None:
    """The labels' indices in the calendar's order, if they are English months or weekdays."""
    words = [label.strip().rstrip(".").lower() for label in labels]
    for calendar in (_MONTHS, _WEEKDAYS):
        places = [_place_in(calendar, word) for word in words]
        found = sum(place < len(calendar) for place in places)
        if found >= min(sum(map(bool, words)), _FEWEST_AMONG_OTHERS):
            return sorted(range(len(labels)), key=places.__getitem__)
    return None


def _place_in(calendar: list[str], word: str) -> int:
    """The index of the name that the word abbreviates, or else one past the last."""
    is_long_enough = len(word) >= _SHORTEST_ABBREVIATION
    matches = (index for index, name in enumerate(calendar) if is_long_enough and name.startswith(word))
    return next(matches, len(calendar))


def natural_order(labels: list[str]) -> list[int]:
    """The labels' indices in an order that puts "site 7" before "site 10"."""

    def parts(index: int) -> list[str | float]:
        return [float(part) if i % 2 else part for i, part in enumerate(re.split(r"([0-9]+)", labels[index]))]

    return sorted(range(len(labels)), key=parts)


def distinct_names(names: list[str], longest: int) -> list[str]:
    """The names, cut to about this length. Any that a cut makes alike are cut elsewhere, or else numbered."""
    whole = [shortened(name, len(name)) for name in names]
    short = starts = [shortened(name, longest) for name in whole]
    for cut in (_without_middle, _around_difference):
        alike = [[other for other, its in zip(whole, short, strict=True) if its == own] for own in short]
        short = [
            own if len(others) == 1 or len(name) <= longest else cut(name, others, longest)
            for name, own, others in zip(whole, short, alike, strict=True)
        ]
    return [name if short.count(name) == 1 else f"{starts[i]} ({i + 1})" for i, name in enumerate(short)]


def _without_middle(name: str, alike: list[str], longest: int) -> str:
    return f"{name[: longest // 2 - 1]}…{name[-(longest // 2) :]}"


def _around_difference(name: str, alike: list[str], longest: int) -> str:
    """The name's start, and then from the word in which it parts from the name that is most like it."""
    shared = max((_length_in_common(name, other) for other in alike if other != name), default=0)
    head = longest // 3
    start = max(name.rfind(" ", 0, shared) + 1, shared - head)
    return shortened(f"{name[:head]}…{name[start:]}" if start > head else name, longest)


def _length_in_common(one: str, other: str) -> int:
    pairs = enumerate(zip(one, other, strict=False))
    return next((index for index, (a, b) in pairs if a != b), min(len(one), len(other)))
