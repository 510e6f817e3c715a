"""What the person who starts the server may set, through the environment. No browser has a say in it."""

import os
from pathlib import Path

from kernelcore.tables import APP_LIMITS


def opening_file() -> tuple[str, bytes] | None:
    """The name and content of the file that new sessions open with, if any."""
    given = os.environ.get("KERNELCORE_FILE")
    if not given or not Path(given).is_file():
        return None
    with Path(given).open("rb") as file:
        return Path(given).name, file.read(APP_LIMITS.file_bytes + 1)


def lesson_folders() -> list[Path]:
    extra = os.environ.get("KERNELCORE_LESSONS")
    return [Path(__file__).parent / "lessons", *([Path(extra)] if extra else [])]
