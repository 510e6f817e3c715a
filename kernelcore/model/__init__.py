"""The reactive core: data, kernel, c and h, and the results that follow from them.

Only `Explorer` is public.
"""

from .explorer import Explorer

__all__ = ["Explorer"]
