import runpy
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot, rc_context
from PIL import Image
from playwright.sync_api import expect
from pypdf import PdfReader

import kernelcore as kc

pytestmark = pytest.mark.slow

FAITHFUL = kc.load_example("old_faithful_107")
TITLE = "<b>Cost</b> in $ and US$"


def test_each_format_downloads_and_opens(visit, tmp_path, monkeypatch):
    user = visit("h=0.25")
    user.click("Export")
    preview = user.page.locator("img.sheet")
    first = preview.get_attribute("src")
    user.type("Title", TITLE)
    user.type("Size", "big")
    expect(user.page.get_by_role("alert")).to_contain_text("Write the size like")
    user.type("Size", "4 x 3 in")
    user.click("UCV, h = 0.1")
    user.sees("1,200 × 900 pixels")
    expect(user.button("UCV, h = 0.1")).to_have_attribute("aria-pressed", "false")
    assert preview.get_attribute("src") != first

    page = PdfReader(user.download("PDF")).pages[0]
    assert (page.mediabox.width, page.mediabox.height) == (288, 216)
    assert [text in page.extract_text() for text in (TITLE, "h = 0.25", "your h", "UCV")] == [
        True,
        True,
        False,
        False,
    ]
    assert TITLE in "".join(ElementTree.parse(user.download("SVG")).getroot().itertext())
    with Image.open(user.download("PNG, 300 dpi")) as image:
        assert image.size == (1200, 900)

    ours = kc.density(FAITHFUL, 0.25)
    drawn = pd.read_csv(user.download("As drawn (CSV)")).query("series == 'h = 0.25'")
    assert drawn["density"].to_numpy() == pytest.approx(ours.pdf(drawn["duration_min"]), abs=1e-3)
    curves = pd.read_csv(user.download("Curve and band (CSV)"))
    assert (
        (curves.iloc[:, -2] <= curves.iloc[:, 1] + 1e-3) & (curves.iloc[:, 1] <= curves.iloc[:, -1] + 1e-3)
    ).all()
    bumps, diagnosis = pd.read_csv(user.download("Modes (CSV)")), kc.diagnose(FAITHFUL, 0.25)
    assert bumps["place"].to_numpy() == pytest.approx(diagnosis.modes)
    assert tuple(bumps["grade"]) == diagnosis.grades
    assert "library(ggplot2)" in user.download("ggplot2").read_text()
    script = user.download("Matplotlib")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(pyplot, "show", lambda: None)
    with rc_context():
        x, y = runpy.run_path(script)["axes"].lines[-1].get_data()
    assert np.interp(ours.x, x, y) == pytest.approx(ours.y, abs=0.01 * ours.y.max())


def test_every_tab_exports(visit):
    user = visit("tab=histogram&sizes=50&replications=5")
    for tab, ready, figure, words in [
        ("Histogram", "Your bins.", "Your bins", "bins of width 0.4"),
        ("Diagnose", "Mode tree.", "SiZer map", "rising"),
        ("Simulate", "Finished", "Errors", "integrated squared error"),
        ("Centre & slope", "The centre of", "Estimates", "Hampel"),
    ]:
        user.tab(tab)
        user.sees(ready)
        user.click("Export")
        user.choose("Figure", figure)
        expect(user.page.locator("img.sheet")).to_be_visible()
        assert words in PdfReader(user.download("PDF")).pages[0].extract_text()
        user.page.keyboard.press("Escape")
        expect(user.page.get_by_role("dialog")).to_have_count(0)
