"""The one browser test of the quick suite. The others go deeper, and are marked slow."""

import numpy as np
import pytest
from playwright.sync_api import expect

import kernelcore as kc

FAITHFUL = kc.load_example("old_faithful_107")
DRAWN = "Bokeh.index.find_one(m)?.el.offsetWidth > 200 && m.renderers.some(r => r.data_source.get_length())"


def test_the_slider_an_upload_every_tab_and_a_lesson(visit):
    user = visit("sizes=50&selectors=sj&replications=3")
    user.drag("Bandwidth h", 0.55, 0.2)
    user.page.mouse.up()
    expect(user.verdict).to_contain_text("undersmoothed")
    h = float(user.box("Bandwidth h").input_value())
    user.until("criteria-yours", f"m.data.x[0] == {h}")
    x, y = user.curve("estimates-yours")
    assert y == pytest.approx(kc.density(FAITHFUL, h, at=x).y, abs=2e-3)

    depths = np.random.default_rng(1).normal([10, 13], 2, (60, 2))
    rows = "".join(f"{north:.3f},north\n{south:.3f},south\n" for north, south in depths)
    user.upload("mine.csv", f"depth,side\n{rows}".encode())
    user.sees("120 values of depth")

    for tab, plot in [
        ("Histogram", "bins"),
        ("Diagnose", "mode-tree"),
        ("Compare", "groups"),
        ("Simulate", "choices"),
        ("Centre & slope", "score"),
    ]:
        user.tab(tab)
        user.until(plot, DRAWN)

    user.click("Lessons")
    user.page.locator("button.card").first.click()
    user.click("Near the second and third")
    expect(user.page.locator(".outcome")).to_have_class("outcome right")
    expect(user.page.get_by_role("alert")).to_have_count(0)
