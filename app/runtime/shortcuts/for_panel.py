"""Cache the style sheets of some two hundred component classes, which Panel finds on disk for every page."""

from typing import Any

import panel
from panel.io.resources import Resources
from panel.reactive import ReactiveCustomBase
from param import descendents

_extra_resources = Resources.extra_resources  # Panel's original method
# By the relative path from the page to the server's root, and the set of component classes.
_style_sheets: dict[tuple[str, frozenset[type]], list[str]] = {}


def _cached_style_sheets(resources: Any, files: list[str], kind: str) -> None:
    """Add to ``files`` those of this kind that components need."""
    if kind != "_bundle_css" or resources.mode != "server":
        _extra_resources(resources, files, kind)
        return
    key = panel.state.rel_path, frozenset(descendents(ReactiveCustomBase, concrete=False))
    if key not in _style_sheets:
        found: list[str] = []
        _extra_resources(resources, found, kind)
        _style_sheets[key] = found
    files.extend([each for each in _style_sheets[key] if each not in files])


REPLACEMENTS = [(Resources, "extra_resources", _cached_style_sheets)]
