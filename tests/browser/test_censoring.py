import io
from dataclasses import replace

import numpy as np
import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

import kernelcore as kc
from app.report import report_html
from kernelcore.model.dataset import load
from kernelcore.model.recipe import Recipe
from kernelcore.model.results import Results
from tests.censored import CSV, FRAME

pytestmark = pytest.mark.slow


def test_from_the_offer_of_a_status_to_the_exact_values_and_back(visit):
    limit, share = kc.estimate(kc.Sample(FRAME["time"], censored=FRAME["status"] == 0)).above
    user = visit()
    user.upload("data.csv", CSV)
    user.click("Read status = 0 as censored")
    user.until("estimates-tails-texts", f"m.data.text[0]?.startsWith('{share:.0%}')")
    edge = user.curve("estimates-tails-curves")[0, 0]
    assert edge in (pytest.approx(limit), pytest.approx(np.log(limit)))  # the axis may be logarithmic
    assert user.curve("estimates-yours")[0].max() <= edge * (1 + 1e-3)
    expect(user.page.get_by_text("Criteria.")).to_be_hidden()
    expect(user.box("Bandwidth h")).to_be_hidden()

    user.tab("Diagnose")
    user.sees("with each bump graded")
    assert f"{share:.0%} lie above" in user.download("Report (HTML)").read_text(encoding="utf-8")
    user.click("Use the exact values alone")
    user.sees("Mode tree.")
    user.sees("This uses the exact values alone")
    user.click("Count them again")
    expect(user.page.get_by_text("Mode tree.")).to_be_hidden()
    user.sees("cannot count censored values")


def test_the_first_page_of_a_report_holds_six_long_doubts(browser):
    doubts = tuple(
        kc.Note(f"doubt-{k}", f"Doubt {k}: {'of some length, ' * 11}", doubt=True) for k in range(6)
    )
    dataset = replace(load(Recipe(example="galaxies", picture="recommended")), file_notes=doubts)
    page = browser.new_page()
    page.set_content(report_html(Results(dataset)))
    first, second, *_ = (
        each.extract_text() for each in PdfReader(io.BytesIO(page.pdf(format="Letter"))).pages
    )
    page.close()
    assert all(f"Doubt {k}" in first for k in range(6))
    assert second.startswith("Appendix")
