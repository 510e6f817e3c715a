"""Faster replacements for a few functions of Bokeh and Panel. They halve the time to open a page.

They give the same results, as `tests/app/test_shortcuts.py` checks. They rely on parts that are not public,
so they are imported only with the releases named here. With any other the app is the same, but slower.
"""

from typing import Any

import bokeh
import panel

_KNOWN_BOKEH = ("3.9.", "3.10.")
_KNOWN_PANEL = ("1.9.", "1.11.")


def replacements() -> list[tuple[Any, str, Any]]:
    """The shortcuts for the installed releases, as ``(owner, attribute's name, replacement)``."""
    found: list[tuple[Any, str, Any]] = []
    if bokeh.__version__.startswith(_KNOWN_BOKEH):
        from . import for_bokeh

        found += for_bokeh.REPLACEMENTS
    if panel.__version__.startswith(_KNOWN_PANEL):
        from . import for_panel

        found += for_panel.REPLACEMENTS
    return found


def take_shortcuts() -> None:
    """Install the replacements, for the whole process."""
    for owner, name, shortcut in replacements():
        setattr(owner, name, shortcut)
