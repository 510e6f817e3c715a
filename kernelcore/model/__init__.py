"""The reactive core: data, kernel, c and h, and the results that follow from them.

Only `Explorer` is public. It and the app both work on a `results.Results`.
"""

from .explorer import Explorer

__all__ = ["Explorer"]
