"""A property that is worked out when it is first read."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

Value = TypeVar("Value")


class kept(Generic[Value]):
    """Like `functools.cached_property`, but without a lock.

    On Python 3.11 that lock is shared by all instances, so one visitor's large sample would hold up
    everyone else. Here two threads may at worst work out the same value twice.
    """

    def __init__(self, method: Callable[[Any], Value]) -> None:
        self._method = method
        self.__doc__ = method.__doc__

    def __get__(self, instance: Any, owner: type | None = None) -> Value:
        if instance is None:
            return self  # type: ignore[return-value]
        value = self._method(instance)
        # The instance's own attribute hides this descriptor from now on.
        setattr(instance, self._method.__name__, value)
        return value
