import os

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.visitor import Visitor
from tests.serving import CHROMIUM, LAUNCH, serving


@pytest.fixture(scope="package")
def launcher():
    if not CHROMIUM:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium


@pytest.fixture(scope="package")
def browser(launcher):
    return launcher.launch(**LAUNCH)


@pytest.fixture(scope="package")
def profile(launcher, tmp_path_factory):
    """A browser that keeps the app's compiled scripts on disk, which halves the cost of opening a page."""
    context = launcher.launch_persistent_context(tmp_path_factory.mktemp("profile"), **LAUNCH)
    yield context
    context.close()


@pytest.fixture(scope="package")
def server(launcher):
    with serving() as running:
        yield running


@pytest.fixture
def visit(request, profile, server):
    """Opens a page. The test fails if it, or the server, meets any error.

    A test's first ordinary visitor uses the shared profile. Any other has a context of its own.
    """
    visitors, logged = [], len(server.log.read_text())

    def open_page(query="", address=server.address, size=(1366, 768), **options):
        if visitors or options or address != server.address:
            context = request.getfixturevalue("browser").new_context(**options)
        else:
            context = profile
        visitors.append(Visitor(context, address, size))
        return visitors[-1] if query is None else visitors[-1].open(query)

    yield open_page
    faults, log = [fault for visitor in visitors for fault in visitor.faults], server.log.read_text()[logged:]
    for visitor in visitors:
        (visitor.page if visitor.context is profile else visitor.context).close()
    assert faults == []
    assert "Traceback" not in log, log
