import re
from urllib.parse import parse_qsl

import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

import kernelcore as kc
from app.lessons import sums
from app.lessons.questions import Contest, Pick
from tests.lessons import LESSONS, right_number, step_of

pytestmark = pytest.mark.slow

# Where a plot is, once something is drawn in it. The browser may still hold an older view of the figure.
_BOX = """name => {
    const view = [...Bokeh.index.all_views()].find(view => view.model.name == name && view.el.isConnected)
    if (!view?.model.renderers.some(renderer => renderer.data_source.get_length() > 0)) return null
    const {x, y, width, height} = view.canvas_view.el.getBoundingClientRect()
    return width > 0 && {x, y, width, height}
}"""


def box_of(user, plot):
    if plot == "bells":
        return user.page.locator(".bells svg:has(.bell)").bounding_box()
    return user.page.wait_for_function(_BOX, arg=f"stage-{plot}").json_value()


def faults_of_view(user, step):
    size, faults = user.page.viewport_size, []
    boxes = {plot: box_of(user, plot) for plot in step.plots}
    if boxes[step.plots[0]]["width"] < 600:
        faults.append("the main plot is narrow")
    faults += [f"{plot} is low" for plot, box in boxes.items() if box["height"] < 180]
    others = user.page.locator(".question, .option, .outcome, .formula, .slider:visible, .controls").all()
    boxes |= {index: part.bounding_box() for index, part in enumerate(others)}
    for name, box in boxes.items():
        is_across = 0 <= box["x"] <= size["width"] - box["width"]
        if not (is_across and 48 <= box["y"] <= size["height"] - box["height"]):
            faults.append(f"{name} is not wholly in view: {box}")
    return faults


def check_view(user, step):
    """The layout comes to rest a few frames after the words."""
    for _ in range(40):
        if not faults_of_view(user, step):
            return
        user.page.wait_for_timeout(250)
    assert faults_of_view(user, step) == []


def answer(user, name, number, rightly):
    question = step_of(name, number).question
    if isinstance(question, Pick):
        user.page.locator("button.option").nth(question.right if rightly else question.right - 1).click()
        return
    text = f"{right_number(name, number) * (1 if rightly else 3.1):.3g}"
    if isinstance(question, Contest):
        user.page.get_by_role("main").get_by_role("textbox", name="Bandwidth h").fill(text)
        user.click("Lock in my h")
    elif question.marked_on:
        user.type("Your mark", text)
        user.until(f"{question.marked_on}-answers", "m.data.x.length == 1")
        user.click("Check my mark")
    else:
        user.type("Your answer", text)


@pytest.mark.parametrize("name", LESSONS)
def test_every_step_is_in_view_and_tells_right_from_wrong(visit, name):
    user, lesson = visit(f"lesson={name}"), LESSONS[name]
    outcome = user.page.locator(".outcome")
    for number, step in enumerate(lesson.steps, 1):
        user.sees(f"Step {number} of {len(lesson.steps)}")
        expect(outcome).to_have_count(0)
        check_view(user, step)
        answer(user, name, number, rightly=False)
        expect(outcome).to_have_class("outcome wrong")
        check_view(user, step)
        user.click("Try again")
        expect(outcome).to_have_count(0)
        answer(user, name, number, rightly=True)
        expect(outcome).to_have_class("outcome right")
        assert "{" not in outcome.inner_text()
        expect(user.page.get_by_role("alert")).to_have_count(0)
        user.click("Next")
    user.sees(f"You got 0 of the {len(lesson.steps)} that you answered.")
    user.sees(lesson.source)


def drawn_curve(user):
    """The curve's places and heights, read off its pixels and the axes' own labels."""
    pixels = user.page.locator(".bells .curve").evaluate("line => [...line.points].map(({x, y}) => [x, y])")
    ticks = user.page.locator(".bells .tick.end").all_text_contents()
    levels = [
        float(line.get_attribute("y1")) for line in user.page.locator(".bells .axis, .bells .grid").all()
    ]
    heights = (levels[0] - np.array(pixels)[:, 1]) / (levels[0] - levels[1]) * float(ticks[1])
    return np.linspace(0, 10, len(pixels)), heights


def centre_of(user, number):
    box = user.page.get_by_role("slider", name=f"Point {number}").bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def check_points(user, points, h):
    expected = sums.ucv(points, sums.FEW_POINTS_H[0])
    user.until("bells-curves", f"Math.abs(m.data.y[0][0] - {expected}) < 1e-9")
    x, y = drawn_curve(user)
    exact = np.mean(np.exp(-0.5 * ((x[:, None] - points) / h) ** 2), axis=1) / (h * np.sqrt(2 * np.pi))
    assert y == pytest.approx(exact, abs=1e-3)


def test_dragging_a_point_moves_the_curve_and_a_tie_sinks_ucv(visit):
    user = visit("lesson=leave-one-out&step=3")
    user.click("Just show me")
    user.sees("Drag a numbered point")
    check_view(user, step_of("leave-one-out", 3))
    chosen = right_number("leave-one-out", 3)
    check_points(user, [2, 2.7, 3.1, 3.8, 7.5], chosen)
    for number in (2, 3):
        start, end = centre_of(user, number), centre_of(user, 1)
        user.page.mouse.move(*start)
        user.page.mouse.down()
        user.page.mouse.move(*end, steps=8)
        user.page.mouse.up()
    check_points(user, [2, 2, 2, 3.8, 7.5], chosen)
    assert user.curve("bells-curves")[1][0] < -2

    user.type("Bandwidth h", "1")
    x, y = centre_of(user, 4)
    user.page.mouse.move(x, y - 60)
    share = 1 / (1 + 3 * np.exp(-0.5 * 1.8**2) + np.exp(-0.5 * 3.7**2))
    user.sees(re.compile(f"at 3.8: {share:.0%} from point 4"))
    user.page.mouse.dblclick(*centre_of(user, 5))
    user.click("Add a point")
    check_points(user, [2, 2, 2, 3.8, 6.9], 1)

    user.click("Open in the explorer")
    expect(user.verdict).to_contain_text(kc.diagnose([2, 2, 2, 3.8, 6.9], 1.0).sentence[:25])


def test_a_click_marks_a_plot_and_the_reveal_keeps_it(visit):
    user = visit("lesson=first-cut-off&step=2")
    check_view(user, step_of("first-cut-off", 2))
    user.page.mouse.click(*user.pixel("stage-periodogram", 5, 0.1))
    user.until("cutoffs", "Math.abs(m.data.x[0] - 5) < 0.05")
    user.click("Check my mark")
    user.sees("Close enough.")
    user.until("periodogram-answers", "m.data.x.length == 2")
    assert user.of_model("periodogram-answers", "[...m.data.x]") == pytest.approx([4.53, 5], abs=0.05)
    assert user.of_model("cutoffs", "m.data.x[0]") == pytest.approx(5, abs=0.05)

    user.click("Copy link")
    user.sees("It opens this step.")
    query = user.box("Link to this view").input_value().partition("?")[2]
    assert dict(parse_qsl(query)) == {"lesson": "first-cut-off", "step": "2"}


def test_the_keyboard_alone_plays_a_lesson(visit):
    user = visit()
    keys = user.page.keyboard

    def tab_to(target, key="Tab"):
        expect(target).to_be_visible()
        for _ in range(40):
            keys.press(key)
            if target.evaluate("element => element.matches(':focus')"):
                return
        pytest.fail("It cannot be reached with the Tab key")

    tab_to(user.button("New to smoothing? Try lesson 1."))
    keys.press("Enter")
    tab_to(user.button("Near the second and third"))
    keys.press("Enter")
    expect(user.page.locator(".outcome.right")).to_be_focused()
    keys.press("ArrowRight")
    expect(user.page.get_by_text("Step 2 of 3")).to_be_focused()
    tab_to(user.button("They get lower"))
    keys.press("Enter")
    expect(user.page.locator(".outcome.right")).to_be_focused()

    point = user.page.get_by_role("slider", name="Point 5")
    tab_to(point, "Shift+Tab")
    keys.press("ArrowRight")  # here it moves the point, and not the step
    expect(point).to_have_attribute("aria-valuenow", "7.7")
    keys.press("Delete")
    expect(user.page.get_by_role("slider", name="Point 6")).to_have_count(0)
    tab_to(user.button("Next"))
    keys.press("ArrowRight")
    tab_to(user.box("Your answer"))
    keys.type("5")
    keys.press("Enter")
    expect(user.page.locator(".outcome.right")).to_be_focused()
    keys.press("ArrowLeft")
    expect(user.page).to_have_url(re.compile(r"\?lesson=bells&step=2$"))
    user.page.reload()
    user.sees("Step 2 of 3")


@pytest.mark.parametrize("theme", ["default", "dark"])
def test_axe_finds_nothing_serious_on_the_stage(visit, theme):
    user, found = visit(f"theme={theme}&lesson=leave-one-out&step=2"), []

    def inspect():
        violations = Axe().run(user.page).response["violations"]
        serious = (each for each in violations if each["impact"] in ("serious", "critical"))
        found.extend((each["id"], node["html"][:200]) for each in serious for node in each["nodes"])

    inspect()
    user.click("Better: lower")
    user.sees("Not quite.")
    inspect()
    user.click("Recap")
    user.sees("Source.")
    inspect()
    user.click("All lessons")
    user.page.locator("button.card", has_text="Bias and variance").click()
    user.click("Step 3")
    user.sees("Check my mark")
    inspect()
    assert found == []


def test_nothing_overflows_a_phone(visit):
    user = visit("lesson=bells", size=(390, 800), has_touch=True)
    for name, number in [("bells", 2), ("leave-one-out", 2), ("frequencies", 1), ("beat-the-selectors", 1)]:
        user.click("All lessons")
        user.page.locator("button.card", has_text=LESSONS[name].title).tap()
        user.click(f"Step {number}")
        user.sees(f"Step {number} of")
        user.click("Just show me")
        expect(user.page.locator(".outcome")).to_be_in_viewport()
        boxes = [box_of(user, plot) for plot in step_of(name, number).plots]
        assert all(box["width"] > 300 and box["height"] > 150 for box in boxes)
        boxes += [part.bounding_box() for part in user.page.locator(".outcome, math, .lesson-bar").all()]
        assert all(0 <= box["x"] <= 390 - box["width"] for box in boxes)
        for formula in user.page.locator(".formula").all():
            assert formula.evaluate("element => element.scrollWidth <= element.clientWidth")


def test_a_finger_drags_a_point_and_a_swipe_beside_it_scrolls(visit):
    user = visit("lesson=leave-one-out&step=3", size=(390, 600), has_touch=True)
    user.click("Just show me")
    user.sees("Drag a numbered point")
    screen = user.context.new_cdp_session(user.page)

    def swipe(x, y, across, down):
        for kind, share in [("touchStart", 0), *(("touchMove", step / 10) for step in range(1, 11))]:
            finger = {"x": x + share * across, "y": y + share * down}
            screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [finger]})
        screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    point = user.page.get_by_role("slider", name="Point 5")
    point.evaluate("point => point.scrollIntoView({block: 'center'})")
    x, y = centre_of(user, 5)
    pixels_per_unit = (x - centre_of(user, 1)[0]) / (7.5 - 2)
    swipe(x, y, -100, 0)
    expect(point).to_have_attribute("aria-valuenow", f"{round(7.5 - 100 / pixels_per_unit, 1):g}")
    swipe(*centre_of(user, 5), 100, -120)  # more up than across, which would otherwise scroll
    expect(point).to_have_attribute("aria-valuenow", "7.5")
    assert centre_of(user, 5) == pytest.approx((x, y), abs=1)
    swipe(x, y - 60, 0, -100)
    user.page.wait_for_function(
        "([point, y]) => point.getBoundingClientRect().y < y - 50", arg=[point.element_handle(), y]
    )
    expect(point).to_have_attribute("aria-valuenow", "7.5")
