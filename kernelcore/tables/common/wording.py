"""How cells and names are quoted in notes and errors."""

from collections.abc import Sequence

# Prefixed to a cell that the file stores as a number, so that its decimal mark is not guessed.
# It is a Unicode noncharacter, which does not occur in text.
STORED_NUMBER = "\ufdd0"


def quoted(text: str, longest: int = 40) -> str:
    """A cell or a name on one short line, in quotes."""
    shown = " ".join(text[: 4 * longest].replace(STORED_NUMBER, "").split())
    shown = "".join(letter if letter.isprintable() else "\ufffd" for letter in shown)
    return f'"{shown}"' if len(shown) <= longest else f'"{shown[: longest - 1]}…"'


def listed(names: Sequence[str], most: int = 12) -> str:
    """The first few names in quotes, and how many more there are."""
    shown = ", ".join(quoted(name) for name in names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"
