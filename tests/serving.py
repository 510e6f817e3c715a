"""Start the app on loopback and drive Chromium, for the browser tests and the benchmarks."""

import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parent.parent
CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
LAUNCH = {
    "executable_path": CHROMIUM,
    "args": [
        "--disable-gpu",
        "--disable-quic",
        "--disable-background-networking",
        "--disable-component-update",
    ],
}


class Server(NamedTuple):
    address: str
    process: subprocess.Popen
    log: Path


def panel_serve(target=ROOT / "app", *options):
    return lambda port: [
        *("panel", "serve", str(target), "--address=127.0.0.1", f"--port={port}"),
        *(f"--allow-websocket-origin=127.0.0.1:{port}", *options),
    ]


def class_server(*options):
    """It prints "Ctrl-C" once it listens."""
    return lambda port: [
        "kernelcore",
        "app",
        "--class",
        "--address=127.0.0.1",
        f"--port={port}",
        "--no-browser",
        *options,
    ]


@contextmanager
def serving(command=None, ready="Bokeh app running", port=0, python=sys.executable, **options):
    """``command`` maps a port to the module and arguments to run. It prints ``ready`` once it listens."""
    with socket.create_server(("127.0.0.1", port)) as trial:
        port = trial.getsockname()[1]
    with tempfile.TemporaryDirectory() as folder, open(log := Path(folder, "log"), "w") as output:
        arguments = [python, "-m", *(command or panel_serve())(port)]
        process = subprocess.Popen(arguments, stdout=output, stderr=output, **options)
        try:
            while ready not in log.read_text():
                assert process.poll() is None, log.read_text()
                time.sleep(0.1)
            yield Server(f"http://127.0.0.1:{port}", process, log)
        finally:
            process.terminate()
            process.wait()


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(**LAUNCH)
