import os

import pytest

from tests.browser.visitor import Visitor
from tests.serving import CHROMIUM, chromium, serving


@pytest.fixture(scope="package")
def browser():
    if not CHROMIUM:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on PATH")
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="package")
def server(browser):
    with serving() as running:
        yield running


@pytest.fixture
def visit(browser, server):
    """Opens a page. The test fails if it, or the server, meets any error."""
    visitors, logged = [], len(server.log.read_text())

    def open_page(query="", address=server.address, **options):
        visitors.append(Visitor(browser, address, **options))
        return visitors[-1] if query is None else visitors[-1].open(query)

    yield open_page
    faults, log = [fault for visitor in visitors for fault in visitor.faults], server.log.read_text()[logged:]
    for visitor in visitors:
        visitor.context.close()
    assert faults == []
    assert "Traceback" not in log, log
