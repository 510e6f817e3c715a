"""Print the tables that the docs hold: ``python -m tests.benchmarks [NAME[:PART] ...]``."""

import importlib
import os
import platform
import sys
import warnings
from pathlib import Path

from kernelcore import KernelcoreWarning

KNOWN = sorted(path.stem for path in Path(__file__).parent.glob("[a-z]*.py"))


def benchmark(text):
    """The function that runs a whole benchmark, or one of its ``PARTS``."""
    name, _, part = text.partition(":")
    if name not in KNOWN:
        sys.exit(f"Choose from {', '.join(KNOWN)}.")
    module = importlib.import_module(f"{__package__}.{name}")
    parts = getattr(module, "PARTS", {})
    if part and part not in parts:
        sys.exit(f"The parts of {name} are {', '.join(parts)}." if parts else f"{name} has no parts.")
    return parts[part] if part else module.main


if __name__ == "__main__":
    chosen = {text: benchmark(text) for text in sys.argv[1:] or KNOWN}
    warnings.simplefilter("ignore", KernelcoreWarning)
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
    for text, run in chosen.items():
        print(f"\n## {text}\n", flush=True)
        run()
