import ast
import os
import re
import shutil
import site
import subprocess
import sys
import sysconfig
import tomllib
import venv
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest

from tests.browser.visitor import Visitor
from tests.serving import CHROMIUM, ROOT, chromium, serving

WITHOUT_CHECKOUT = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}


def test_every_import_is_a_declared_dependency():
    """The test extras would hide a missing one."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = project["optional-dependencies"]
    requirements = [*project["dependencies"], *extras["sklearn"], *extras["dask"]]
    declared = {re.split(r"[^\w-]", line)[0] for line in requirements}
    imported = set()
    for path in (*ROOT.glob("kernelcore/**/*.py"), *ROOT.glob("app/**/*.py")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.partition(".")[0])
    providers = packages_distributions()
    foreign = imported - sys.stdlib_module_names - {"kernelcore"}
    assert {providers[name][0].lower().replace("_", "-") for name in foreign} <= declared


def run(*command, folder):
    done = subprocess.run(command, cwd=folder, env=WITHOUT_CHECKOUT, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The source as it is now, committed, so that a file which git would ignore is missed."""
    folder = tmp_path_factory.mktemp("repository")
    for name in ("kernelcore", "app", "data"):
        shutil.copytree(ROOT / name, folder / name)
    for name in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, folder)
    git = "git", "-c", "user.name=Test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"
    for arguments in (["init"], ["add", "."], ["commit", "-m", "Test"]):
        run(*git, *arguments, folder=folder)
    return folder


@pytest.mark.slow
@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not on PATH")
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_serves_the_app_and_writes_a_handout(source, repository, tmp_path):
    pip, wanted = (sys.executable, "-m", "pip"), f"git+{repository.as_uri()}"
    if source == "wheel":
        run(*pip, "wheel", "--no-deps", repository, folder=tmp_path)
        (wanted,) = tmp_path.glob("*.whl")
    environment = tmp_path / "environment"
    venv.create(environment)
    scripts = Path(sysconfig.get_path("scripts", "venv", {"base": environment}))
    python = shutil.which("python", path=scripts)
    run(*pip, "--python", python, "install", "--no-deps", "--no-compile", wanted, folder=tmp_path)
    command = shutil.which("kernelcore", path=scripts)
    # The dependencies are borrowed. The .pth files among them, which lead to the checkout, are not read.
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": environment}))
    (packages / "borrowed.pth").write_text("\n".join(site.getsitepackages()))

    assert Path(run(command, "app", "--path", folder=tmp_path).strip()).is_relative_to(environment)
    assert "lists no raw values" in run(command, "handout", "galaxies", "-o", "page.html", folder=tmp_path)
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    for asset in ("page.js", "page.css"):
        assert (ROOT / "kernelcore/plotting/handout" / asset).read_text(encoding="utf-8") in page

    def app(port):
        return ["kernelcore", "app", f"--port={port}", "--no-browser"]

    with serving(app, python=python, cwd=tmp_path, env=WITHOUT_CHECKOUT) as server, chromium() as browser:
        user = Visitor(browser.new_context(), server.address, (1366, 768)).open()
        user.sees("is the best single bandwidth")
        user.click("Export")
        assert "lists no raw values" in user.download("Page (HTML)").read_text(encoding="utf-8")
        assert user.faults == []
        assert "Traceback" not in server.log.read_text()
