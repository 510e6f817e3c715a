"""The recommended estimate of a dataset, with the choices in it that a user can switch off."""

from dataclasses import dataclass
from typing import Any

from .._base.caching import cached_property
from .._engine.prepared.sample import PreparedSample
from ..estimates.recommended import Estimate, estimate_quietly


@dataclass(eq=False)
class Recommendation:
    """The ``estimate`` of the sample as read, with these keyword ``options`` of `kernelcore.estimate`."""

    plain: PreparedSample
    options: dict[str, Any]
    estimate: Estimate

    @classmethod
    def of(cls, plain: PreparedSample, options: dict[str, Any]) -> "Recommendation":
        """Fit the estimate."""
        return cls(plain, options, estimate_quietly(plain, **options))

    @cached_property
    def automatic_scale(self) -> str:
        """The scale that the estimate takes if it is left to choose."""
        if "scale" not in self.options:
            return self.estimate.scale
        others = {name: value for name, value in self.options.items() if name != "scale"}
        return estimate_quietly(self.plain, **others).scale
