"""Describe what the package offers to programs.

`python -m tests.release.surface > tests/release/surfaces/COMMIT.json` records it. Do that only at a release,
and keep the files of earlier releases.
"""

import argparse
import dataclasses
import importlib
import inspect
import json
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from unittest import mock

from kernelcore.cli import main
from tests.release.outputs import COLUMNS, KEYS

PACKAGES = (
    "kernelcore",
    "kernelcore.adaptive",
    "kernelcore.model",
    "kernelcore.plotting",
    "kernelcore.simulation",
    "kernelcore.tables",
)
# What lets a program call, index, loop over or convert a result.
PROTOCOLS = ("__array__", "__call__", "__contains__", "__float__", "__getitem__", "__iter__", "__len__")


def released(section):
    """One section of every release's record, as {"commit name": description}."""
    return {
        f"{path.stem} {name}": description
        for path in sorted(Path(__file__).with_name("surfaces").glob("*.json"))
        for name, description in json.loads(path.read_text(encoding="utf-8")).get(section, {}).items()
    }


def arguments(function):
    """Each argument as [name, kind, default]. The default is None if it is required."""
    described = []
    for name, argument in inspect.signature(function).parameters.items():
        default = None if argument.default is argument.empty else _written(argument.default)
        described.append([name, argument.kind.name, default])
    return described


def _written(value):
    return "an object" if " at 0x" in repr(value) else repr(value)


def _describe_class(kind):
    ours = [base for base in kind.__mro__ if base.__module__.startswith("kernelcore")]
    names = {name for base in ours for name in vars(base) if not name.startswith("_")}
    names |= {name for name in PROTOCOLS if any(name in vars(base) for base in kind.__mro__)}
    fields = [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    fields = [name for name in fields if not name.startswith("_")]
    methods = {name: getattr(kind, name) for name in sorted(names) if inspect.isroutine(getattr(kind, name))}
    described = {
        "attributes": sorted(names - set(fields)),
        "fields": fields,
        "methods": {name: arguments(method) for name, method in methods.items() if callable(method)},
        "bases": [base.__name__ for base in kind.__mro__[1:] if base.__module__ == "builtins"],
    }
    if not issubclass(kind, BaseException):
        described["arguments"] = arguments(kind.__init__)
    return described


def describe(thing):
    if inspect.isclass(thing):
        return _describe_class(thing)
    if callable(thing):
        return {"arguments": arguments(thing)}
    if isinstance(thing, Mapping | tuple):
        return {"keys": list(thing)}
    return {}


def parsers():
    """The parser of each command, and under "kernelcore" that of the program itself."""
    parse = mock.patch.object(argparse.ArgumentParser, "parse_args", autospec=True, side_effect=SystemExit)
    with parse as called, suppress(SystemExit):
        main([])
    program = called.call_args.args[0]
    [commands] = [action.choices for action in program._actions if action.nargs == argparse.PARSER]
    return {"kernelcore": program, **commands}


def flags(parser):
    """Each flag or positional argument of a command, with its default and its choices."""
    return {
        flag: {
            "default": repr(action.default),
            "choices": list(action.choices or ()),
            "nargs": action.nargs,
            "required": action.required,
        }
        for action in parser._actions
        if action.nargs != argparse.PARSER
        for flag in action.option_strings or [action.dest]
    }


def surface():
    packages = {name: importlib.import_module(name) for name in PACKAGES}
    return {
        "names": {
            f"{path}.{name}": describe(getattr(package, name))
            for path, package in packages.items()
            for name in package.__all__
        },
        "flags": {command: flags(parser) for command, parser in parsers().items()},
        "keys": {line: observe() for line, observe in KEYS.items()},
        "columns": {table: observe() for table, observe in COLUMNS.items()},
    }


if __name__ == "__main__":
    # One line for each name and each command keeps a later release's diff readable.
    sections = []
    for title, entries in surface().items():
        lines = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items()]
        sections.append(f'"{title}": {{\n' + ",\n".join(lines) + "\n}")
    print("{\n" + ",\n".join(sections) + "\n}")
