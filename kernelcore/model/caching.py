"""Results that are kept until a parameter they depend on changes."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])


def derived(*parameters: str) -> Callable[[Function], Function]:
    """Keep a method's results, one for each set of arguments, in the instance's ``_results``."""

    def decorate(method: Function) -> Function:
        @wraps(method)
        def kept(self: Any, *arguments: Any) -> Any:
            state = tuple(self._state(name) for name in parameters)
            known_state, results = self._results.get(method.__name__, (None, {}))
            if known_state != state:
                results = {}
                self._results[method.__name__] = state, results
            if arguments not in results:
                results[arguments] = method(self, *arguments)
            return results[arguments]

        return cast(Function, kept)

    return decorate
