"""A lesson hides a part of a plot by its marks' roles, whatever their labels say."""

import pytest

from app.lessons.names import PARTS
from app.stage.exhibits import EXHIBITS
from kernelcore.plotting.plot import Layer

KNOWN = "density=separated-bimodal&n=200&draws=3&errors=t3&sizes=50&selectors=bcv&replications=3"
SHOWN_ON = {
    "estimates": "curve histogram truth bcv",
    "bumps": "curve grades band",
    "cloud": "truth mean",
    "confidence": "truth band place",
    "hits": "truth hits",
    "misses": "hits place",
    "criteria": "curve minima bcv traces",
    "errors": "minima mise ise amise bias variance",
    "periodogram": "truth floor threshold cutoff auto-cutoff filter",
    "bells-criteria": "curve minima",
    "bells-periodogram": "floor",
    "bins": "truth origins",
    "choices": "minima bcv",
    "score": "truth kernel-score spline",
    "intervals": "truth adaptive",
}


def on_screen(exhibit):
    return sum(len(exhibit.screen._marks_of(layer)) for layer in exhibit.screen.plot.layers)


def test_every_part_is_tried():
    assert set(" ".join(SHOWN_ON.values()).split()) == set(PARTS)


@pytest.mark.parametrize(
    "plot", [pytest.param(p, marks=pytest.mark.slow) if p in ("hits", "misses") else p for p in SHOWN_ON]
)
def test_a_part_is_hidden_when_every_label_is_reworded(session_at, plot, monkeypatch):
    show = Layer.show
    monkeypatch.setattr(Layer, "show", lambda self, marks: show(self, (m._replace(label="?") for m in marks)))
    session = session_at(KNOWN)
    exhibit = EXHIBITS[plot](session)
    exhibit.enter((), ())
    session.apply(replication=1)  # which leaves traces of the sample before
    everything = on_screen(exhibit)
    for part in SHOWN_ON[plot].split():
        exhibit.enter([part], ())
        assert 0 < on_screen(exhibit) < everything, part
