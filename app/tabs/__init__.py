"""One module for each tab, named as the tab is in a link."""

import importlib

from ..panels.part import Part


def tab_class(key: str) -> type[Part]:
    """The class in the module ``key`` whose ``tab`` is that key. The module is imported on first use."""
    module = importlib.import_module(f".{key}", __name__)
    for member in vars(module).values():
        is_own_part = (
            isinstance(member, type) and issubclass(member, Part) and member.__module__ == module.__name__
        )
        if is_own_part and member.tab == key:
            return member
    raise LookupError(f"{module.__name__} has no Part with tab = {key!r}.")
