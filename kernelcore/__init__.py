"""Choose how much to smooth a sample."""

from .notes import DataError, KernelcoreWarning, NoSelectionError, Note

__all__ = ["DataError", "KernelcoreWarning", "NoSelectionError", "Note"]
