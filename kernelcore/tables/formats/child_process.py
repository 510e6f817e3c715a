"""Run a script from `workers` on a file, in a child process with limits on its memory and time.

The native readers trust the sizes that a file declares, so a tiny file can ask for gigabytes, and a failed
allocation aborts the process. In a child process, neither harms the caller.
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
from ..limits import format_bytes
from ..source.content import Content

# The child's allowances, which are judgements. A valid file needs memory and time in proportion to its size.
_BASE_MEMORY, _MEMORY_PER_BYTE = 300e6, 20
_MOST_MEMORY = 0.7  # as a share of the limit on unpacked bytes, so that the caller keeps the rest
_BASE_SECONDS, _BYTES_PER_SECOND = 30, 1e6
# A native library that runs out of memory aborts or panics. Only these words on stderr show the cause.
_OUT_OF_MEMORY = (b"memory allocation", b"memoryerror", b"capacity overflow", b"cell limit")
# Makes `workers` a top-level package, since importing it through kernelcore would load NumPy and SciPy.
_LAUNCH = """
import importlib, json, sys, types
folder, script, path, request = sys.argv[1:]
sys.modules["workers"] = types.ModuleType("workers")
sys.modules["workers"].__path__ = [folder]
importlib.import_module("workers." + script).main(path, json.loads(request))
"""


@dataclass(frozen=True)
class Worker:
    """A script in `workers`, whose ``main`` is given the file's path and a request."""

    script: str
    noun: str  # what messages call its files
    if_large: str  # the advice if memory runs out
    if_damaged: str  # the end of the message on a damaged file

    @contextlib.contextmanager
    def run(self, content: Content, suffix: str, request: object, options: Options) -> Iterator[IO[bytes]]:
        """Run the script on a copy of the content, and yield its standard output as an open file."""
        with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as output:
            path = Path(folder, f"data.{suffix}")
            with path.open("wb") as file:
                file.writelines(content.blocks())
            command = [sys.executable, "-P", "-c", _LAUNCH, str(Path(__file__).with_name("workers"))]
            command += [self.script, str(path), json.dumps(request)]
            spare = _MOST_MEMORY * options.limits.unpacked_bytes - path.stat().st_size  # the caller's copy
            memory = max(_BASE_MEMORY, min(_BASE_MEMORY + _MEMORY_PER_BYTE * content.size, spare))
            seconds = _BASE_SECONDS + content.size / _BYTES_PER_SECOND
            self._run_with_limits(command, output, int(memory), seconds, options)
            output.seek(0)
            yield output

    def _run_with_limits(
        self, command: list[str], output: IO[bytes], memory: int, timeout: float, options: Options
    ) -> None:
        """Run the command, and kill it if it exceeds ``memory`` bytes or ``timeout`` seconds."""
        too_large = (
            f"The {self.noun} needs more than the limit of {format_bytes(memory)} of memory; {self.if_large}."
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
                    if elapsed > timeout:
                        raise DataError(f"The {self.noun} takes too long to read; save the data as CSV.")
                    options.progress(0.3 * elapsed / (elapsed + timeout / 20))
                    time.sleep(0.01)
            finally:
                if child.poll() is None:
                    for process in _process_tree(child):
                        with contextlib.suppress(psutil.Error):
                            process.kill()
                    child.wait()
            if child.returncode:
                errors.seek(0)
                stderr = errors.read(1 << 16).lower()
                if any(phrase in stderr for phrase in _OUT_OF_MEMORY):
                    raise DataError(too_large)
                raise DataError(f"The {self.noun} is cut off or damaged{self.if_damaged}.")


def _process_tree(worker: psutil.Process) -> list[psutil.Process]:
    """The worker's processes. On Windows, a virtual environment's python.exe only launches the real one."""
    with contextlib.suppress(psutil.Error):
        if sys.platform == "win32":
            return [*worker.children(), worker]
    return [worker]


def _memory_of(worker: psutil.Process) -> int:
    try:
        return sum(process.memory_info().rss for process in _process_tree(worker))
    except psutil.Error:  # it has just ended
        return 0
