"""A pane for a figure that leaves the page with its tab, and comes back."""

from typing import Any, ClassVar

import panel as pn

from ..runtime.internals import require_method

require_method(pn.pane.Bokeh, "_cleanup", "root")


class PlotPane(pn.pane.Bokeh):
    """Panel's own pane deletes a figure's callbacks when it leaves the page, so clicks would go dead."""

    priority: ClassVar[float | bool | None] = False  # never chosen by pn.panel

    def _cleanup(self, root: Any = None) -> None:
        if root is not None:
            self._models.pop(root.ref["id"], None)
        super()._cleanup(root)
