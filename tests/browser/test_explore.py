import numpy as np
import pytest
from playwright.sync_api import expect

import kernelcore as kc
from kernelcore._base.wording import table_number

pytestmark = pytest.mark.slow

FAITHFUL = kc.load_example("old_faithful_107")


def chosen(x, method, **options):
    return table_number(kc.select_bandwidth(x, method, **options).value)


def test_open_drag_change_c_and_upload(visit):
    user = visit()
    for method, h in {"ucv": "0.100", "bcv": "0.282", "stabilized": "0.220"}.items():
        expect(user.h_of(method)).to_have_text(h)
    user.sees("cut-off Λ = 3.73")

    user.drag("Bandwidth h", 0.55, 0.2)
    expect(user.verdict).to_contain_text("undersmoothed")  # while the button is still down
    user.page.mouse.up()
    h = user.box("Bandwidth h").input_value()
    expect(user.verdict).to_have_text(kc.diagnose(FAITHFUL, float(h)).sentence)
    user.until("criteria-yours", f"m.data.x[0] == {h}")
    x, y = user.curve("estimates-yours")
    assert y == pytest.approx(kc.density(FAITHFUL, float(h), at=x).y, abs=2e-3)

    user.type("c", "9")
    user.sees(f"cut-off Λ = {kc.periodogram(FAITHFUL, c=9).cutoff:.3g}")
    expect(user.h_of("stabilized")).to_have_text(chosen(FAITHFUL, "stabilized", c=9))
    user.type("Λ", "200")
    expect(user.h_of("stabilized")).to_have_text("0.100")

    a, b = np.random.default_rng(1).normal([10, 500], [2, 40], (300, 2)).T
    user.upload("mine.csv", ("a,b\n" + "".join(f"{p},{q}\n" for p, q in zip(a, b, strict=True))).encode())
    user.sees("300 values of a used")
    expect(user.verdict).to_contain_text(
        "Recommended picture. There is no good evidence of more than 1 mode."
    )
    expect(user.h_of("ucv")).to_have_text(chosen(a, "ucv"))
    user.choose("Column", "b")
    expect(user.h_of("stabilized")).to_have_text(chosen(b, "stabilized", c=9))
    user.type("Bandwidth h", "12")  # which leaves the recommended picture for the plain curve
    expect(user.verdict).to_have_text(kc.diagnose(b, 12).sentence)


def test_a_click_sets_h_and_zoom_survives_it(visit):
    user = visit()
    plot = user.of_model("estimates", "m.id")
    # Both corners are found first, since Bokeh takes a button held still for 300 ms as a press, not a drag.
    start, end = user.pixel("estimates", 3.0, 0.5), user.pixel("estimates", 4.5, 0.1)
    user.page.mouse.move(*start)
    user.page.mouse.down()
    user.page.mouse.move(*end, steps=4)
    user.page.mouse.up()
    user.until("estimates", "m.x_range.start > 2.9")
    zoom = user.of_model("estimates", "[m.x_range.start, m.x_range.end, m.y_range.end]")
    user.page.mouse.click(*user.pixel("criteria", 0.04, 1))
    expect(user.verdict).to_contain_text("undersmoothed")
    assert float(user.box("Bandwidth h").input_value()) == pytest.approx(0.04, rel=0.03)
    assert user.of_model("estimates", "[m.x_range.start, m.x_range.end, m.y_range.end]") == zoom
    assert user.of_model("estimates", "m.id") == plot

    user.page.mouse.move(*user.pixel("criteria", 0.2823, 0))
    user.sees("BCV minimum")


def test_any_selector_can_be_overlaid_and_adopted(visit):
    user = visit()
    user.page.get_by_role("button", name="All 29 selectors").click()
    expect(user.page.locator("tr[data-selector]")).to_have_count(len(kc.compare(FAITHFUL)))
    user.page.locator("tr[data-selector='oscv'] .chip").click()
    expect(user.h_of("oscv")).to_have_text(chosen(FAITHFUL, "oscv"))
    user.until("criteria-curves", "m.data.label.length == 4")
    user.page.locator("tr[data-selector='bcv']").get_by_text("Use", exact=True).click()
    expect(user.box("Bandwidth h")).to_have_value("0.282")


def test_two_sessions_do_not_affect_each_other(visit):
    first, second = visit(), visit()
    first.upload("private.csv", b"salary\n" + b"\n".join(b"%d" % (k * k) for k in range(50)))
    first.sees("50 values of salary used")
    first.type("c", "8")
    second.type("Bandwidth h", "0.8")
    expect(second.verdict).to_have_text(kc.diagnose(FAITHFUL, 0.8).sentence)
    expect(second.h_of("stabilized")).to_have_text("0.220")
    expect(second.page.get_by_text("private.csv")).to_have_count(0)
    expect(first.button("Bounded below at -0.5")).to_be_visible()


def test_histogram_tab(visit):
    user = visit()
    user.tab("Histogram")
    expect(user.page.locator("tr[data-rule='wand'] strong")).to_have_text("0.403")
    user.type("Width", "0.1")
    expect(user.verdict).to_contain_text("0.1 is undersmoothed")
    x, y = user.curve("bins-bars", 3)
    assert y[1:-1:2] == pytest.approx(kc.histogram(FAITHFUL, 0.1).heights)
    user.type("Origin shift", "0.5")
    user.until("bins-bars", f"Math.abs(Math.abs(m.data.x[3][0] - {x[0]}) - 0.05) < 1e-9")
    for m in (1, 25):
        user.type("m", str(m))
        user.sees(f"The mean of m = {m} histograms with other origins, all of your width, 0.1.")
    user.click("UCV")
    chosen = kc.shifted_histogram(FAITHFUL, "ucv")
    user.sees(f"weighted over {chosen.m * chosen.step:.3g} on each side")


def test_the_box_for_h_takes_thousands_and_asks_about_what_is_unclear(visit):
    user = visit("example=galaxies")
    user.type("Bandwidth h", "1,000")
    expect(user.verdict).to_contain_text("h = 1,000")
    user.type("Bandwidth h", "1,234")
    box = user.box("Bandwidth h")
    user.page.wait_for_function("box => box.validationMessage.includes('1.234')", arg=box.element_handle())
    user.type("Bandwidth h", "650,5")
    expect(user.verdict).to_contain_text("h = 650")
