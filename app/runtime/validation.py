"""Bokeh's switch for checking properties, made safe for threads."""

import threading
from functools import cache

from bokeh.core.property import bases, validation


class _Switch(threading.local):
    _should_validate = True  # the name that Bokeh sets

    def is_on(self) -> bool:
        return self._should_validate


@cache
def keep_validation_per_thread() -> None:
    """Let a thread turn Bokeh's checks off for itself alone.

    Bokeh has one switch for the process, and HoloViews turns it off briefly whenever it draws. Bokeh needs
    those checks to tell a colour from a column's name, so a plot sent to any session meanwhile would lose
    its colours. With a release of Bokeh that keeps the switch elsewhere, this does nothing.
    """
    if not (hasattr(validation, "Property") and hasattr(bases, "validation_on")):
        return
    switch, for_the_process = _Switch(), bases.validation_on
    vars(validation)["Property"] = switch
    vars(bases)["validation_on"] = lambda: switch.is_on() and for_the_process()
