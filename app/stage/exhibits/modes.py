"""The evidence for each bump."""

import param

from kernelcore.for_app import ModeTree as Tree
from kernelcore.plotting.figures.bumps import BumpsPlot, ModeTreePlot, SizerPlot

from ...panels.part import SAMPLE
from .base import SampleExhibit, Shown


class Bumps(SampleExhibit[BumpsPlot]):
    title = "The estimate and its bumps"
    about = "The ticks below show where the values lie."
    plot_type = BumpsPlot


class _Map(SampleExhibit[Shown]):
    """A plot of position against h. It takes its x axis from a plot of the bumps, which is not shown."""

    def build(self) -> Shown:
        return self.plot_type(BumpsPlot(self.results))

    @param.depends(*SAMPLE)
    def _show_sample(self) -> None:
        self.plot.above.show_data()
        self.plot.frame(x=self.plot.above.home_span())
        self.plot.show_data()


class Sizer(_Map[SizerPlot]):
    title = "Where the curve surely rises or falls"
    about = "Each row is one h."
    plot_type = SizerPlot


class ModeTree(_Map[ModeTreePlot]):
    title = "Each bump as h changes"
    about = "A line follows the top of one bump."
    plot_type = ModeTreePlot

    @param.depends(*SAMPLE)
    def _compute_tree(self) -> None:
        of_sample = self.results().of_sample

        def show_if_current(tree: Tree) -> None:
            if of_sample is self.results().of_sample:
                self.plot.show_tree(tree)

        self.session.worker.run("stage tree", lambda: of_sample.mode_tree, show_if_current)
