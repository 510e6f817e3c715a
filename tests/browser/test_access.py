import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

pytestmark = pytest.mark.slow

TABS = {
    "Explore": "Criteria.",
    "Histogram": "Wand: ",
    "Diagnose": "SiZer map.",
    "Simulate": "Finished",
    "Centre & slope": "The score",
}


@pytest.mark.parametrize("theme", ["default", "dark"])
def test_axe_finds_nothing_serious(visit, theme):
    user, found = visit(f"theme={theme}&replications=5&all_selectors=on&c=banana"), []
    for tab, text in TABS.items():
        user.tab(tab)
        user.sees(text)
        violations = Axe().run(user.page).response["violations"]
        found += [
            (tab, violation["id"], node["html"][:200])
            for violation in violations
            if violation["impact"] in ("serious", "critical")
            for node in violation["nodes"]
        ]
    assert found == []


def test_the_keyboard_alone_moves_h_and_changes_tab(visit):
    user = visit()

    def tab_to(target):
        for _ in range(60):
            user.page.keyboard.press("Tab")
            if target.evaluate("element => element.matches(':focus')"):
                return
        pytest.fail("It cannot be reached with the Tab key")

    tab_to(user.page.get_by_role("tab", name="Diagnose"))
    user.page.keyboard.press("Enter")
    user.sees("SiZer map.")
    tab_to(user.page.get_by_role("slider", name="Bandwidth h"))
    user.page.keyboard.press("End")
    expect(user.verdict).to_contain_text("oversmoothed")


def test_nothing_overflows_a_phone(visit):
    user = visit("replications=5", size=(390, 800))
    user.page.get_by_role("main").get_by_role("slider", name="Bandwidth h").press("Home")
    expect(user.verdict).to_contain_text("undersmoothed")
    for tab, text in TABS.items():
        user.tab(tab)
        user.sees(text)
        for part in user.page.locator(".caption:visible, .verdict:visible, .bk-Plot:visible").all():
            box = part.bounding_box()
            assert box["x"] >= 0
            assert 300 < box["x"] + box["width"] <= 390
