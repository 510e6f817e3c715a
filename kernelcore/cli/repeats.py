"""What happens when an option that takes one value is given again with another."""

import argparse
import sys
from typing import Any


def _changes(action: argparse.Action, namespace: argparse.Namespace, value: Any) -> bool:
    """Record the option's value, and say whether it was given before with a different one."""
    given = vars(namespace).setdefault("_given", {})
    earlier, given[action.dest] = given.get(action.dest, value), value
    return bool(earlier != value)


def _warn(parser: argparse.ArgumentParser, action: argparse.Action) -> None:
    # The values are not shown, since one may be a password.
    name = "/".join(action.option_strings)
    print(f"{parser.prog}: warning: {name} was given more than once; the last is used.", file=sys.stderr)


class LastWins(argparse.Action):
    """A setting. A script may repeat it to override its own default, so that only draws a warning."""

    def __call__(self, parser: Any, namespace: Any, values: Any, option_string: str | None = None) -> None:
        if _changes(self, namespace, values):
            _warn(parser, self)
        setattr(namespace, self.dest, values)


class Switch(argparse.BooleanOptionalAction):
    """As `LastWins`, for a pair such as --series and --no-series."""

    def __call__(self, parser: Any, namespace: Any, values: Any, option_string: str | None = None) -> None:
        if _changes(self, namespace, option_string):
            _warn(parser, self)
        super().__call__(parser, namespace, values, option_string)


class OnlyOne(argparse.Action):
    """A choice of columns or rows. Whoever gives two means both, so the last alone would be other data.

    A command that can use several declares the option with ``action="append"`` or `FirstAndOthers` instead.
    """

    def __call__(self, parser: Any, namespace: Any, values: Any, option_string: str | None = None) -> None:
        if _changes(self, namespace, values):
            earlier = getattr(namespace, self.dest)
            parser.error(f"{option_string} takes one value, but got {earlier!r} and {values!r}; give one")
        setattr(namespace, self.dest, values)


class FirstAndOthers(argparse.Action):
    """Several columns, to compare. The first is the option's value, and the rest go in ``other_columns``."""

    def __call__(self, parser: Any, namespace: Any, values: Any, option_string: str | None = None) -> None:
        if getattr(namespace, self.dest) is None:
            setattr(namespace, self.dest, values)
        elif values not in (getattr(namespace, self.dest), *namespace.other_columns):
            namespace.other_columns += (values,)
