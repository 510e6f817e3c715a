"""Figures of results, as HoloViews objects and as files.

A result's ``plot()`` gives the HoloViews object, and `save` writes it for print. HoloViews and Matplotlib are
imported only when a figure is first drawn.
"""

from .saving import save

__all__ = ["save"]
