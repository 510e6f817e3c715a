"""The settings in which a step is asked and answered."""

from ..state.changes import Changes
from ..state.kinds import Lasts
from ..state.settings import defaults
from .steps import Step


def asking(step: Step) -> Changes:
    """Every setting, so that a step looks the same whatever the student did before."""
    return _whole(step.before)


def revealing(step: Step, own: Changes) -> Changes:
    """Every setting for the answer. The student's ``own`` stay, unless the answer sets them or other data."""
    if "example" in step.then or "density" in step.then:
        return _whole(step.after)
    return _whole(step.after | own | step.then)


def _whole(state: Changes) -> Changes:
    blank = defaults(Lasts.SAMPLE, Lasts.TABLE, Lasts.STEP) | {"h": "auto"}
    # Naming either of these would choose it as the source.
    if "density" in state:
        del blank["example"]
    else:
        del blank["density"]
    return blank | state
