import io
import re

import numpy as np
import openpyxl
import pandas as pd
import pyreadstat
import pytest
from playwright.sync_api import expect

import kernelcore as kc
from tests.tables.files import weighted, written

pytestmark = pytest.mark.slow

VALUES = np.round(np.random.default_rng(4).normal(50, 8, 120), 2)
MARKUP = "<img src=x onerror=alert(1)>![a](y.png)$$x$$"


def shows_the_best_h_for(user, values):
    best_h = kc.select_bandwidth(values, scale="auto").value
    expect(user.box("Bandwidth h")).to_have_value(f"{best_h:.3g}")


def test_a_european_csv_then_a_workbook_with_a_title(visit):
    user = visit()
    text = "Größe;Ort\r\n" + "".join(f"{value:.2f};Köln\r\n".replace(".", ",") for value in VALUES)
    user.upload("maße.csv", text.encode("cp1252"))
    user.sees("120 values of Größe used")
    shows_the_best_h_for(user, VALUES)
    user.page.get_by_role("button", name="How it was read").click()
    user.sees("Köln")

    book, content = openpyxl.Workbook(), io.BytesIO()
    for cells in (
        ["Yield in the spring trial"],
        [],
        ["plot", "yield"],
        *enumerate(VALUES[:80] * 10, 1),
        [81, "n/a"],
    ):
        book.active.append(list(cells))
    book.create_sheet("Autumn").append(["late"])
    for value in VALUES[80:]:
        book["Autumn"].append([value])
    book.save(content)
    user.upload("trial.xlsx", content.getvalue())
    user.sees("80 values of yield used")
    expect(user.page.get_by_role("combobox").first).to_have_text("trial.xlsx")
    shows_the_best_h_for(user, VALUES[:80] * 10)
    user.page.get_by_role("button", name="How it was read").click()
    user.choose("Sheet", "Autumn")
    shows_the_best_h_for(user, VALUES[80:])


def test_a_skewed_upload_opens_large_on_the_recommended_picture(visit):
    prices = np.round(np.random.default_rng(1).lognormal(7, 1.2, 3000))
    user = visit()
    user.upload("prices.csv", "\n".join(["price", *map(str, prices)]).encode())
    expect(user.verdict).to_contain_text("No single bandwidth suits these data on their own scale.")
    expect(user.button("Log scale")).to_have_attribute("aria-pressed", "true")
    user.until("estimates", "m.below[0].axis_label == 'price, log scale' && m.inner_height > 340")
    frame = user.of_model("estimates", "Bokeh.index.find_one(m).el.getBoundingClientRect().toJSON()")
    assert frame["top"] < 768 / 3 < frame["bottom"] < 768
    assert frame["width"] > 1000
    ticks = "Bokeh.index.find_one(m.below[0]).tick_coords.major[0]"
    assert "1,000" in user.of_model("estimates", f"m.below[0].formatter.doFormat({ticks}, {{loc: 0}})")
    user.sees("Bandwidth h (log)")
    plain_ticks = "m.left[0].formatter.doFormat({}, {{loc: 0}})".format
    assert user.of_model("estimates", plain_ticks([0, 2e5, 4e5])) == ["0", "200,000", "400,000"]
    assert user.of_model("estimates", plain_ticks([-2e-6, 1e-22, 2e-6])) == ["−2e−6", "0", "2e−6"]
    assert user.of_model("estimates", plain_ticks([1999.75, 2000])) == ["1999.75", "2000"]
    assert user.of_model("estimates", plain_ticks([0.2, 0.1 + 0.2])) == ["0.2", "0.3"]

    user.click("Log scale")
    user.until("estimates", "m.below[0].axis_label == 'price'")
    user.click("Recommended picture")
    expect(user.verdict).to_have_class(re.compile("misfit"))
    expect(user.verdict).to_contain_text(kc.diagnose(prices).sentence)
    user.click("Show the recommended picture")
    user.until("estimates", "m.below[0].axis_label == 'price, log scale'")


def test_bad_input_is_one_sentence_and_the_data_stay(visit):
    user = visit()
    before = user.verdict.inner_text()
    for name, content, cause in (
        ("empty.csv", b"", "empty"),
        ("words.csv", b"a\nred\nblue\n", "No column holds numbers"),
    ):
        user.upload(name, content)
        expect(user.page.get_by_role("alert")).to_contain_text(cause)
        expect(user.verdict).to_have_text(before)
    user.type("Bandwidth h", "-1")
    expect(user.page.get_by_role("alert")).to_contain_text("h must be between")
    expect(user.box("Bandwidth h")).to_have_value(
        f"{kc.select_bandwidth(kc.load_example('old_faithful_107')).value:.3g}"
    )


def test_markup_stays_text_on_every_tab_and_in_the_report(visit, tmp_path):
    user = visit()
    rows = "".join(f"{value},{k % 7},<b>{MARKUP}</b>\n" for k, value in enumerate(VALUES))
    user.upload(f"{MARKUP}.csv", f"{MARKUP},<b>k</b>,note\n{rows}".encode())
    user.sees(f"120 values of {MARKUP} used")
    user.page.get_by_role("button", name="How it was read").click()
    user.sees(f"<b>{MARKUP}"[:40])
    assert user.of_model("estimates", "m.below[0].axis_label").replace("\u200b", "") == MARKUP
    assert not user.page.evaluate("window.MathJax")
    user.tab("Centre & slope")
    expect(user.verdict).to_contain_text(f"The centre of {MARKUP} is")
    user.choose("Model", "Regression")
    expect(user.verdict).to_contain_text("on <b>k</b> is")
    user.choose("Column", MARKUP)
    user.page.get_by_role("button", name="More: bounds").click()
    user.choose("Only rows where", "note")
    user.tab("Diagnose")
    user.sees(f"only rows where note = <b>{MARKUP}</b>")
    report = user.download("Report (HTML)").rename(tmp_path / "report.html")
    expect(user.page.locator("img, b")).to_have_count(0)

    reader = visit(None, address="file:", offline=True)
    reader.page.goto(report.as_uri())
    expect(reader.page.locator("h1").first).to_contain_text(MARKUP)
    expect(reader.page.locator("img:not([data-figure]), b, script")).to_have_count(0)


def test_paste_drop_and_remedies(visit):
    user = visit()
    user.click("Paste…")
    user.box("Cells or numbers").fill("\n".join(map(str, [*VALUES, 99999])))
    user.click("Use these")
    user.click("Leave them out")
    shows_the_best_h_for(user, VALUES)

    waits = np.random.default_rng(2).exponential(3, 500)
    user.page.evaluate(
        """text => {
            const dataTransfer = new DataTransfer()
            dataTransfer.items.add(new File([text], "waits.txt"))
            document.dispatchEvent(new DragEvent("drop", {dataTransfer, cancelable: true}))
        }""",
        "\n".join(map(str, waits)),
    )
    user.sees("Bounded below at 0")
    user.click("Recommended picture")
    user.click("Set bounds there")
    user.sees("bounded from 0")
    expect(user.verdict).to_have_text(kc.diagnose(waits, bounds=(0, None)).sentence)


def test_regression_on_an_uploaded_file(visit):
    rng = np.random.default_rng(3)
    dose, age = rng.normal(size=(2, 200))
    y = 2 * dose - age + rng.standard_t(3, 200)
    user = visit()
    rows = "".join(f"{a},{b},{c}\n" for a, b, c in zip(y, dose, age, strict=True))
    user.upload("trial.csv", f"effect,dose,age\n{rows}".encode())
    user.sees("200 values of effect used")
    user.tab("Centre & slope")
    user.choose("Model", "Regression")
    fit = kc.adaptive_regression(np.c_[dose, age], y)
    expect(user.verdict).to_contain_text(f"slope of effect on dose is {fit.slopes[0]:.3f}"[:-1])
    expect(user.verdict).to_contain_text(f"± {fit.standard_errors[0]:#.3g}")
    user.page.locator(".caption").get_by_text("age", exact=True).click()
    expect(user.verdict).to_contain_text("on age is")
    user.type("Knots k", "6")
    expect(user.verdict).to_contain_text(
        f"± {kc.adaptive_regression(np.c_[dose, age], y, knots=6).standard_errors[1]:#.3g}"
    )


def test_dates_get_a_date_axis_and_dates_as_bounds(visit):
    days = np.datetime64("2024-01-01") + np.random.default_rng(0).integers(0, 366, 600)
    user = visit()
    user.upload("visits.csv", "\n".join(["day", *map(str, days)]).encode())
    user.sees(f"Bounded at {days.min() - 1} 12:00 and {days.max()} 12:00")
    user.click("Recommended picture")
    user.sees(f"stop abruptly at {days.min()} and {days.max()}")
    user.until("estimates", "m.below[0].formatter.type == 'DatetimeTickFormatter'")
    user.page.get_by_role("button", name="More: bounds").click()
    user.type("Lower bound", "2023-12-31")
    user.sees("bounded from 2023-12-31")
    expect(user.verdict).to_contain_text(
        kc.diagnose(days, bounds=(np.datetime64("2023-12-31"), None)).sentence
    )
    user.choose("Data", "Galaxies")
    user.until("estimates", "m.below[0].ticker.type == 'BasicTicker'")


def test_an_spss_file_offers_its_weight_and_takes_an_encoding(visit):
    frame = pd.DataFrame({"w": VALUES[::-1] / 50, "mass": VALUES, "town": "QQQQ"})
    content = weighted(written(pyreadstat.write_sav, frame), 1).replace(b"QQQQ", "Łódź".encode("cp1250"))
    user = visit()
    user.upload("survey.sav", content)
    user.sees("120 values of mass used")
    user.page.get_by_role("button", name="How it was read").click()
    user.choose("Encoding", "Central European (cp1250)")
    user.sees("Łódź")
    user.click("Weight by w")
    expect(user.page.get_by_text("each row was counted once")).to_have_count(0)


def test_counts_are_offered_and_a_class_table_uses_its_own(visit):
    lengths, counts = np.arange(10, 22), [1, 3, 8, 14, 22, 30, 27, 19, 11, 6, 3, 1]
    rows = "".join(f"{length},{count}\n" for length, count in zip(lengths, counts, strict=True))
    user = visit()
    user.upload("fish.csv", f"length_cm,count\n{rows}".encode())
    user.sees("12 values of length_cm used")
    user.click("Count by count")
    user.sees("145 values of length_cm used")
    expect(user.page.get_by_text("each row was counted once")).to_have_count(0)

    user.upload("ages.csv", b"Age,Frequency\n10-19,5\n20-29,19\n30-39,31\n40-59,22\n60+,3\n")
    user.sees("80 values of Age used")
    user.sees('"60+" to run from 60 to 100')


def test_a_wrapped_list_can_be_read_as_a_table_instead(visit):
    user = visit()
    user.upload("list.txt", "\n".join(" ".join(map(str, row)) for row in VALUES.reshape(-1, 6)).encode())
    user.sees("120 values of value used")
    user.page.get_by_role("button", name="How it was read").click()
    user.choose("Separator", "spaces")
    user.sees("20 values of column 1 used")


def test_an_spss_file_with_its_missing_value_codes(visit):
    frame = pd.DataFrame({"score": [*VALUES, -99]})
    user = visit()
    user.upload("course.sav", written(pyreadstat.write_sav, frame, missing_ranges={"score": [-99]}))
    user.sees("120 values of score used")
    shows_the_best_h_for(user, VALUES)


def test_a_table_of_percentiles_loads_while_the_further_options_are_open(visit):
    user = visit()
    user.page.get_by_role("button", name="More: bounds").click()
    user.upload("latency.csv", b"percentile,ms\n0,2\n25,18\n50,27\n75,41\n100,150\n")
    user.sees("100 values of ms used")
    expect(user.page.get_by_text("from_classes")).to_have_count(0)
