"""One module for each tab, named as the tab is in a link."""

import importlib

from ..panels.part import Part


def tab_class(key: str) -> type[Part]:
    """The class named like its module, such as ``explore.Explore``. The module is imported on first use."""
    return getattr(importlib.import_module(f".{key}", __name__), key.capitalize())
