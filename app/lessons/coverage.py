"""The simulated bands behind a lesson's plots and figures. A whole class asks for the same ones at once."""

from collections.abc import Callable
from functools import lru_cache, partial

from kernelcore.for_app import DENSITIES
from kernelcore.model.coverage import Coverage, Design, SampleBand

from ..runtime.threads import only_once
from ..state.session import Session

MOST_PEOPLE = 2000  # a judgement: with repeats, all the samples then take several seconds
DESIGN = ("session.dataset", "session.repeats")  # what `design_of` depends on, for use in `param.depends`
# Limits on the caches' memory, of about 5 MB at the lesson's size. Both are judgements.
_MOST_STUDIES, _MOST_BANDS = 16, 128


def design_of(session: Session) -> Design | None:
    """The samples that the session's settings describe, or None if they cannot be simulated."""
    density = session.dataset.true_density
    if density is None or session.rounding or session.n > MOST_PEOPLE:
        return None
    return Design(density, session.n, session.seed, session.repeats)


def coverage_task(session: Session, design: Design) -> Callable[[], Coverage]:
    """The work for all the samples. It is done once for every session, unless the density is a typed one."""
    if design.density.name in DENSITIES:
        return _shared_coverage(design)
    return session.worker.shared(f"coverage {design.repeats}", design, design.coverage)


def band_task(design: Design, replication: int) -> Callable[[], SampleBand]:
    """The work for one sample, which is shared in the same way."""
    if design.density.name in DENSITIES:
        return _shared_band(design, replication)
    return partial(design.band, replication)


@lru_cache(_MOST_STUDIES)
def _shared_coverage(design: Design) -> Callable[[], Coverage]:
    return only_once(design.coverage)


@lru_cache(_MOST_BANDS)
def _shared_band(design: Design, replication: int) -> Callable[[], SampleBand]:
    return only_once(partial(design.band, replication))
