"""Where the app and the example data live: inside an installed wheel, or beside a checkout's package."""

from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import jinja2


def resource_folder(name: str) -> Path:
    """The folder "app" or "data"."""
    package = Path(__file__).resolve().parent.parent
    return package / name if (package / name).is_dir() else package.parent / name


@cache
def page_template(name: str) -> "jinja2.Template":
    """One of the plain pages around the app, such as "login". It escapes whatever fills it."""
    import jinja2

    loader = jinja2.FileSystemLoader(resource_folder("app") / "templates")
    return jinja2.Environment(loader=loader, autoescape=True).get_template(f"{name}.html")
