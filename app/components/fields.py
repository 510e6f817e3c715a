"""Material widgets that report a user's choice, and stay silent when the program sets them."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import panel_material_ui as pmui

from .base import together

NONE = "\0"  # the value of a choice that stands for nothing; no column can be called this
_COMPACT_TEXT = {
    "& input": {"paddingBlock": "6px"},
    "& label:not(.MuiInputLabel-shrink)": {"marginTop": "-3px"},
}
_COMPACT_LIST = {
    "& .MuiSelect-select": {"paddingBlock": "0.45rem 0.2rem"},
    "& .MuiChip-root": {"height": "24px"},
}


class Form:
    def __init__(self) -> None:
        self._showing = False

    def select(self, label: str, on_pick: Callable[[Any], object], **options: Any) -> Any:
        return self._bound(
            pmui.Select, label, lambda value: on_pick(None if value == NONE else value), options
        )

    def several(self, label: str, on_pick: Callable[[tuple[Any, ...]], object], **options: Any) -> Any:
        return self._bound(pmui.MultiChoice, label, lambda values: on_pick(tuple(values)), options)

    def text(self, label: str, on_enter: Callable[[str], object], **options: Any) -> Any:
        return self._bound(pmui.TextInput, label, on_enter, options)

    def show(self, widget: Any, value: Any, choices: Mapping[Any, str] | None = None, **others: Any) -> None:
        """``choices`` maps each value to its label."""
        if choices is not None:
            options = _options(choices)
            others |= {} if options == widget.options else {"options": options}
        if isinstance(widget, pmui.TextInput):
            value = "" if value is None else f"{value:.12g}" if isinstance(value, float) else str(value)
        self._showing = True
        try:
            widget.param.update(value=NONE if value is None else value, **others)
        finally:
            self._showing = False

    def _bound(
        self, kind: Any, label: str, callback: Callable[[Any], object], options: dict[str, Any]
    ) -> Any:
        basis = options.pop("basis", None)
        styles = {"flex": f"1 1 {basis}px", "min-width": "0"} if basis else {}
        defaults = {"sizing_mode": "stretch_width", "margin": (8, 0, 4, 0), "styles": styles}
        # A list's size is its number of rows, so it is made compact by its padding.
        compact: dict[str, Any] = {"sx": _COMPACT_LIST} if kind is pmui.MultiChoice else {"size": "small"}
        compact |= {"sx": _COMPACT_TEXT} if kind is pmui.TextInput else {}
        widget = kind(label=label, **defaults | compact | options)

        def changed(event: Any) -> None:
            if not self._showing:
                with together():
                    callback(event.new)

        widget.param.watch(changed, "value")
        return widget


def named(names: Iterable[str], nothing: str | None = None) -> dict[Any, str]:
    """Choices that are their own labels, after one for None if that has a label."""
    return ({} if nothing is None else {None: nothing}) | {name: name for name in names}


def _options(choices: Mapping[Any, str]) -> dict[str, Any]:
    options: dict[str, Any] = {}
    for value, label in choices.items():
        # Material widgets would draw ":material/name:" as an icon.
        label = label[:80].replace(":material/", ":\u200bmaterial/")
        while label in options:
            label += "\u200b"
        options[label] = NONE if value is None else value
    return options
