"""What the components share: their files, their style, and messages to and from the browser."""

from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any

import panel as pn
from panel.custom import JSComponent
from panel.io.state import set_curdoc

from ..runtime.internals import require_method

require_method(JSComponent, "_process_bokeh_event", "doc", "event")
require_method(JSComponent, "_process_event", "event")


def asset(name: str) -> str:
    """The text of a file in this folder."""
    return (Path(__file__).parent / name).read_text(encoding="utf-8")


STYLE = asset("style.css")


def batched() -> AbstractContextManager[Any]:
    """Send the changes made inside as one message. While a page is loading, Panel would drop them instead."""
    return pn.io.hold() if pn.state.loaded else nullcontext()


class Component(JSComponent):
    """A component in the app's style, as wide as its container."""

    _stylesheets = [STYLE]
    _bundle_path = None  # or Panel would search the disk for a bundle, several times for each component

    def __init__(self, **parameters: Any) -> None:
        super().__init__(**{"margin": 0, "sizing_mode": "stretch_width"} | parameters)

    def _process_bokeh_event(self, doc: Any, event: Any) -> None:
        """Skip Panel's busy flag, which no page shows and which takes a fifth of a slider move's time."""
        with set_curdoc(doc), batched():
            self._process_event(event)
