"""The data, the kernel, c and h, and all the results that follow from them.

Only `Explorer` is public. It and the app both work on a `results.Results`.
"""

from .explorer import Explorer

__all__ = ["Explorer"]
