"""The private parts of Panel and Param that the app cannot work without.

If a new release renamed one, plots would silently stop following the session, or ignore clicks.
So the app checks these parts as it is imported, and refuses to start without them.
"""

import inspect
from collections.abc import Callable
from typing import Any

import panel
import param


class UnsupportedRelease(ImportError):
    """The installed Panel or Param lacks a private part that the app relies on."""

    def __init__(self, part: str) -> None:
        super().__init__(
            f"The app relies on {part}, which has changed in Panel {panel.__version__} or "
            f"Param {param.__version__}. Install an earlier release of those, or a later kernelcore."
        )


def require_method(owner: type, name: str, *parameters: str) -> None:
    """Check that a class still has this private method, with these parameters after ``self``."""
    method = getattr(owner, name, None)
    if method is None or tuple(inspect.signature(method).parameters)[1:] != parameters:
        raise UnsupportedRelease(f"{owner.__name__}.{name}({', '.join(parameters)})")


def has_dependencies(method: Callable[..., Any]) -> bool:
    """Whether a method is marked with `param.depends`."""
    return hasattr(method, "_dinfo")


def require_depends_mark() -> None:
    """Check that `has_dependencies` still recognises such a method."""
    if not has_dependencies(param.depends("any")(lambda self: None)):
        raise UnsupportedRelease("the attribute _dinfo of a method marked with param.depends")
