"""A wide table at a glance."""

import numpy as np
import pandas as pd
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

pytestmark = pytest.mark.slow
HUMPS = "<img src=x onerror=alert(1)> **humps**"


def wide_table(columns, rows=300):
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.normal(50, 5, (rows, columns)).round(3)).add_prefix("v")
    frame["v20"] += 30 * (rng.random(rows) < 0.4)
    return frame.rename(columns={"v20": HUMPS}).to_csv(index=False).encode()


def test_the_two_humped_column_of_a_wide_table_is_at_the_top_and_opens(visit):
    visitor = visit()
    page = visitor.page
    visitor.upload("wide.csv", wide_table(40))
    visitor.click("See all columns")
    visitor.sees("40 of 40 columns drawn")
    cards = page.locator(".kc-card")
    expect(cards.first.locator(".kc-name")).to_have_text(HUMPS)
    expect(cards.first).to_contain_text("2 modes")
    assert cards.first.locator("svg path[fill=none]").bounding_box()["width"] > 100
    expect(page.get_by_role("tab")).to_have_count(6)
    assert Axe().run(page, options={"runOnly": ["wcag2a", "wcag2aa"]}).response["violations"] == []
    assert "&lt;img src=x" in visitor.download("Save as one page").read_text(encoding="utf-8")

    cards.first.click()
    visitor.sees(f"300 values of {HUMPS} used")
    expect(visitor.verdict).to_contain_text("at least 2 modes")

    page.go_back()
    cards.last.click()  # from far down the list, to the top of the plots
    expect(visitor.button("See all columns")).to_be_in_viewport()

    page.go_back()
    visitor.box("Search names and flags").press_sequentially("v31")
    expect(cards).to_have_count(1)
    visitor.until_it_keeps(1)
    page.reload()
    visitor.sees("40 of 40 columns drawn")
    expect(visitor.box("Search names and flags")).to_have_value("v31")
    expect(cards).to_have_count(1)
    cards.first.press("Enter")
    visitor.sees("300 values of v31 used")


def test_2000_columns_show_progress_and_can_be_cancelled(visit):
    visitor = visit()
    visitor.upload("wider.csv", wide_table(2000, rows=100))
    visitor.click("See all columns")
    expect(visitor.page.locator(".kc-card").nth(30)).to_be_visible()
    expect(visitor.page.get_by_role("progressbar", name="Columns looked at")).to_have_attribute("max", "2000")
    other = visit("tab=columns&example=stackloss")  # another session is served meanwhile, with its own data
    other.sees("4 of 4 columns drawn")
    visitor.click("Cancel")
    visitor.sees("Stopped after")
    assert "Only the first" in visitor.download("Save as one page").read_text(encoding="utf-8")
