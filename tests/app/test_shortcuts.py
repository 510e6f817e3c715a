"""The shortcuts through Bokeh and Panel, against those libraries as they are."""

import re

import bokeh
import panel
import pytest
from bokeh import models as bm
from bokeh.core.has_props import HasProps
from bokeh.core.json_encoder import serialize_json
from bokeh.core.property.descriptors import UnsetValueError
from bokeh.core.validation import check_integrity
from bokeh.document import Document
from bokeh.themes import Theme
from panel.io.resources import Resources

from app.runtime.shortcuts import replacements
from app.shell import Shell


@pytest.fixture
def take_shortcuts(monkeypatch):
    if not replacements():
        pytest.skip("There are no shortcuts for these releases")
    return lambda: [monkeypatch.setattr(*each) for each in replacements()]


def document_of(query):
    return Shell(query).layout.server_doc(Document(), location=False)


def as_sent(document):
    """With ids numbered in order of appearance, and without the counts in Param's names."""
    text, numbers = serialize_json(document.to_json(deferred=False)["roots"]), {}
    text = re.sub(r'"(name":"[A-Za-z]+)\d{5}"', r'"\1"', text)
    return re.sub(r"\bp\d{4,}\b", lambda found: str(numbers.setdefault(found[0], len(numbers))), text)


@pytest.mark.slow
@pytest.mark.parametrize("query", [{"density": "claw"}, {"tab": "compare", "example": "penguins"}], ids=str)
def test_a_page_is_sound_and_the_same_with_the_shortcuts(query, take_shortcuts):
    document_of(query)  # the first component of a class carries its definition
    plain = document_of(query)
    assert check_integrity(plain.models).error == []  # which the server does not check
    expected = as_sent(plain), len(plain.models)
    take_shortcuts()
    quick = document_of(query)
    assert (as_sent(quick), len(quick.models)) == expected


def described(kind):
    """A new model's properties, those that would be sent, and the kinds of model that it holds."""

    def plainly(value):
        return type(value) if isinstance(value, HasProps) else (type(value), re.sub(r"p\d+", "", repr(value)))

    try:
        model = kind()
        every = model.properties_with_values(include_undefined=True)
        sent = model.properties_with_values(include_defaults=False)
    except (UnsetValueError, TypeError, ValueError) as error:
        return type(error)
    held = sorted(type(each).__name__ for each in model.references())
    return {name: plainly(value) for name, value in every.items()}, list(sent), held


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore")  # some are deprecated
def test_every_kind_of_model_has_the_same_defaults(take_shortcuts):
    kinds = [each for each in vars(bm).values() if isinstance(each, type) and issubclass(each, bm.Model)]
    expected = [described(kind) for kind in kinds]
    assert sum(isinstance(each, tuple) for each in expected) > 200
    take_shortcuts()
    for _ in ("worked out", "remembered"):
        assert [described(kind) for kind in kinds] == expected


def test_a_default_list_is_a_model_s_own_and_reports_its_changes(take_shortcuts):
    take_shortcuts()
    first, second, document = bm.Column(), bm.Column(), Document()
    document.add_root(second)
    second.children.append(child := bm.Spacer())
    assert (first.children, bm.Column().children) == ([], [])
    assert child.document is document


def test_a_theme_still_gives_defaults(take_shortcuts):
    take_shortcuts()
    before = bm.Grid().grid_line_width
    document = Document(theme=Theme(json={"attrs": {"Grid": {"grid_line_width": 7}}}))
    document.add_root(grid := bm.Grid())
    assert grid.properties_with_values(include_defaults=False)["grid_line_width"] == 7
    assert bm.Grid().grid_line_width == before != 7


def test_a_page_has_the_same_style_sheets(take_shortcuts):
    expected = Resources(mode="server").css_files
    assert any("material" in name for name in expected)
    take_shortcuts()
    assert Resources(mode="server").css_files == Resources(mode="server").css_files == expected


def test_other_releases_are_left_as_they_are(monkeypatch):
    monkeypatch.setattr(bokeh, "__version__", "3.90.0")
    monkeypatch.setattr(panel, "__version__", "2.0.0")
    assert replacements() == []
