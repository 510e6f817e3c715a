"""The densities of groups, side by side."""

from .api import Groups, by_group

__all__ = ["Groups", "by_group"]
