"""Columns, and rows that wrap on a narrow screen."""

from typing import Any

import panel as pn

_FULL_WIDTH = {"sizing_mode": "stretch_width", "margin": 0}


def column(*parts: Any, basis: int | None = None, grow: float = 1, **options: Any) -> Any:
    """In a `flow`, it takes a line of its own rather than shrink below ``basis`` pixels."""
    styles = {"flex": f"{grow} 1 {basis / 16}rem", "min-width": "0"} if basis else {}
    return pn.Column(*parts, styles=styles, **_FULL_WIDTH | options)


def flow(*parts: Any, gap: str = "0 18px", **options: Any) -> Any:
    """A row that wraps."""
    return pn.Row(*parts, styles={"flex-wrap": "wrap", "gap": gap}, **_FULL_WIDTH | options)


def field_row(*fields: Any) -> Any:
    """A `flow` with the narrow gaps that suit form fields."""
    return flow(*fields, gap="0 8px")
