"""The one way from the library into the app, against the order of the layers.

`Explorer.plots` and ``kernelcore report`` show the app's own components, so they load them when they are
called. import-linter cannot see an import by name; it checks that only those two import this module.
"""

import importlib
import importlib.util
import sys
from types import ModuleType

from .resources import resource_folder


def app_module(name: str) -> ModuleType:
    """Import a module of the app as ``kernelcore.app.<name>``, wherever its folder is."""
    package = "kernelcore.app"
    if package not in sys.modules:
        spec = importlib.util.spec_from_file_location(package, resource_folder("app") / "__init__.py")
        assert spec is not None
        sys.modules[package] = importlib.util.module_from_spec(spec)
    return importlib.import_module(f"{package}.{name}")
