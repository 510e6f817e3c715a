"""Where the app and the example data live: inside an installed wheel, or beside a checkout's package."""

import importlib.util
import sys
from pathlib import Path
from types import ModuleType


def resource_folder(name: str) -> Path:
    """The folder "app" or "data"."""
    package = Path(__file__).resolve().parent.parent
    return package / name if (package / name).is_dir() else package.parent / name


def app_module(name: str) -> ModuleType:
    """Import a module of the app as ``kernelcore.app.<name>``, wherever its folder is."""
    package = "kernelcore.app"
    if package not in sys.modules:
        spec = importlib.util.spec_from_file_location(package, resource_folder("app") / "__init__.py")
        assert spec is not None
        sys.modules[package] = importlib.util.module_from_spec(spec)
    return importlib.import_module(f"{package}.{name}")
