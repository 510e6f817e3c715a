"""The evidence for each bump."""

import param

from kernelcore.for_app import ModeTree as Tree
from kernelcore.model.per_sample import SampleResults
from kernelcore.plotting.figures.bumps import BumpsPlot, ModeTreePlot, SizerPlot

from ...panels.part import SAMPLE
from ...state.session import Session
from .base import Exhibit


class Bumps(Exhibit):
    title = "The estimate and its bumps"
    about = "The ticks below show where the values lie."

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._plot = BumpsPlot(self.results)
        self.mount(self._plot)

    @param.depends(*SAMPLE)
    def _show_sample(self) -> None:
        self._plot.show_data()

    @param.depends("session.h")
    def _show_h(self) -> None:
        self._plot.show_h()


class _Map(Exhibit):
    """Anything against place and h. Its axis is that of a plot of the bumps, which need not be shown."""

    kind: type[ModeTreePlot] | type[SizerPlot]

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._plot = self.kind(BumpsPlot(self.results))
        self.mount(self._plot)

    @param.depends(*SAMPLE)
    def _show_sample(self) -> None:
        self._plot.above.show_data()
        self._plot.frame(x=self._plot.above.home())
        self._plot.show_data()

    @param.depends("session.h")
    def _show_h(self) -> None:
        self._plot.show_h()


class Sizer(_Map):
    title = "Where the curve surely rises or falls"
    about = "Each row is one h."
    kind = SizerPlot


class ModeTree(_Map):
    title = "Each bump as h changes"
    about = "A line follows the top of one bump."
    kind = ModeTreePlot

    @param.depends(*SAMPLE)
    def _grow_tree(self) -> None:
        of_sample = self.results().of_sample
        self.session.worker.run(
            "stage tree", lambda: of_sample.mode_tree, lambda tree: self._show(of_sample, tree)
        )

    def _show(self, of_sample: SampleResults, tree: Tree) -> None:
        if of_sample is self.results().of_sample and isinstance(self._plot, ModeTreePlot):
            self._plot.show_tree(tree)
