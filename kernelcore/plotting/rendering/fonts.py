"""Find a font for each letter of a user's text."""

from functools import lru_cache

from matplotlib import font_manager
from matplotlib.artist import Artist
from matplotlib.text import Text

DEFAULT_FONT = "DejaVu Sans"  # it comes with Matplotlib


def choose_fonts(artist: Artist) -> str:
    """Give each text the fallback fonts that its letters need, and return the letters that no font has."""
    in_default_font = _letters_in(font_manager.findfont(DEFAULT_FONT))
    missing = ""
    for text in artist.findobj(Text):
        other_letters = sorted(set(text.get_text()) - in_default_font - {"\n"})
        fonts = {letter: _font_with(letter) for letter in other_letters}
        if found := sorted({font for font in fonts.values() if font}):
            text.set_fontfamily([DEFAULT_FONT, *found, "sans-serif"])
        missing += "".join(letter for letter, font in fonts.items() if not font and letter not in missing)
    return missing


@lru_cache(maxsize=4096)
def _font_with(letter: str) -> str | None:
    for font in sorted(font_manager.fontManager.ttflist, key=lambda font: font.name):
        # The "last resort" font has every letter, but only as a box.
        is_plain = (font.style, font.weight) == ("normal", 400) and "Last Resort" not in font.name
        if is_plain and letter in _letters_in(font.fname):
            return font.name
    return None


@lru_cache(maxsize=64)
def _letters_in(font_file: str) -> frozenset[str]:
    try:
        return frozenset(map(chr, font_manager.get_font(font_file).get_charmap()))
    except (OSError, RuntimeError):  # a font that FreeType cannot read
        return frozenset()
