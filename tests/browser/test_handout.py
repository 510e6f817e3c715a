import html
import json

import numpy as np
import pandas as pd
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

import kernelcore as kc
from kernelcore.cli import main
from kernelcore.model import Explorer
from tests.handouts import curve_error, move_to, moving_line, stop_count

pytestmark = pytest.mark.slow

FAITHFUL = kc.load_example("old_faithful_107")


@pytest.fixture
def write(tmp_path):
    def written(*arguments):
        assert main(["handout", *map(str, arguments), "-o", str(tmp_path / "page.html")]) == 0
        return tmp_path / "page.html"

    return written


@pytest.fixture
def read(browser):
    """Opens a file with the network blocked. The test fails on any error, and on any request to a network."""
    contexts, faults = [], []

    def opened(path, size=(960, 540), **options):
        viewport = {"width": size[0], "height": size[1]}
        contexts.append(browser.new_context(offline=True, viewport=viewport, **options))
        page = contexts[-1].new_page()
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("request", lambda sent: sent.url.startswith(("file:", "data:")) or faults.append(sent.url))
        page.goto(path.as_uri())
        return page

    yield opened
    for context in contexts:
        context.close()
    assert faults == []


def test_the_keyboard_moves_all_four_parts_to_both_ends(write, read):
    page = read(write("old_faithful_107", "--bandwidth", 0.25))
    slider, verdict = page.get_by_role("slider", name="Bandwidth h"), page.get_by_role("status")
    expect(verdict).to_contain_text("h = 0.25 is reasonable")
    page.keyboard.press("Tab")
    for key, word in [("Home", "undersmoothed"), ("ArrowRight", "undersmoothed"), ("End", "oversmoothed")]:
        page.keyboard.press(key)
        shown, said = slider.get_attribute("aria-valuetext").split(", ")
        h = float(shown)
        assert said == word
        expect(verdict).to_contain_text(f"h = {shown} is {word}")
        assert curve_error(page, kc.density(FAITHFUL, h)) < 0.01
        assert moving_line(page, "criteria", log_x=True)[0] == pytest.approx([h], rel=0.001)
        frequency, gain = moving_line(page, "periodogram", log_y=True)
        in_view = gain > 1e-3
        assert in_view.sum() > 3
        assert gain[in_view] == pytest.approx(np.exp(-((h * frequency[in_view]) ** 2)), rel=0.02)
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(verdict).to_contain_text("and is the best single bandwidth")


@pytest.mark.parametrize(
    ("example", "options", "flags"),
    [
        ("old_faithful_107", {}, ["--raw-values"]),
        ("galaxies", {"kernel": "biweight"}, ["--kernel=biweight"]),
        ("rivers", {"scale": "log"}, ["--log"]),
        ("rivers", {"bounds": (130, None)}, ["--lower=130"]),
    ],
)
def test_every_stop_has_the_library_s_curve_and_sentence(write, read, example, options, flags):
    page, x = read(write(example, *flags)), kc.load_example(example)
    stored = json.loads(page.locator("#numbers").text_content())["curves"]
    assert stop_count(page) > 2 * len(stored)  # so most stops lie between two stored curves
    best = kc.diagnose(x, **options).recommended
    for index in range(stop_count(page)):
        h = move_to(page, index)
        h = best if h == float(f"{best:.3g}") else h
        assert curve_error(page, kc.density(x, h, **options), log="scale" in options) < 0.01
        if index % 5 == 0:
            sentences = kc.diagnose(x, h, **options).sentence.split(". ")
            expected = ". ".join(each for each in sentences if not each.startswith("Use the recommended"))
            assert page.get_by_role("status").text_content() == expected


def test_names_stay_text(write, read, tmp_path):
    name, group = """</script><img src=x onerror="alert('&')"></title><!--""", "</style><b>"
    pd.DataFrame({name: FAITHFUL, "kind": group}).to_csv(tmp_path / "odd.csv", index=False)
    page = read(write(tmp_path / "odd.csv", "--where", f"kind={group}", "--raw-values"))
    assert page.get_by_role("heading").text_content() == name
    assert page.locator("#estimates .name.across").text_content() == name
    assert page.title().endswith(name)
    assert group in page.locator("header").text_content()
    assert page.locator("img, b").count() == 0
    page.get_by_role("slider").press("End")
    expect(page.get_by_role("status")).to_contain_text("oversmoothed")


@pytest.mark.parametrize("example", ["old_faithful_107", "rivers"])
@pytest.mark.parametrize("size", [(960, 540), (1366, 768), (360, 740)])
def test_it_fits_and_its_plots_stay_still(write, read, example, size):
    page, frames = read(write(example), size), []
    for key in ("Home", "End"):
        page.get_by_role("slider").press(key)
        width, height = page.evaluate("[document.body.scrollWidth, document.body.scrollHeight]")
        assert width <= size[0]
        assert height <= size[1] or size[0] == 360
        frames.append([frame.bounding_box() for frame in page.locator(".frame").all()])
    assert frames[0] == frames[1]
    assert min(frame["height"] for frame in frames[0]) > 80


@pytest.mark.parametrize(("theme", "paper"), [("light", "rgb(255, 255, 255)"), ("dark", "rgb(18, 18, 18)")])
def test_axe_finds_nothing(write, read, theme, paper):
    page = read(write("galaxies", "--raw-values"), color_scheme=theme)
    expect(page.locator("body")).to_have_css("background-color", paper)
    page.get_by_text("Notes", exact=True).click()
    assert [(each["id"], each["nodes"]) for each in Axe().run(page).response["violations"]] == []


def test_it_works_in_a_sandboxed_iframe(read, tmp_path):
    content = html.escape(Explorer().to_html())
    slide = f'<meta charset="utf-8"><iframe sandbox="allow-scripts" width=960 height=540 srcdoc="{content}">'
    (tmp_path / "slide.html").write_text(f"{slide}</iframe>", encoding="utf-8")
    frame = read(tmp_path / "slide.html", (1366, 768)).frame_locator("iframe")
    frame.get_by_role("slider").press("Home")
    expect(frame.get_by_role("status")).to_contain_text("undersmoothed")


def test_without_scripts_it_shows_the_starting_h(write, read):
    page = read(write("old_faithful_107", "--bandwidth", 0.6), java_script_enabled=False)
    assert "h = 0.6 is oversmoothed" in page.get_by_role("status").text_content()
    assert curve_error(page, kc.density(FAITHFUL, 0.6)) < 0.01


def test_export_saves_one(visit, read, tmp_path):
    user = visit("h=0.05&kernel=biweight")
    user.click("Export")
    for holds in ("lists no raw values", "holds raw values"):
        (tmp_path / "saved.html").write_bytes(user.download("Page (HTML)").read_bytes())
        user.sees(holds)
        page = read(tmp_path / "saved.html")
        expect(page.locator("footer")).to_contain_text(holds)
        expect(page.get_by_role("status")).to_contain_text("h = 0.05 is undersmoothed")
        assert curve_error(page, kc.density(FAITHFUL, 0.05, kernel="biweight")) < 0.01
        user.click("With raw values")
        expect(user.page.get_by_text(holds)).to_have_count(0)


def test_export_passes_on_the_title_and_the_label(visit, read, tmp_path):
    user = visit("example=rivers&lower=0")
    user.click("Export")
    user.type("Title", "<b>Long</b> rivers")
    user.type("Horizontal axis", "Length & all")
    (tmp_path / "saved.html").write_bytes(user.download("Page (HTML)").read_bytes())
    page = read(tmp_path / "saved.html")
    expect(page.locator("h1")).to_have_text("<b>Long</b> rivers")
    expect(page.locator("#estimates .name.across")).to_have_text("Length & all")
    expect(page.locator("header")).to_contain_text("bounded below at 0")
