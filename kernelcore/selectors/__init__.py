"""Bandwidth selectors: one module a family, and one registry."""

from .api import compare, comparison_table, criterion, select_bandwidth
from .registry import SELECTORS, Selector, selector_named
from .selection import Method, Selection, attempt, choose, own_notes

__all__ = [
    "SELECTORS",
    "Method",
    "Selection",
    "Selector",
    "attempt",
    "choose",
    "compare",
    "comparison_table",
    "criterion",
    "own_notes",
    "select_bandwidth",
    "selector_named",
]
