import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

import kernelcore as kc

pytestmark = pytest.mark.slow

PEAK = "(({x, y}) => (i => [x[i], y[i]])(y.indexOf(Math.max(...y))))"
PENGUINS = kc.load_example("penguins")


def test_from_the_penguins_bumps_to_a_figure_of_their_species(visit):
    user = visit("tab=diagnose")
    user.choose("Data", "Palmer penguins")
    user.sees("species explains the bumps")
    user.click("Compare by species")
    groups = kc.by_group(PENGUINS["flipper_length_mm"], PENGUINS["species"])
    expect(user.verdict).to_contain_text(groups.sentence)
    user.until("groups", "m.renderers.some(r => r.name == 'Gentoo')")
    heights = user.of_model("groups", "[...m.renderers.find(r => r.name == 'Gentoo').data_source.data.y]")
    assert max(heights) == pytest.approx(groups.estimates["Gentoo"].y.max())
    user.choose("Layout", "Panels")
    user.until("groups", "m.title.text == 'Adelie'")
    user.click("Export")
    text = PdfReader(user.download("PDF")).pages[0].extract_text()
    assert all(word in text for word in ("Adelie", "Chinstrap", "Gentoo", "flipper_length_mm"))


def test_a_click_on_the_criterion_sets_both_bandwidths(visit):
    user = visit("tab=compare&comparing=two&example=faithful_272&method_2d=bcv")
    expect(user.verdict).to_contain_text("BCV chooses h = 0.174 for eruptions_min and 2.88 for waiting_min")
    user.until("criterion-map", "Bokeh.index.find_one(m)?.el.offsetWidth > 200")
    user.page.mouse.click(*user.pixel("criterion-map", 0.3, 5))
    expect(user.verdict).to_contain_text("you chose")
    widths = [float(word) for word in user.verdict.inner_text().split()[7::4]]
    assert widths == pytest.approx([0.3, 5], rel=0.04)
    user.click("Use UCV")
    expect(user.verdict).to_contain_text("UCV chooses h = 0.119")


def test_a_label_stays_text_on_hover_and_a_zoom_goes_into_the_export(visit):
    label = "<img src=x onerror=alert(1)>"
    user = visit("tab=compare")
    user.upload(
        "a.csv",
        PENGUINS[["flipper_length_mm", "species"]].replace("Gentoo", label).to_csv(index=False).encode(),
    )
    user.sees("The densities differ by species")
    user.until("groups", "Bokeh.index.find_one(m)?.el.offsetWidth > 200")
    x, y = user.of_model("groups", f"{PEAK}(m.renderers.at(-3).data_source.data)")
    user.page.mouse.move(*user.pixel("groups", x, y), steps=3)
    user.sees(f"{label} (21")
    expect(user.page.locator("img")).to_have_count(0)
    user.of_model("groups", "m.x_range.setv({start: 201, end: 203})")
    user.click("Export")
    assert "202.5" in PdfReader(user.download("PDF")).pages[0].extract_text()


def test_the_table_stays_under_a_tall_plot(visit):
    user = visit("tab=compare&example=penguins&arrange=panels&projector=on", size=(390, 800))
    table = user.page.get_by_role("table", name="Groups")
    expect(table).to_be_visible()
    expect(user.page.locator(".bk-Figure")).to_have_count(3)
    last = user.page.locator(".bk-Figure").last.bounding_box()
    assert table.bounding_box()["y"] >= last["y"] + last["height"] - 1
    expect(user.box("Bandwidth h").locator("visible=true")).to_have_count(0)


def test_an_upload_s_columns_are_groups_and_can_be_sorted(visit):
    frame = PENGUINS.pivot(columns="species", values="body_mass_g")[["Gentoo", "Adelie", "Chinstrap"]]
    user = visit("tab=compare")
    user.upload("a.csv", frame.to_csv(index=False).encode())
    expect(user.verdict).to_contain_text("Each group has its recommended estimate")
    expect(user.page.get_by_role("table", name="Overlaps")).to_contain_text("Chinstrap")
    user.choose("Layout", "Ridgelines")
    user.click("Sort by median")
    user.until("groups", "[...m.left[0].major_label_overrides.values()].at(-1) == 'Gentoo'")
    user.click("One shared h")
    expect(user.verdict).to_contain_text("All are smoothed with h")


def test_an_upload_s_pairs_are_shaded_and_split_by_a_group(visit):
    frame = PENGUINS[["flipper_length_mm", "body_mass_g", "species"]].replace("Gentoo", "<b>Gentoo</b>")
    user = visit("tab=compare&comparing=two")
    user.upload("a.csv", frame.to_csv(index=False).encode())
    expect(user.verdict).to_contain_text("From 342 pairs. Smoothed with")
    user.until("contours", "m.renderers.some(r => r.name == 'points outside')")
    user.choose("Groups", "species")
    expect(user.page.get_by_role("table", name="Regions")).to_contain_text("<b>Gentoo</b>")
    user.until("contours", "m.renderers.some(r => r.name == 'Adelie, 95%')")
    user.click("One h for each axis")
    expect(user.verdict).to_contain_text("auto chooses")
