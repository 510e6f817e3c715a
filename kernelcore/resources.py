"""Where the app and the example data live: inside an installed wheel, or beside a checkout's package."""

from pathlib import Path


def resource_folder(name: str) -> Path:
    package = Path(__file__).resolve().parent
    return package / name if (package / name).is_dir() else package.parent / name
