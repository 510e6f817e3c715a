"""How tall a plot is on the page. A ``height`` is in pixels on an ordinary screen."""

from kernelcore.plotting.look import Look

_ORDINARY_WINDOW = 768


def height_for(height: int, look: Look) -> int:
    """A projector's larger text needs more room."""
    return round(height * (1.15 if look.projector else 1))


def page_styles(height: int) -> dict[str, str]:
    """The CSS that lets a plot grow with a tall window, by up to a half."""
    return {"min-height": f"min({100 * height / _ORDINARY_WINDOW:.1f}vh, {1.5 * height}px)"}
