"""The Explore tab's estimates of circular data, drawn around a circle."""

import param

from kernelcore.plotting.chart import Ruler
from kernelcore.plotting.figures.polar import PolarPlot

from ..state.session import Session
from . import captions
from .part import CUTOFF, SAMPLE, Part

_SIDE, _SIDE_ALONE = 320, 400  # in pixels


class PolarView(Part):
    """It is built for the first circular sample, and hidden for any other."""

    tab = "explore"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._plot = PolarPlot(self.results)
        self._shown = self.live(self._plot, _SIDE)
        self.layout = self.card("polar", caption=captions.POLAR, basis=_SIDE, grow=0)
        self.start()

    @param.depends(*SAMPLE, *CUTOFF, "session.methods", "session.compare")
    def _show_sample(self) -> None:
        session, flat = self.session, self._plot.flat
        self.layout.visible = session.dataset.sample.circle is not None
        if not self.layout.visible:
            flat.set_ruler("x", Ruler())  # so that there is no polar view to export
            return
        flat.main_only = session.shows_only_recommended
        flat.show_data()
        side = _SIDE_ALONE if flat.main_only else _SIDE
        self._shown.resize(side)
        self.layout.styles = {**self.layout.styles, "flex": f"0 0 {side}px"}
        self._plot.redraw()

    @param.depends("session.h")
    def _show_h(self) -> None:
        if self.layout.visible:
            self._plot.flat.show_h()
            self._plot.redraw()
