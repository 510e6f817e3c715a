import re

import pytest
from playwright.sync_api import expect

import kernelcore as kc
from kernelcore._base.wording import table_number
from kernelcore.selectors import SELECTORS
from tests.serving import serving

pytestmark = pytest.mark.slow


def test_run_open_a_replication_and_cancel(visit):
    user = visit("tab=simulate&densities=bimodal&sizes=100&selectors=ucv,sj&replications=30&study_seed=7")
    user.sees("Finished: 30 of 30 samples.")
    study = kc.simulate("bimodal", 100, ["ucv", "sj"], replications=30, seed=7)
    expect(user.page.get_by_role("table", name="Summary")).to_contain_text(
        table_number(study.summary["mean"][0])
    )

    least = study.runs.loc[study.runs["h"].idxmin()]
    label = SELECTORS[least["method"]].label
    user.until("choices", f"m.renderers.find(r => r.name == '{label}').data_source.data.x.length == 30")
    x, y = user.of_model(
        "choices",
        f"""(({{x, y}}) => (i => [x[i], y[i]])(x.indexOf(Math.min(...x))))(
            m.renderers.find(r => r.name == '{label}').data_source.data)""",
    )
    user.page.mouse.click(*user.pixel("choices", x, y))
    user.sees(f"replication {least['replication']}")
    expect(user.h_of(least["method"])).to_have_text(table_number(least["h"]))

    user.tab("Simulate")
    user.type("Replications", "90000")
    expect(user.page.get_by_role("alert")).to_contain_text("the app's cap is 120 s")
    user.type("Replications", "8000")
    user.click("Run")
    user.sees(re.compile(r"^[1-9][\d,]* of 8,000 samples"))
    user.click("Cancel")
    user.sees("Cancelled after")


@pytest.mark.parametrize(
    ("label", "printed"), [("Chiu: normal samples", "published"), ("Jin: estimating a location", "RMSE")]
)
def test_a_preset_shows_the_published_figures(visit, label, printed):
    user = visit("tab=simulate&replications=2")
    user.choose("Study", label)
    expect(user.box("Sample sizes")).to_be_hidden()
    user.type("Replications", "3")
    expect(user.page.get_by_text("About 1 s")).to_be_visible()
    user.click("Run")
    expect(user.page.get_by_role("table", name="Published figures and ours")).to_contain_text(printed)
    user.until("published", "m.renderers.length > 2 && m.renderers.at(-1).data_source.data.x.length > 1")


def test_a_copied_link_restores_the_view(visit):
    teacher = visit()
    teacher.choose("Data", "A known density…")
    teacher.choose("Density", "Claw")
    teacher.type("n", "250")
    expect(teacher.verdict).to_have_text(kc.diagnose(kc.known_density("claw").draw(250, 1)).sentence)
    teacher.click("New sample")
    teacher.until("traces", "m.data.x.length > 0")
    teacher.type("Bandwidth h", "0.07")
    teacher.tab("Diagnose")
    teacher.click("Projector")
    sentence = kc.diagnose(kc.known_density("claw").draw(250, 1, 1), 0.07).sentence
    expect(teacher.verdict).to_have_text(sentence)
    teacher.click("Copy link")
    teacher.sees("It restores this view.")

    student = visit(teacher.box("Link to this view").input_value().partition("?")[2] + "&c=banana")
    expect(student.verdict).to_have_text(sentence)
    student.sees("SiZer map.")
    student.sees("Skipped c = banana")
    assert student.page.evaluate("document.documentElement.style.fontSize") == "125%"


def test_the_command_serves_a_file_and_a_lost_connection_is_shown(visit, tmp_path):
    (tmp_path / "mine.csv").write_text("depth\n" + "\n".join(str(k**1.5) for k in range(60)))
    with serving(
        lambda port: ["kernelcore", "app", "mine.csv", f"--port={port}", "--no-browser"], cwd=tmp_path
    ) as own:
        user = visit(address=own.address)
        user.sees("60 values of depth used")
    user.sees("The connection to the server is lost")
    user.faults.clear()  # the browser reports the closed socket
