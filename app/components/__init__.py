"""Small browser components. Whatever they are given, they show as text and never as markup."""

from .content import Content
from .slider import Slider

__all__ = ["Content", "Slider"]
