import re

import numpy as np
import pytest

import kernelcore as kc
from app.lessons import formulas, names
from app.lessons.files import lessons
from app.lessons.sums import held_out_heights
from kernelcore.selectors import SELECTORS
from tests.serving import ROOT


def test_the_lessons_page_names_all_that_a_file_may_use():
    page = (ROOT / "docs/lessons.md").read_text(encoding="utf-8")
    colours = formulas.COLOURS.keys() - SELECTORS.keys()
    assert [
        name for name in (*names.PLOTS, *names.CONTROLS, *names.PARTS, *colours) if f"`{name}`" not in page
    ] == []
    assert re.findall(r"\| `\?lesson=([\w-]+)`", page) == list(lessons())


def test_the_exercises_have_the_answers_given():
    def bumps(x, h):
        return len(kc.diagnose(x, h).modes)

    assert kc.density([0, 1, 2], 1.0, at=[1]).y == pytest.approx([0.294], abs=5e-4)
    assert held_out_heights([0, 1, 2], 1) == pytest.approx([0.148, 0.242, 0.148], abs=5e-4)
    eruptions, galaxies, rivers = map(kc.load_example, ("old_faithful_107", "galaxies", "rivers"))
    assert [bumps(eruptions, 0.6), bumps(eruptions, 0.7)] == [2, 1]
    assert (bumps(galaxies, "auto"), kc.find_modes(galaxies).likely) == (6, 2)
    separated = kc.known_density("separated-bimodal").draw(400, 1)
    assert kc.periodogram(separated).cutoff == pytest.approx(0.971, abs=5e-4)
    assert kc.select_bandwidth(separated, "stabilized", cutoff=4.5).value == pytest.approx(0.2, abs=0.01)
    assert [bumps(rivers, "auto"), bumps(np.log(rivers), "auto")] == [8, 1]
