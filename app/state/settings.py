"""Settings as text: the keys of a link's query, which are also those of a lesson's steps."""

import math
from collections.abc import Callable, Collection, Mapping
from typing import Any

from kernelcore._base.errors import DataError
from kernelcore._engine.kernels import KERNELS
from kernelcore.estimates.histograms.shifted import MOST_SHIFTS
from kernelcore.selectors import SELECTORS
from kernelcore.simulation import PRESETS, known_density, study_method
from kernelcore.tables.examples import EXAMPLES

TABS = {
    "explore": "Explore",
    "histogram": "Histogram",
    "diagnose": "Diagnose",
    "simulate": "Simulate",
    "adaptive": "Adaptive",
}
LARGEST_SAMPLE = 1_000_000
Parser = Callable[[str], Any]


def _one_of(choices: Collection[str]) -> Parser:
    def parse(text: str) -> str:
        if text not in choices:
            raise DataError(f"it must be one of {', '.join(choices)}")
        return text

    return parse


def _number(low: float = -1e300, high: float = 1e300, whole: bool = False) -> Parser:
    def parse(text: str) -> float:
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if not low <= value <= high or (whole and value % 1):
            span = "a positive number" if low == 1e-300 else "a number"
            span = span if high == 1e300 else f"a {'whole ' * whole}number from {low:,} to {high:,}"
            raise DataError(f"it must be {span}")
        return int(value) if whole else value

    return parse


def _optional(parser: Parser) -> Parser:
    return lambda text: None if text in ("", "none") else parser(text)


def _several(parser: Parser) -> Parser:
    # A typed mixture has commas of its own, so its list is written with semicolons.
    def parse(text: str) -> tuple[Any, ...]:
        items = text.split(";" if "(" in text else ",")[:50]
        return tuple(dict.fromkeys(parser(item.strip()) for item in items if item.strip()))

    return parse


def _switch(text: str) -> bool:
    return _one_of(("on", "off"))(text) == "on"


def _pair(text: str) -> tuple[str, str]:
    name, _, value = text.partition("=")
    return name, value


def _density(text: str) -> str:
    return known_density(text).name


def _study_method(text: str) -> str:
    study_method(text)
    return text


def _error_law(text: str) -> str:
    from kernelcore.adaptive import ERROR_LAWS

    return str(_one_of(ERROR_LAWS)(text))


_POSITIVE, _SEED = _number(1e-300), _number(0, 1_000_000_000, whole=True)
_SIZE = _number(2, LARGEST_SAMPLE, whole=True)
OF_DATA: dict[str, Parser] = {
    "example": _one_of(EXAMPLES),
    "density": _density,
    "n": _SIZE,
    "seed": _SEED,
    "replication": _SEED,
    "rounding": _optional(_POSITIVE),
    "column": _optional(str),
    "weights": _optional(str),
    "counts": _optional(str),
    "where": _optional(_pair),
    "lower": _optional(_number()),
    "upper": _optional(_number()),
    "log": _switch,
    "leave_out": _several(_one_of(("outliers", "point-mass"))),
}
OF_MODEL: dict[str, Parser] = {
    "kernel": _one_of(KERNELS),
    "c": _number(0.1, 100),
    "cutoff": _optional(_POSITIVE),
    "methods": lambda text: list(_several(_one_of(SELECTORS))(text)),
    "h": lambda text: text if text in SELECTORS else _POSITIVE(text),
}
OF_VIEW: dict[str, Parser] = {
    "tab": _one_of(TABS),
    "projector": _switch,
    "kernels": _switch,
    "unlog": _switch,
    "everything": _switch,
    "all_selectors": _switch,
    "binwidth": _optional(_POSITIVE),
    "shift": _number(0, 1),
    "m": _optional(_number(1, MOST_SHIFTS, whole=True)),
    "preset": _optional(_one_of(PRESETS)),
    "densities": _several(_density),
    "sizes": _several(_SIZE),
    "selectors": _several(_study_method),
    "replications": _number(1, 100_000, whole=True),
    "study_seed": _SEED,
    "errors": _optional(_error_law),
    "errors_n": _number(20, 100_000, whole=True),
    "errors_seed": _SEED,
    "regression": _switch,
    "predictors": _several(str),
    "placement": _one_of(("quantiles", "forward")),
    "steps": _number(1, 5, whole=True),
    "knots": _optional(_number(0, 50, whole=True)),
    "lesson": _optional(str),
    "step": _number(1, 100, whole=True),
}
PARSERS = OF_DATA | OF_MODEL | OF_VIEW


def parse(texts: Mapping[str, str]) -> tuple[dict[str, Any], list[str]]:
    """The good settings, and a complaint about each bad one."""
    settings, complaints = {}, []
    for key, text in texts.items():
        try:
            if key not in PARSERS:
                raise DataError("there is no such setting")
            settings[key] = PARSERS[key](text.strip())
        except DataError as reason:
            complaints.append(f"Skipped {key[:30]} = {text[:40]}: {str(reason).rstrip('.')}.")
    return settings, complaints


def as_text(key: str, value: Any) -> str:
    if isinstance(value, bool):
        return "on" if value else "off"
    if isinstance(value, tuple | list):
        texts = [as_text(key, item) for item in value]
        return ("=" if key == "where" else ";" if "(" in "".join(texts) else ",").join(texts)
    return "none" if value is None else repr(float(value)) if isinstance(value, float) else str(value)
