"""The public names are documented, and the API page says what their docstrings say."""

import dataclasses
import inspect
import re

import pytest

import kernelcore as kc
from kernelcore.estimates.histograms import BIN_RULES
from kernelcore.selectors import SELECTORS
from scripts.make_api import PAGE, page, sections

PUBLIC = [name for name in kc.__all__ if name != "__version__"]
METHODS = {**SELECTORS, **{f"bins-{name}": rule for name, rule in BIN_RULES.items()}}


def parts(thing):
    return {(section.title or section.kind.value).lower(): section.value for section in sections(thing)}


def documented(items):
    return {name.strip("* ") for item in items if item.description for name in item.name.split(",")}


def public(names):
    return {name for name in names if not name.startswith("_")}


@pytest.mark.parametrize("name", PUBLIC)
def test_every_argument_and_field_is_described(name):
    thing = getattr(kc, name)
    found = parts(thing)
    assert "text" in found
    described = documented([*found.get("parameters", []), *found.get("attributes", [])])
    if not inspect.isclass(thing):
        assert described == set(inspect.signature(thing).parameters)
        assert "returns" in found
    elif dataclasses.is_dataclass(thing):
        assert described >= public(field.name for field in dataclasses.fields(thing))
    elif not issubclass(thing, Exception):
        assert described >= public(inspect.signature(thing).parameters)


@pytest.mark.parametrize("name", PUBLIC)
def test_every_public_name_has_an_example(name):
    """`test_examples` runs it, both in its module and as the API page shows it."""
    assert any(">>>" in text for _, text in parts(getattr(kc, name))["examples"])


@pytest.mark.parametrize("name", METHODS)
def test_every_method_has_its_formula_and_source(name):
    found = parts(METHODS[name].function)
    assert re.search(r"::\n\n {4}\S", found["notes"].description)
    assert re.search(r"\(\d{4}\)", found["references"].description)


def test_the_api_page_is_current():
    assert PAGE.read_text(encoding="utf-8") == page(), "Run `python -m scripts.make_api`."
