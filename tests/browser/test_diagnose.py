import io

import pandas as pd
import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

import kernelcore as kc

pytestmark = pytest.mark.slow

FAITHFUL = kc.load_example("old_faithful_107")


def test_evidence_follows_h_and_other_tools_are_checked(visit):
    user = visit("tab=diagnose&h=0.05")
    user.until("tops", "m.data.label.filter(label => label == 'supported').length == 2")
    assert user.of_model("tops", "m.data.x.length") == len(kc.diagnose(FAITHFUL, 0.05).modes)
    user.page.mouse.click(*user.pixel("sizer", 3, 0.8))
    expect(user.verdict).to_contain_text("oversmoothed")

    user.choose("Drawn with", "R density")
    user.type("adjust", "0.2")
    check = kc.check_plot(FAITHFUL, "r", adjust=0.2)
    user.sees(check.sentence)
    user.sees(check.code)
    user.type("bw", "wide")
    expect(user.page.get_by_role("alert")).to_contain_text("bw is one of nrd0")


def test_the_modes_are_graded_and_the_tree_sets_h(visit):
    user = visit("tab=diagnose&density=bimodal")
    expect(user.verdict).to_contain_text("at least 2 modes are likely")
    expect(user.page.locator("tr[data-grade='likely']")).to_have_count(1)
    user.until("mode-tree-map", "m.data.label.join() == 'supported,likely,could be chance'")
    user.sees(kc.diagnose(kc.known_density("bimodal").draw(400, 1)).reasons[-1])  # the resampling interval
    user.tab("Explore")
    user.sees("Periodogram.")
    user.tab("Diagnose")  # clicks must still work on coming back
    user.sees("Mode tree.")
    user.until("mode-tree", "Bokeh.index.find_one(m)?.el.offsetWidth > 200")
    user.page.mouse.click(*user.pixel("mode-tree", 0, 1.2))
    expect(user.verdict).to_contain_text("oversmoothed")
    user.sees("It hides 1 likely mode.")


def test_downloads_and_the_report_offline(visit, tmp_path):
    user = visit("tab=diagnose&h=0.05")
    curves = pd.read_csv(user.download("Curves (CSV)"))
    assert curves.iloc[:, 1].to_numpy() == pytest.approx(kc.density(FAITHFUL, 0.05, at=curves.iloc[:, 0]).y)
    assert len(pd.read_csv(user.download("Selectors (CSV)"))) == len(kc.compare(FAITHFUL))
    user.type("bw_adjust", "0.3")
    user.sees(kc.check_plot(FAITHFUL, "seaborn", adjust=0.3).sentence)
    report = user.download("Report (HTML)").rename(tmp_path / "report.html")

    reader = visit(None, address="file:", offline=True, java_script_enabled=False)
    reader.page.goto(report.as_uri())
    expect(reader.verdict).to_have_text(kc.diagnose(FAITHFUL, 0.05).sentence)
    expect(reader.page.locator("figure img")).to_have_count(9)
    expect(reader.page.locator("tr[data-selector='bcv']")).to_contain_text("0.282")
    expect(reader.page.locator(".first tr[data-grade='supported']")).to_have_count(2)
    reader.sees(f"kernelcore {kc.__version__}")
    reader.sees("Drawn with seaborn kdeplot, with bw_adjust = 0.3.")
    first_page = PdfReader(io.BytesIO(reader.page.pdf(format="Letter"))).pages[0].extract_text()
    for part in ("undersmoothed", "p-value", "Your own plot", "set by hand", "Chapman"):
        assert part in " ".join(first_page.split())
    assert "Appendix" not in first_page
