"""Every box reads a number in the same way, and a link keeps its own plainer form."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

import kernelcore as kc
from app.components import Slider
from app.lessons.questions import typed_answer
from app.panels.check_form import CheckForm
from app.state.kinds import Integer, Number
from app.state.settings import SETTINGS
from kernelcore.for_app import number, typed_number
from kernelcore.plotting.sizes import Size
from tests.app.using import press


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1,000", 1000), ("2,500", 2500), ("50,5", 50.5), ("0,125", 0.125), (",5", 0.5), ("1.234", 1.234),
        ("1234,567", 1234.567), ("1,234.5", 1234.5), ("1.234,5", 1234.5), ("1,234,567", 1234567),
        ("1.234.567", 1234567), ("1\u202f234,5", 1234.5), ("1'234", 1234), (" −2,5E-3 ", -0.0025),
    ],
)  # fmt: skip
def test_a_number_is_read_as_it_was_meant(text, value):
    assert typed_number(text) == typed_answer(text) == SETTINGS["cap"].parse_typed(text) == value


@pytest.mark.parametrize(
    "text", ["", "nan", "inf", "1e999", "1 2", "1,2,3", "1,23,456", "1,000,5", "1_0", "-"]
)
def test_other_text_is_no_number(text):
    assert math.isnan(typed_number(text))


@given(st.floats(-1e300, 1e300))
def test_whatever_the_page_prints_can_be_typed_back(value):
    assert typed_number(number(value)) == float(f"{value:.3g}")
    assert typed_number(repr(value)) == value


def test_every_numeric_setting_takes_a_comma():
    for name, setting in SETTINGS.items():
        if isinstance(setting, Number):
            assert setting.parse_typed("0,5") == 0.5, name
        elif isinstance(setting, Integer) and setting.bounds[1] > 1234:
            assert setting.parse_typed("1,234") == setting.parse_typed("1.234") == 1234, name


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("sizes", "100, 2,500", (100, 2500)),
        ("sizes", "1,000", (1000,)),
        ("sizes", "1,000, 10,000,", (1000, 10_000)),
        ("sizes", "100,400,1600", (100, 400, 1600)),
        ("sizes", "100,200,400", (100, 200, 400)),  # as one number it would be too large
        ("sizes", "20 50", (20, 50)),
        ("sizes", "2,500;", (2500,)),
        ("missing", "-99,-999", (-99, -999)),
        ("missing", "-99,5; 999", (-99.5, 999)),
        ("missing", "", ()),
        ("period", "1,440", "1440"),
        ("period", "0,5", "0.5"),
        ("period", "Week", "week"),
        ("h", "ucv", "ucv"),
        ("lower", " ", None),
    ],
)
def test_lists_and_names(name, text, value):
    assert SETTINGS[name].parse_typed(text) == value


@pytest.mark.parametrize(
    ("name", "text", "complaint"),
    [
        ("upper", "1,234", "you mean “1234” or “1.234”"),
        ("replications", "5.000", "you mean “5000” or “5”"),
        ("sizes", "100,400", "you mean “100400” or “100, 400”"),
        ("sizes", "100,400, 1600", "you mean “100400, 1600” or “100, 400, 1600”"),
        ("missing", "-99,5", "you mean “-99.5” or “-99, 5”"),
        ("missing", "99,999", "you mean"),
        ("sizes", "100, many", "must be a whole number"),
        ("missing", ", ".join(map(str, range(51))), "at most 50 numbers"),
    ],
)
def test_what_could_be_misread_is_refused(session_at, name, text, complaint):
    session = session_at()
    session.apply_text(name, text)
    assert complaint in session.problem
    assert getattr(session, name) == SETTINGS[name].default


def test_a_link_reads_a_comma_as_it_always_has(session_at):
    assert session_at("sizes=100,400").sizes == (100, 400)
    assert "Skipped h = 1,000" in session_at("example=galaxies&h=1,000").problem


def test_a_slider_s_box_is_read_by_the_server(session_at):
    session, replies = session_at("example=galaxies"), []
    slider = Slider.from_param(session.param.h)
    slider._send_msg = lambda reply: replies.append(reply["complaint"])
    for text in ("1,000", "1,234", "wide"):
        slider._handle_msg(text)
        assert session.h == 1000
    assert replies == [
        "",
        "Do you mean “1234” or “1.234”? Type it that way.",
        "Type a number.",
    ]


def test_another_tool_s_settings(session_at):
    session = session_at("example=galaxies&tab=diagnose")
    form = CheckForm(session)
    session.apply(tool="r density", tool_argument="1,000", tool_extra="0,5")
    press(form, "Show this h")
    assert session.h == 500
    galaxies = kc.load_example("galaxies")
    assert kc.check_histogram(galaxies, "ggplot2", binwidth="1,500").used == 1500
    assert (
        kc.check_histogram(galaxies, "numpy", "1,001").used
        == kc.check_histogram(galaxies, "numpy", 1001).used
    )


def test_no_figure_is_so_large_that_a_comma_could_mark_thousands():
    assert Size.of("8,255 x 6,5 cm") == Size.of("8.255 x 6.5 cm")
