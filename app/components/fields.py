"""Widgets for settings: each takes its label, its choices and its parsing from the setting's Parameter.

Panel's own ``from_param`` assigns straight to the Parameter. These ask `Session.apply` instead, which
may refuse, or may first have to load data. Until then, the Parameter keeps its value.
"""

from collections.abc import Callable, Iterable
from typing import Any, Self

import panel_material_ui as pmui
from panel.viewable import Viewer

from ..state.kinds import Choices, Setting, Several
from .base import batched
from .nodes import Action, Element, toggle

_ZERO_WIDTH_SPACE = "\u200b"


def sized(basis: int | None = None) -> dict[str, Any]:
    """Options for a Material widget that, in a `flow`, wraps rather than shrink below ``basis`` pixels."""
    styles = {"flex": f"1 1 {basis}px", "min-width": "0"} if basis else {}
    return {"sizing_mode": "stretch_width", "margin": (8, 0, 4, 0), "styles": styles}


class Field(Viewer):
    """A Material widget that reports a user's change, and stays silent when the program sets it."""

    widget_type: Any
    compact: dict[str, Any]

    def __init__(self, label: str, on_change: Callable[[Any], object], basis: int | None = None) -> None:
        super().__init__()
        self.widget = self.widget_type(label=label, **sized(basis), **self.compact)
        self._on_change = on_change
        self._is_set_by_program = False
        self.widget.param.watch(self._changed, "value")

    def __panel__(self) -> Any:
        return self.widget

    @classmethod
    def from_param(
        cls,
        setting: Setting,
        *,
        choices: Choices | Callable[[], Choices] | None = None,
        shown: Callable[[], Any] | None = None,
        on_change: Callable[[Any], object] | None = None,
        label: str | None = None,
        basis: int | None = None,
    ) -> Self:
        """The field for one of a session's settings, such as ``session.param.kernel``.

        Parameters
        ----------
        choices
            Replaces the setting's choices. A function is called again whenever the data change.
        shown
            Returns the value to show, if that differs from the setting's.
        on_change
            Called with the user's value, instead of applying it to the setting.
        """
        session = setting.owner

        def request(value: Any) -> None:
            if issubclass(cls, TextBox):
                session.apply_text(setting.name, value)
            else:
                session.apply(**{setting.name: value})

        def refresh(*events: Any) -> None:
            value = shown() if shown else getattr(session, setting.name)
            field._show_setting(setting, value, choices() if callable(choices) else choices)

        field = cls(label or setting.label, on_change or request, basis)
        of_data = ["dataset"] if shown or callable(choices) else []
        session.param.watch(refresh, [setting.name, "refused", *of_data])
        refresh()
        return field

    @property
    def visible(self) -> bool:
        return self.widget.visible

    @visible.setter
    def visible(self, visible: bool) -> None:
        self.widget.visible = visible

    def _show_setting(self, setting: Any, value: Any, choices: Choices | None) -> None:
        raise NotImplementedError

    def _from_widget(self, value: Any) -> Any:
        return value

    def _set_widget(self, **parameters: Any) -> None:
        self._is_set_by_program = True
        try:
            self.widget.param.update(**parameters)
        finally:
            self._is_set_by_program = False

    def _changed(self, event: Any) -> None:
        if not self._is_set_by_program:
            with batched():
                self._on_change(self._from_widget(event.new))


class TextBox(Field):
    """A line of text, reported when the user presses Enter or leaves it."""

    widget_type = pmui.TextInput
    compact = {
        "size": "small",
        "sx": {
            "& input": {"paddingBlock": "6px"},
            "& label:not(.MuiInputLabel-shrink)": {"marginTop": "-3px"},
        },
    }

    def _show_setting(self, setting: Any, value: Any, choices: Choices | None) -> None:
        if value is None:
            text = ""
        elif isinstance(value, float):
            text = f"{value:.12g}"
        elif isinstance(setting, Several):
            text = setting.as_text(value).replace(",", ", ")
        else:
            text = setting.as_text(value)
        self.show(text)

    def show(self, text: str) -> None:
        """Put this text in the box."""
        self._set_widget(value=text)


class _ListField(Field):
    """The widget holds labels rather than values, so that it also updates when only a label changes."""

    _values: dict[str, Any]  # by label

    def _changed(self, event: Any) -> None:
        labels = event.new if isinstance(event.new, list) else [event.new]
        if self._is_set_by_program or all(label in self._values for label in labels):
            super()._changed(event)
        else:  # the user picked from a list that was replaced while the pick was on its way
            self._set_widget(value=event.old)

    def _labels_for(self, chosen: Iterable[Any], choices: Choices) -> list[str]:
        """Store the choices, adding any chosen value that they lack. Return the chosen values' labels."""
        missing = {value: str(value) for value in chosen if value not in choices}
        labels = {}
        self._values = {}
        for value, text in {**missing, **choices}.items():
            # Material widgets would draw ":material/name:" as an icon.
            label = text[:80].replace(":material/", f":{_ZERO_WIDTH_SPACE}material/")
            while not label or label in self._values:
                label += _ZERO_WIDTH_SPACE
            labels[value] = label
            self._values[label] = value
        return [labels[value] for value in chosen]


class Select(_ListField):
    """A drop-down list for one choice."""

    widget_type = pmui.Select
    compact = {"size": "small"}

    def show(self, value: Any, choices: Choices) -> None:
        """Offer these choices, with this one picked."""
        (label,) = self._labels_for([value], choices)
        self._set_widget(options=list(self._values), value=label)

    def _show_setting(self, setting: Any, value: Any, choices: Choices | None) -> None:
        self.show(value, setting.choices if choices is None else choices)

    def _from_widget(self, value: Any) -> Any:
        return self._values[value]


class MultiSelect(_ListField):
    """A drop-down list for any number of choices."""

    widget_type = pmui.MultiChoice
    # Here `size` means the number of rows, so it is made compact by its padding.
    compact = {
        "sx": {
            "& .MuiSelect-select": {"paddingBlock": "0.45rem 0.2rem"},
            "& .MuiChip-root": {"height": "24px"},
        }
    }

    def show(self, values: Iterable[Any], choices: Choices) -> None:
        """Offer these choices, with these ones picked."""
        labels = self._labels_for(values, choices)
        self._set_widget(options=list(self._values), value=labels)

    def _show_setting(self, setting: Any, value: Any, choices: Choices | None) -> None:
        self.show(value, setting.item.choices if choices is None else choices)

    def _from_widget(self, value: Any) -> Any:
        return tuple(self._values[label] for label in value)


def flipper(setting: Setting) -> Action:
    """The action that turns one of a session's switches on if it is off, and off if it is on."""
    session = setting.owner
    return lambda: session.apply(**{setting.name: not getattr(session, setting.name)})


def chip(setting: Setting, label: str | None = None) -> Element:
    """A toggle that shows and flips one of a session's switches."""
    return toggle(label or setting.label, flipper(setting), getattr(setting.owner, setting.name))


def named(names: Iterable[str], nothing: str | None = None) -> dict[Any, str]:
    """Choices that are their own labels. With ``nothing``, None comes first under that label."""
    choices: dict[Any, str] = {} if nothing is None else {None: nothing}
    return choices | {name: name for name in names}
