"""Every example in the docs and the docstrings runs, and prints what it shows."""

import doctest
import importlib
import pkgutil
import re
import shlex
import shutil

import nbformat
import pytest
from nbclient import NotebookClient
from pypdf import PdfReader

import kernelcore
from kernelcore.cli import main
from tests.serving import ROOT

DOCS = ROOT / "docs"
PAGES = {path.relative_to(DOCS).as_posix(): path for path in sorted(DOCS.rglob("*.md"))}
PAGES["README.md"] = ROOT / "README.md"
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", PAGES[page].read_text(encoding="utf-8"), re.M | re.S)


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "pycon")])
def test_python_sessions(page):
    session = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "pycon")), {}, page, page, 0)
    assert doctest.DocTestRunner(optionflags=FLAGS).run(session).failed == 0


@pytest.mark.slow
@pytest.mark.parametrize(
    "example",
    [e for page in PAGES for b in blocks(page, "console") for e in b.split("$ ")[1:]],
    ids=lambda e: e.partition("\n")[0],
)
def test_commands(example, capsys):
    line, _, shown = example.partition("\n")
    assert main(shlex.split(line.removeprefix("kernelcore"))) == 0
    printed = capsys.readouterr().out
    assert doctest.OutputChecker().check_output(shown, printed, FLAGS), printed


def test_docstrings():
    names = [module.name for module in pkgutil.walk_packages(kernelcore.__path__, "kernelcore.")]
    results = [
        doctest.testmod(importlib.import_module(name), optionflags=FLAGS)
        for name in names
        if "__main__" not in name
    ]
    assert sum(result.failed for result in results) == 0 < sum(result.attempted for result in results)


@pytest.mark.slow
def test_the_notebook_example():
    cells = [nbformat.v4.new_code_cell(code) for code in blocks("library.md", "python")]
    notebook = NotebookClient(nbformat.v4.new_notebook(cells=cells), timeout=120).execute()
    first, last = (str(cell.outputs) for cell in notebook.cells)
    assert "estimates-yours" in first
    assert "undersmoothed" in last


@pytest.mark.slow
def test_the_tutorial_goes_from_a_csv_to_a_figure(tmp_path):
    shutil.copytree(ROOT / "data", tmp_path / "data")
    (tmp_path / "docs").mkdir()
    notebook = nbformat.read(DOCS / "tutorial.ipynb", as_version=4)
    NotebookClient(notebook, timeout=120, resources={"metadata": {"path": tmp_path / "docs"}}).execute()
    picture, table, layout, in_pandas, _ = (cell.outputs for cell in notebook.cells if "outputs" in cell)
    assert "recommended estimate" in picture[-1].data["text/html"]
    assert "<td>likely</td>" in table[-1].data["text/html"]
    assert "UCV, h = " in layout[-1].data["text/html"]
    assert "image/png" in in_pandas[-1].data  # our plots leave Matplotlib's own as they were
    assert "Velocity (km/s)" in PdfReader(tmp_path / "docs" / "galaxies.pdf").pages[0].extract_text()


def test_the_readme_s_first_example_ends_in_a_picture():
    *before, last = blocks("README.md", "python")[0].splitlines()
    names = {}
    exec("\n".join(before), names)
    assert "recommended estimate" in [part.label for part in eval(last, names)]


def test_the_lesson_example(tmp_path, monkeypatch):
    from app.lessons.files import lessons

    (tmp_path / "example.toml").write_text(blocks("lessons.md", "toml")[0], encoding="utf-8")
    monkeypatch.setenv("KERNELCORE_LESSONS", str(tmp_path))
    assert lessons()["example"].steps[0].after["example"] == "galaxies"


def test_the_homework_example(tmp_path, monkeypatch):
    from app.shell import Shell
    from tests.app.using import words

    (tmp_path / "heights.toml").write_text(blocks("lessons.md", "toml")[1], encoding="utf-8")
    kernelcore.load_example("galaxies").rename("height").to_csv(tmp_path / "heights.csv", index=False)
    monkeypatch.setenv("KERNELCORE_LESSONS", str(tmp_path))
    assert "look on your 40 values?" in words(Shell({"lesson": "heights", "sample": "17"}))


def anchors(path):
    """The anchors that GitHub gives to a page's headings."""
    headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading).replace(" ", "-").lower() for heading in headings}


def links(page):
    """Each link within the project, as the file that it leads to and the anchor there."""
    path = PAGES[page]
    text = re.sub(r"^```.*?^```|^    .*?$", "", path.read_text(encoding="utf-8"), flags=re.M | re.S)
    found = re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)", text)
    return [((path.parent / target).resolve() if target else path, anchor) for target, anchor in found]


@pytest.mark.parametrize("page", PAGES)
def test_links_between_pages(page):
    assert [target for target, _ in links(page) if not target.exists()] == []
    assert [anchor for target, anchor in links(page) if anchor and anchor not in anchors(target)] == []


def test_every_page_is_linked_from_another():
    linked = {target for page, path in PAGES.items() for target, _ in links(page) if target != path}
    assert [page for page, path in PAGES.items() if path not in linked] in ([], ["README.md"])
