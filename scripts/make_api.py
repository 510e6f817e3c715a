"""Write ``docs/api.md`` from the docstrings: ``python -m scripts.make_api``."""

import importlib
import inspect
import re
import textwrap
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import griffe

from kernelcore._engine.numerics.kernels import Kernel
from kernelcore.estimates.histograms import BIN_RULES
from kernelcore.selectors import SELECTORS

PAGE = Path(__file__).resolve().parent.parent / "docs" / "api.md"
PACKAGES = (
    "kernelcore",
    "kernelcore.adaptive",
    "kernelcore.plotting",
    "kernelcore.simulation",
    "kernelcore.sklearn",
    "kernelcore.tables",
)
INTRODUCTION = """\
# API reference

Made from the docstrings by `python -m scripts.make_api`, so edit those and not this page.
[Library](library.md) has a tour, says what is public, and describes `kernelcore.model.Explorer`."""
IMPORTS = """\
The examples assume:

```pycon
>>> import numpy as np
>>> from {package} import *

```"""

Kind = griffe.DocstringSectionKind


class Unquoted(str):
    """Text that a signature shows without quotation marks."""

    def __repr__(self) -> str:
        return str(self)


def sections(thing: Any) -> list[griffe.DocstringSection]:
    """The parts of an object's numpydoc docstring."""
    return griffe.Docstring(inspect.getdoc(thing) or "").parse("numpy", warnings=False)


def prose(text: str) -> str:
    """A docstring's text as Markdown. An indented block after "::" is already a Markdown code block."""
    text = re.sub(r"^::\n\n", "", text, flags=re.MULTILINE)
    text = re.sub(r" ?::$", ":", text, flags=re.MULTILINE)
    return text.replace("``", "`")


def entry(name: str, kind: object, description: str) -> str:
    """One item in a list of parameters, attributes, results or errors."""
    label = f"`{name}` ({kind})" if name and kind else f"`{name or kind}`"
    return f"- {label}: " + textwrap.indent(prose(description), "  ").strip()


def section_text(section: griffe.DocstringSection) -> str:
    """One part of a docstring as Markdown."""
    if section.kind is Kind.text:
        return prose(section.value)
    if section.kind is Kind.admonition:  # Notes, References and the like
        return f"**{section.title}**\n\n{prose(section.value.description)}"
    if section.kind is Kind.examples:
        parts = [
            f"```pycon\n{text}\n\n```" if kind is Kind.examples else prose(text)
            for kind, text in section.value
        ]
        return "\n\n".join(["**Examples**", *parts])
    entries = [entry(getattr(item, "name", ""), item.annotation, item.description) for item in section.value]
    return f"**{section.kind.value.capitalize()}**\n\n" + "\n".join(entries)


def docstring(thing: Any) -> str:
    """An object's whole docstring as Markdown."""
    return "\n\n".join(section_text(section) for section in sections(thing))


def shown(default: Any) -> Any:
    """A default value as the page shows it. A kernel's own repr has its address, which changes each run."""
    return Unquoted(f"<{default.name} kernel>") if isinstance(default, Kernel) else default


def call(name: str, function: Any) -> str:
    """How a function is called. The types are left to its docstring."""
    parameters = [
        parameter.replace(annotation=parameter.empty, default=shown(parameter.default))
        for parameter in inspect.signature(function).parameters.values()
        if parameter.name not in ("self", "cls") and not parameter.name.startswith("_")
    ]
    return f"{name}{inspect.Signature(parameters)}"


def _is_ours(kind: type) -> bool:
    return kind.__module__.startswith("kernelcore")


def members(kind: type) -> Iterator[str]:
    """A class's public properties and methods, each with its docstring."""
    # Methods that come from a private base are documented with each public class that has them.
    inherited = {
        name: member for base in kind.__mro__[::-1] if _is_ours(base) for name, member in vars(base).items()
    }
    for name, member in inherited.items():
        if name.startswith("_") or not (inspect.isroutine(member) or isinstance(member, property)):
            continue
        # A lazy field is listed with the attributes, and scikit-learn documents the methods that it adds.
        if name in getattr(kind, "__dataclass_fields__", ()) or type(member).__module__.startswith("sklearn"):
            continue
        attribute = getattr(kind, name)
        yield f"#### `{kind.__name__}.{call(name, attribute) if callable(attribute) else name}`"
        if inspect.getdoc(attribute):
            yield docstring(attribute)


def heading(name: str, thing: Any) -> str:
    """A name's heading. The word "class" gives `Density` a different anchor from `density`."""
    return f"class `{name}`" if inspect.isclass(thing) else f"`{name}`"


def link(name: str, thing: Any) -> str:
    """A link to a name's heading."""
    anchor = heading(name, thing).replace("`", "").replace(" ", "-").lower()
    return f"[`{name}`](#{anchor})"


def described(name: str, thing: Any) -> Iterator[str]:
    """The paragraphs about one public name."""
    yield f"### {heading(name, thing)}"
    if not callable(thing):
        if isinstance(thing, Mapping | tuple):
            kind = "mapping with the keys" if isinstance(thing, Mapping) else "tuple of"
            yield textwrap.fill(
                f"A {kind} {', '.join(f'`{key}`' for key in thing)}.", 120, break_on_hyphens=False
            )
        else:
            yield f"A constant of type `{type(thing).__name__}`."
        return
    if any(section.kind is Kind.parameters for section in sections(thing)) or not inspect.isclass(thing):
        yield f"```text\n{call(name, thing)}\n```"
    yield docstring(thing)
    if inspect.isclass(thing):
        yield from members(thing)


def public_names() -> dict[str, dict[str, Any]]:
    """Each package's public objects by name. One that two packages export is listed under the first."""
    listed: dict[str, dict[str, Any]] = {}
    seen: set[int] = set()
    for path in PACKAGES:
        package = importlib.import_module(path)
        exported = {name: getattr(package, name) for name in sorted(package.__all__, key=str.lower)}
        listed[path] = {name: thing for name, thing in exported.items() if id(thing) not in seen}
        seen.update(map(id, exported.values()))
    return listed


def methods(title: str, introduction: str, table: Mapping[str, Any]) -> Iterator[str]:
    """The paragraphs about a table of selectors or of bin-width rules."""
    yield f"## {title}"
    yield introduction
    for name, method in table.items():
        yield f'### `"{name}"`'
        yield docstring(method.function).replace("**Notes**\n\n", "")


def page() -> str:
    """The whole page."""
    paragraphs = [INTRODUCTION]
    for path, things in public_names().items():
        paragraphs.append(f"## `{path}`")
        links = [link(name, thing) for name, thing in things.items()]
        paragraphs.append(textwrap.fill(", ".join(links), 120, break_on_hyphens=False))
        paragraphs.append(IMPORTS.format(package=path))
        for name, thing in things.items():
            paragraphs.extend(described(name, thing))
    notation = "[Methods](methods.md#notation) has the notation."
    paragraphs.extend(
        methods("Bandwidth selectors", f"The methods of `select_bandwidth`. {notation}", SELECTORS)
    )
    introduction = f"The methods of `select_binwidth`. b is the width, and v_k the count in bin k. {notation}"
    paragraphs.extend(methods("Bin-width rules", introduction, BIN_RULES))
    return "\n\n".join(paragraphs) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
