"""Fields of a frozen dataclass that are worked out when they are first read."""

from collections.abc import Callable, Mapping
from dataclasses import MISSING
from typing import Any, TypeVar

Instance = TypeVar("Instance")
_INPUT = "_input_of_lazy_fields"


def with_lazy_fields(
    kind: type[Instance], lazy: Mapping[str, Callable[[Any], Any]]
) -> Callable[..., Instance]:
    """Make these fields of a dataclass lazy. Gives a function of their input and of the other fields.

    They stay fields: the constructor, ``asdict``, ``replace``, copies and pickles all have their values.
    """
    for name, work in lazy.items():
        setattr(kind, name, _LazyField(name, work, getattr(kind, name, MISSING)))

    def state_of(instance: Instance) -> dict[str, Any]:
        values = {name: getattr(instance, name) for name in lazy}
        return {name: value for name, value in vars(instance).items() if name != _INPUT} | values

    def unfinished(their_input: Any, **known: Any) -> Instance:
        instance = object.__new__(kind)
        vars(instance).update(known, **{_INPUT: their_input})
        return instance

    kind.__getstate__ = state_of  # type: ignore[method-assign, assignment]
    return unfinished


class _LazyField:
    """Works out a field that an instance lacks. The instance's own attribute then hides it."""

    def __init__(self, name: str, work: Callable[[Any], Any], default: Any) -> None:
        self._name, self._work, self._default = name, work, default

    def __get__(self, instance: Any, owner: type | None = None) -> Any:
        if instance is None:
            return self if self._default is MISSING else self._default
        state = vars(instance)
        if _INPUT in state:
            return state.setdefault(self._name, self._work(state[_INPUT]))
        if self._default is MISSING:
            raise AttributeError(self._name)
        return self._default  # as for an older pickle, from before there was this field
