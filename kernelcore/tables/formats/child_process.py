"""Run a script on a file in a child process whose memory and time are watched.

The native readers trust the sizes in a file, so a tiny one can ask for gigabytes, and a failed allocation
aborts the process. In a child, neither reaches the caller.
"""

import contextlib
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO

import psutil  # type: ignore[import-untyped]

from ..._base.errors import DataError
from ..common.options import Options
from ..limits import in_units
from ..source.content import Content

# A native library that runs out of memory aborts or panics like any other. Only its last words show why.
_EXHAUSTED = (b"memory allocation", b"memoryerror", b"capacity overflow", b"cell limit")
# Makes the folder a package of its own, since importing it through kernelcore would load NumPy and SciPy.
_LAUNCH = """
import importlib, json, sys, types
folder, script, path, request = sys.argv[1:]
sys.modules["workers"] = types.ModuleType("workers")
sys.modules["workers"].__path__ = [folder]
importlib.import_module("workers." + script).main(path, json.loads(request))
"""


@dataclass(frozen=True)
class Worker:
    """A module of `workers`, what its files are called, and what to advise when it fails.

    The module's ``main`` is given the file's path and the request.
    """

    script: str
    noun: str
    if_large: str
    if_damaged: str

    @contextlib.contextmanager
    def run(self, content: Content, suffix: str, request: object, options: Options) -> Iterator[IO[bytes]]:
        """Run the script on a copy of the content, and give what it wrote as an open file."""
        with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as output:
            path = Path(folder, f"data.{suffix}")
            with path.open("wb") as file:
                file.writelines(content.blocks())
            command = [sys.executable, "-P", "-c", _LAUNCH, str(Path(__file__).with_name("workers"))]
            command += [self.script, str(path), json.dumps(request)]
            # An honest file needs memory and time in proportion to its size. The caller's copy counts too.
            spare = 0.7 * options.limits.unpacked_bytes - path.stat().st_size
            memory = max(300e6, min(300e6 + 20 * content.size, spare))
            seconds = 30 + content.size / 1e6
            self._watch(command, output, int(memory), seconds, options)
            output.seek(0)
            yield output

    def _watch(
        self, command: list[str], output: IO[bytes], memory: int, patience: float, options: Options
    ) -> None:
        """Run the command, and stop it if it passes ``memory`` bytes or ``patience`` seconds."""
        too_large = (
            f"The {self.noun} needs more than the limit of {in_units(memory)} of memory; {self.if_large}."
        )
        paths = os.pathsep.join(filter(None, sys.path))
        environment = {**os.environ, "PYTHONPATH": paths, "RUST_BACKTRACE": "0"}
        started = time.monotonic()
        with tempfile.TemporaryFile() as errors:
            child = psutil.Popen(
                command, stdin=subprocess.DEVNULL, stdout=output, stderr=errors, env=environment
            )
            try:
                while child.poll() is None:
                    if _memory_of(child) > memory:
                        raise DataError(too_large)
                    elapsed = time.monotonic() - started
                    if elapsed > patience:
                        raise DataError(f"The {self.noun} takes too long to read; save the data as CSV.")
                    options.progress(0.3 * elapsed / (elapsed + patience / 20))
                    time.sleep(0.01)
            finally:
                if child.poll() is None:
                    for process in _family(child):
                        with contextlib.suppress(psutil.Error):
                            process.kill()
                    child.wait()
            if child.returncode:
                errors.seek(0)
                complaint = errors.read(1 << 16).lower()
                if any(sign in complaint for sign in _EXHAUSTED):
                    raise DataError(too_large)
                raise DataError(f"The {self.noun} is cut off or damaged{self.if_damaged}.")


def _family(worker: psutil.Process) -> list[psutil.Process]:
    """The worker's processes. On Windows, a virtual environment's python.exe only launches the real one."""
    with contextlib.suppress(psutil.Error):
        if sys.platform == "win32":
            return [*worker.children(), worker]
    return [worker]


def _memory_of(worker: psutil.Process) -> int:
    try:
        return sum(process.memory_info().rss for process in _family(worker))
    except psutil.Error:  # it has just ended
        return 0
