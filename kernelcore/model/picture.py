"""The recommended picture of a dataset: the estimate, and the choices that a user can switch off."""

import math
from dataclasses import dataclass
from typing import Any

from .._base.caching import cached_property
from .._engine.prepared.sample import PreparedSample
from ..estimates.recommended import Estimate, estimate_quietly


@dataclass(eq=False)
class Picture:
    """The estimate of the sample as read, with these keyword ``options`` of `kernelcore.estimate`."""

    plain: PreparedSample
    options: dict[str, Any]
    estimate: Estimate

    @classmethod
    def of(cls, plain: PreparedSample, options: dict[str, Any]) -> "Picture":
        return cls(plain, options, estimate_quietly(plain, **options))

    @cached_property
    def automatic_scale(self) -> str:
        """The scale that the estimate takes if it is left to choose."""
        if "scale" not in self.options:
            return self.estimate.scale
        others = {name: value for name, value in self.options.items() if name != "scale"}
        return estimate_quietly(self.plain, **others).scale

    @property
    def bounds(self) -> tuple[Any, Any] | None:
        """The estimate's bounds as `kernelcore.density` takes them."""
        origin = self.plain.axis.origin
        low, high = self.estimate.bounds
        if low is None and high is None:
            return None
        if not origin:
            return low, high
        return (
            None if low is None else origin + math.floor(low),
            None if high is None else origin + math.ceil(high),
        )
