"""`functools.cached_property`, without the lock that it has on Python 3.11."""

import functools
import sys
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING or sys.version_info >= (3, 12):
    from functools import cached_property as cached_property
else:

    class cached_property(functools.cached_property):
        """A property that is computed when it is first read, as on Python 3.12.

        On 3.11 all instances share one lock, so one visitor's large sample would hold up everyone else.
        Without it, two threads may compute the same value; both then get the one that was stored first.
        """

        def __get__(self, instance: Any, owner: type | None = None) -> Any:
            if instance is None:
                return self
            # The instance's own attribute hides this descriptor from now on.
            return vars(instance).setdefault(self.attrname, self.func(instance))
