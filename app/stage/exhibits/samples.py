"""Many samples from one known density."""

from functools import lru_cache, partial

import param

from kernelcore.for_app import DataError, KernelcoreError, Plan, counted, number, run_plan
from kernelcore.plotting.chart import Chart, Mark, Ruler
from kernelcore.plotting.data_axis import DataAxis
from kernelcore.plotting.figures.density import truth_mark
from kernelcore.plotting.figures.study import StudyCell
from kernelcore.plotting.look import TRUTH, USER_STYLE, Style
from kernelcore.plotting.plot import Plot
from kernelcore.plotting.roles import Role

from ...lessons import sums
from ...lessons.formulas import COLOURS
from ...panels.part import SAMPLE
from ...state.study import AUTOSTART_SECONDS, plan_of
from .base import Exhibit
from .smoothing import NEEDS_TRUTH

_LARGEST_IN_A_CLOUD = 100_000  # a judgement: the cloud's samples are drawn in the thread that serves the page
_STUDY_SETTINGS = ("densities", "sizes", "selectors", "replications", "study_seed", "kernel")


class Cloud(Exhibit[Plot]):
    """The estimates from ``draws`` samples, with their mean and the truth."""

    title = "Sample after sample"
    _cloud: sums.Cloud | None = None

    def build(self) -> Plot:
        plot = Plot("cloud", Ruler("x"), Ruler("density"))
        self._curves = plot.layer("curves", "cloud-curves", hover=False)
        self._truth = plot.layer("curves")
        self._mean = plot.layer("curves", "cloud-mean")
        return plot

    @param.depends(*SAMPLE)
    def _frame(self) -> None:
        dataset = self.session.dataset
        self._cloud = None
        if dataset.truth is None or dataset.sample.n > _LARGEST_IN_A_CLOUD:
            self.plot.clear()
            return
        window = DataAxis.of(dataset).window(self.session.h)
        self._cloud = sums.Cloud(window)
        true = dataset.truth.density.pdf(self._cloud.x)
        self._truth.show([truth_mark(self._cloud.x, true)._replace(style=TRUTH._replace(alpha=0.9))])
        self.plot.frame(x=window, y=(0, 1.7 * true.max()))

    @param.depends(*SAMPLE, "session.h", "session.draws")
    def _show_curves(self) -> None:
        session, cloud, truth = self.session, self._cloud, self.session.dataset.truth
        if cloud is None or truth is None:
            return
        while len(cloud) < session.draws:
            replication = session.replication + len(cloud)
            cloud.add(truth.density.draw(session.n, session.seed, replication, session.rounding))
        *earlier, latest = curves = cloud.curves(session.draws, session.h, self.results().kernel)
        faint = Style("grey", width=1, alpha=0.4)
        marks = [Mark(cloud.x, curve, faint, "earlier samples") for curve in earlier]
        self._curves.show([*marks, Mark(cloud.x, latest, USER_STYLE._replace(width=1.6), "latest sample")])
        bold = Style(COLOURS["mean"], width=3.2)
        mean = Mark(cloud.x, curves.mean(axis=0), bold, "mean curve", roles=(Role.MEAN_ESTIMATE,))
        self._mean.show([mean] if earlier else [])

    @param.depends(*SAMPLE, "session.h", "session.draws", "hidden")
    def _describe(self) -> None:
        session, truth, kernel = self.session, self.session.dataset.truth, self.results().kernel
        if self._cloud is None or truth is None:
            self.say(f"{NEEDS_TRUTH} n may be up to {_LARGEST_IN_A_CLOUD:,}.")
            return
        words = f"{counted(session.draws, 'sample')} of {session.n:,} values, with h = {number(session.h)}."
        if "variance" not in self.hidden:
            words += f" Variance: {float(truth.variance(session.n, session.h, kernel)):.4f}."
        if "bias" not in self.hidden:
            words += f" Bias²: {float(truth.squared_bias(session.h, kernel)):.4f}."
        self.say(words)


@lru_cache(maxsize=32)
def _study_chart(plan: Plan) -> Chart:
    """The chart of a study. Every student runs the same one, and it holds nobody's data, so it is cached."""
    return StudyCell(run_plan(plan), *plan.cells[0]).choices()


class Choices(Exhibit[Plot]):
    """The h that each method chose in each sample of a small study's first density and size."""

    title = "The choice in each sample"

    def build(self) -> Plot:
        plot = Plot("choices", Ruler("chosen h", (0.1, 1), log=True), Ruler())
        self._dots = plot.layer("points", "choices-dots")
        self._best = plot.layer("curves")
        return plot

    @param.depends(*(f"session.{name}" for name in _STUDY_SETTINGS))
    def _run(self) -> None:
        try:
            plan = plan_of(self.session)
            if not isinstance(plan, Plan) or plan.cost > AUTOSTART_SECONDS:
                raise DataError("This study is too large for a lesson; open it in the explorer.")
        except KernelcoreError as error:
            self.refuse(str(error))
            return
        self.say(f"Drawing {plan.replications:,} samples…")
        work = partial(_study_chart, plan)
        self.session.worker.run("stage study", work, partial(self._show, plan), self.refuse)

    def _show(self, plan: Plan, chart: Chart) -> None:
        dots = (mark for mark in chart.marks if mark.kind == "points")
        self._dots.show(mark._replace(style=mark.style._replace(width=8)) for mark in dots)
        self._best.show(mark for mark in chart.marks if mark.kind == "curves")
        self.plot.set_ruler("y", chart.y)
        self.plot.frame(x=chart.x.span, y=chart.y.span)
        self.say(f"Each dot is one of {plan.replications:,} samples of {plan.sizes[0]:,} values.")
