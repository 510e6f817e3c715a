"""The recommended curve's band against the truth, in one sample and in many."""

from collections.abc import Callable
from functools import partial
from typing import Generic, TypeVar

import param

from kernelcore.model.coverage import MEASURES, SAMPLES, Coverage, Design, SampleBand
from kernelcore.plotting.figures.coverage import BandPlot, HitsPlot, MissesPlot

from ...components.nodes import el
from ...lessons.coverage import DESIGN, MOST_PEOPLE, band_task, coverage_task, design_of
from .base import Exhibit, Shown

Result = TypeVar("Result")


class _Simulated(Exhibit[Shown], Generic[Shown, Result]):
    """Does its `_task` in the background, and then calls `_draw` and `_describe`."""

    _waiting = ""  # the caption meanwhile
    _shown: tuple[Design, Result] | None = None

    @param.depends(*DESIGN)
    def _run(self) -> None:
        design = design_of(self.session)
        if design is None:
            self._shown = None
            self.refuse(f"This plot needs a known density, unaltered. n may be up to {MOST_PEOPLE:,}.")
            return
        if self._shown is None or self._shown[0] != design:  # what is drawn would contradict the step's text
            self._shown = None
            self.refuse(self._waiting)
        topic = f"stage {self.plot.name}"
        self.session.worker.run(topic, self._task(design), partial(self._show, design), self.refuse)

    def _show(self, design: Design, result: Result) -> None:
        if design == design_of(self.session):
            self._shown = design, result
            self._draw(design, result)
            self._show_caption()

    @param.depends("hidden")
    def _show_caption(self) -> None:
        if self._shown is not None:
            self._describe(*self._shown)

    def _task(self, design: Design) -> Callable[[], Result]:
        raise NotImplementedError

    def _draw(self, design: Design, result: Result) -> None:
        raise NotImplementedError

    def _describe(self, design: Design, result: Result) -> None:
        raise NotImplementedError


class Confidence(_Simulated[BandPlot, SampleBand]):
    title = "One sample"
    plot_type = BandPlot

    def _task(self, design: Design) -> Callable[[], SampleBand]:
        return band_task(design, self.session.replication)

    def _draw(self, design: Design, result: SampleBand) -> None:
        self.plot.show_band(design, result)

    def _describe(self, design: Design, result: SampleBand) -> None:
        repeated = f"{MEASURES} times each"
        how = {
            None: "once each",
            "ignored": f"{repeated}, and taken as {design.rows:,} independent values",
            "named": f"{repeated}, with each value's person named",
        }
        self.say(f"{design.people:,} people, measured {how[design.repeats]}.")


class _ManySamples(_Simulated[Shown, Coverage]):
    _waiting = f"Drawing {SAMPLES} samples…"

    def _task(self, design: Design) -> Callable[[], Coverage]:
        return coverage_task(self.session, design)

    def _say_count(self, about: str, count: int, where: str) -> None:
        tally = el("strong", f"{count} of {SAMPLES} hold the truth{where}.")
        self.say(f"{about} ", None if "hits" in self.hidden else tally)


class Hits(_ManySamples[HitsPlot]):
    title = "At the marked place"
    plot_type = HitsPlot

    def _draw(self, design: Design, result: Coverage) -> None:
        self.plot.show_coverage(design, result, self.session.replication)

    def _describe(self, design: Design, result: Coverage) -> None:
        self._say_count("Each upright line is one sample's band there.", result.hits, "")


class Misses(_ManySamples[MissesPlot]):
    title = "Along the whole curve"
    plot_type = MissesPlot

    def _draw(self, design: Design, result: Coverage) -> None:
        self.plot.show_coverage(design, result)

    def _describe(self, design: Design, result: Coverage) -> None:
        self._say_count("Each row is one sample's band.", result.whole_hits, " everywhere")
