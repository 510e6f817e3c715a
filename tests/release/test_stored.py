"""Links and lesson files that users kept from a release open whole."""

from pathlib import Path
from urllib.parse import parse_qsl

import pytest

from app.shell import Shell
from app.state import links
from app.state.session import Session
from tests.app.using import press, words
from tests.release.names import LINK_KEYS

# Between them these use every released key, each written as a copied link has it.
LINKS = [
    "example=old_faithful_107&h=0.05&tab=explore",
    "density=claw&n=300&seed=4&replication=2&rounding=0.01&kernel=biweight&c=2.0&cutoff=9.0"
    "&methods=auto,sj&h=0.1&tab=diagnose&projector=on&kernels=on&everything=on&all_selectors=on",
    "example=hills&column=climb_ft&weights=dist_miles&lower=100.0&upper=9000.0&log=on&h=0.3"
    "&tab=explore&unlog=on",
    "example=stackloss&column=acid_conc&counts=water_temp&where=air_flow%3D58&h=2.0&tab=explore",
    "example=newcomb&leave_out=outliers&h=2.0&tab=histogram&binwidth=3.0&shift=0.5&m=4",
    "example=galaxies&h=900.0&tab=simulate&densities=claw,bimodal&sizes=50,100"
    "&selectors=sj,stabilized%3Ac%3D2,hist%3Awand&replications=7&study_seed=9",
    "example=galaxies&h=900.0&tab=simulate&preset=chiu-table-1&replications=3",
    "density=0.5+N%280%2C+1%29+%2B+0.5+N%283%2C+1%29&h=0.4&tab=simulate"
    "&densities=0.5+N%280%2C+1%29+%2B+0.5+N%283%2C+1%29%3Bclaw",
    "example=hills&h=9.0&tab=adaptive&regression=on&predictors=dist_miles&placement=forward&steps=2&knots=1",
    "example=chem&h=0.3&tab=adaptive&errors=cauchy&errors_n=50&errors_seed=5",
    "example=old_faithful_107&h=0.2&tab=explore&lesson=periodogram&step=2",
    "example=rivers&scale=asinh&picture=recommended&find_bounds=off&variable=off&h=0.2&tab=explore&compare=on",
    "example=buffalo_snowfall&period=360&h=9.0&tab=explore",
    "example=penguins&h=3.0&tab=compare&by=island&arrange=ridgelines&band=equal&shared_h=4.0&by_size=on",
    "example=penguins&h=3.0&tab=compare&own_h=on",
    "example=faithful_272&h=0.2&tab=compare&comparing=two&versus=waiting_min&versus_scale=log&method_2d=bcv"
    "&h_x=0.3&h_y=0.05",
    "example=old_faithful_107&h=0.6&tab=explore&points=1.0,4.5,4.5&held_out=2&draws=5&lesson=bells",
]


def test_the_links_use_every_released_key():
    assert {key for link in LINKS for key, _ in parse_qsl(link)} == set(LINK_KEYS)


@pytest.mark.parametrize("key", LINK_KEYS)
def test_a_key_takes_every_released_value(key):
    for text in LINK_KEYS[key]:
        values, refused = links.parse({key: text})
        assert (len(values), refused) == (1, [])


@pytest.mark.parametrize("key", [key for key in LINK_KEYS if key not in ("density", "h")])
def test_a_link_that_omits_a_key_means_what_it_did(key):
    data = {"density": "gaussian"} if key in ("n", "seed", "replication", "rounding") else {}
    explicit = Session(data | {key: LINK_KEYS[key][0]})
    assert explicit.problem == ""
    assert explicit.link() == Session(data).link()


@pytest.mark.parametrize("link", LINKS)
def test_a_link_opens_whole(link):
    settings = dict(parse_qsl(link))
    session = Session(settings | {"theme": "dark"})
    assert session.problem == ""
    assert dict(parse_qsl(session.link())) == settings


def test_a_link_may_name_a_selector_and_clear_a_value():
    session = Session({"example": "old_faithful_107", "h": "ucv", "cutoff": "none", "log": "off"})
    assert session.problem == ""
    assert session.h == pytest.approx(0.1005, rel=1e-3)


@pytest.mark.parametrize(
    ("step", "question"),
    [
        ("1", "82 values, 1 bumps at h = 3,000: oversmoothed, 1 supported, 4% noise."),
        ("2", "Still 82 values, at h = 654."),
        ("3", "0.0775, 0.0703 and 0.0657."),
    ],
)
def test_a_lesson_file_opens_whole(step, question, monkeypatch):
    monkeypatch.setenv("KERNELCORE_LESSONS", str(Path(__file__).parent))
    shell = Shell({"lesson": "released", "step": step})
    assert shell.session.problem == ""
    assert question in words(shell)
    assert "Criteria." in words(shell)  # the whole tab is beside it
    press(shell, "Show me")
    assert shell.session.problem == ""
    assert shell.session.tab == ("histogram" if step == "3" else "explore")


def test_a_first_format_file_may_have_fields_of_its_own(tmp_path, monkeypatch):
    own = 'title = "T"\nformat = "A4"\nrecap = 3\n'
    own += '[[step]]\npredict = "**?**"\nlook = "**$1$**"\nanswer = "Mine"'
    (tmp_path / "own.toml").write_text(own)
    monkeypatch.setenv("KERNELCORE_LESSONS", str(tmp_path))
    shell = Shell({"lesson": "own"})
    press(shell, "Show me")
    assert "**?**" in words(shell)
    assert "**$1$**" in words(shell)


RELEASED_STEPS = {
    "what-h-does": 4, "bias-and-variance": 4, "cross-validation": 4, "ucv-against-bcv": 3, "periodogram": 3,
    "first-cut-off": 3, "rounding-and-ties": 3, "bin-widths": 3, "adaptive": 4,
}  # fmt: skip


@pytest.mark.slow
@pytest.mark.parametrize(("name", "last"), RELEASED_STEPS.items())
def test_a_link_to_a_step_with_settings_of_its_own_opens_with_them(name, last):
    shell = Shell({"lesson": name, "step": str(last), "example": "galaxies", "h": "900.0", "tab": "explore"})
    assert (shell.session.problem, shell.session.h, shell.session.dataset.sample.n) == ("", 900, 82)
    assert f"Step {last} of" in words(shell)
    press(shell, "Just show me")
    assert shell.session.problem == ""
    assert "Next" in words(shell)
