import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

import kernelcore as kc
from tests.circular.wrapped import directions

pytestmark = pytest.mark.slow

WIND = np.round(directions(1, 1000)) % 360
MINUTES = np.round(4 * directions(2, 1000, (350,))) + 1440 * np.arange(1000)
TABLE = pd.DataFrame({"wind": WIND, "when": pd.Timestamp("2020-01-01") + pd.to_timedelta(MINUTES, "min")})


def test_from_the_offer_of_a_period_to_a_polar_figure(visit):
    user = visit()
    user.upload("wind.csv", TABLE.to_csv(index=False).encode())
    expect(user.verdict).to_contain_text("at least 2 modes")
    user.click("Join the ends")
    expect(user.verdict).to_contain_text("no good evidence of more than 1 mode")

    user.type("Bandwidth h", "30")
    expect(user.verdict).to_contain_text("h = 30 is oversmoothed")
    x, y = user.curve("polar-curves", user.of_model("polar-curves", "m.data.label.indexOf('h = 30')"))
    heights = kc.density(kc.Sample(WIND, period=360), 30).pdf(np.degrees(np.arctan2(x, y)))
    assert (x**2 + y**2) / np.max(x**2 + y**2) == pytest.approx(heights / heights.max(), abs=2e-3)
    centre, top, right = (np.array(user.pixel("polar", *place)) for place in ((0, 0), (0, 1), (1, 0)))
    assert (right - centre)[0] == pytest.approx((centre - top)[1], abs=1)

    user.choose("Column", "when")
    expect(user.page.get_by_text("Polar view.")).to_be_hidden()
    user.page.get_by_role("button", name="More: bounds").click()
    user.choose("Fold by", "day")
    user.until("polar-texts", "m.data.text.includes('21:00')")
    user.click("Export")
    user.choose("Figure", "Polar view")
    assert "21:00" in PdfReader(user.download("PDF")).pages[0].extract_text()
