"""The page without its patches of Bokeh, and the server without its page."""

import shutil
import time

import psutil
import pytest
from playwright.sync_api import expect

from tests.serving import ROOT, panel_serve, serving

pytestmark = pytest.mark.slow

LEVEL = "m.renderers.find(each => each.data_source.name == 'estimates-yours').level"


def test_both_patches_take_effect(visit):
    user = visit()
    user.type("Bandwidth h", "0.03")
    expect(user.verdict).to_contain_text("undersmoothed")
    assert user.of_model("estimates", LEVEL) == "overlay"
    assert user.of_model("estimates", "Object.hasOwn(Bokeh.index.find_one(m).root, 'compute_layout')")


def _for_another_bokeh(patches):
    assert "glyph_renderer" in patches
    return patches.replace("glyph_renderer", "moved").replace("update_layout", "renamed")


@pytest.mark.parametrize("alter", [lambda patches: "", _for_another_bokeh], ids=["removed", "outdated"])
def test_the_page_works_without_the_patches(visit, tmp_path, alter):
    app = shutil.copytree(ROOT / "app", tmp_path / "app")
    patches = app / "components" / "bokeh_patches.js"
    patches.write_text(alter(patches.read_text(encoding="utf-8")), encoding="utf-8")
    with serving(panel_serve(app)) as own:
        user = visit(address=own.address)
        user.until("estimates", f"{LEVEL} == 'glyph'")
        assert not user.of_model("estimates", "Object.hasOwn(Bokeh.index.find_one(m).root, 'compute_layout')")
        user.type("Bandwidth h", "0.03")
        expect(user.verdict).to_contain_text("undersmoothed")
        user.until("criteria-yours", "m.data.x[0] == 0.03")
        user.tab("Diagnose")
        user.until("sizer", "Bokeh.index.find_one(m)?.el.offsetWidth > 200")
        user.page.close()
        assert "Traceback" not in own.log.read_text()


def work_done_for(server):
    return [worker.cpu_times()[:2] for worker in psutil.Process(server.process.pid).children()]


def test_closing_the_page_during_a_study_is_no_fault(visit):
    brief = ("--unused-session-lifetime=1500", "--check-unused-sessions=200", "--log-level=debug")
    with serving(panel_serve(ROOT / "app", *brief)) as own:
        user = visit("tab=simulate&densities=claw&sizes=400&replications=5000", address=own.address)
        user.click("Run")
        user.sees("Choices.")
        before = len(own.log.read_text())
        user.page.close()
        deadline = time.monotonic() + 45
        while "Discarding session" not in own.log.read_text()[before:]:
            assert time.monotonic() < deadline
            time.sleep(0.2)
        last = None
        while last != (last := work_done_for(own)):  # the study has noticed once its workers rest
            assert time.monotonic() < deadline
            time.sleep(1)
        assert "Traceback" not in own.log.read_text()
