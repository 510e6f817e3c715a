"""The grades, for the figures."""

from .grades import CHANCE, GRADES, Grade

__all__ = ["CHANCE", "GRADES", "Grade"]
