"""Print the tables that the docs hold: ``python -m tests.benchmarks [NAME ...]``."""

import importlib
import os
import platform
import sys
import warnings
from pathlib import Path

from kernelcore import KernelcoreWarning

if __name__ == "__main__":
    known = sorted(path.stem for path in Path(__file__).parent.glob("[a-z]*.py"))
    names = sys.argv[1:] or known
    if set(names) - set(known):
        sys.exit(f"Choose from {', '.join(known)}.")
    warnings.simplefilter("ignore", KernelcoreWarning)
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
    for name in names:
        print(f"\n## {name}\n", flush=True)
        importlib.import_module(f"{__package__}.{name}").main()
