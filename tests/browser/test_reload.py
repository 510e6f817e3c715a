"""Work survives a reload, a closed websocket and a restart of the server, in that browser tab alone."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.serving import serving

pytestmark = pytest.mark.slow

VALUES = np.random.default_rng(4).normal(50, 8, (120, 2))
CONTENT = ("eins;geheim\n" + "".join(f"{a:.2f};{b:.2f}\n".replace(".", ",") for a, b in VALUES)).encode()
WATCH_SOCKETS = """
window.WebSocket = class extends WebSocket {
    constructor(...given) { super(...given); window.lastSocket = this }
}"""


def with_upload(user):
    user.upload("privat.csv", CONTENT)
    user.sees("120 values of eins used")
    user.until_it_keeps(files=1)
    expect(user.page).to_have_url(re.compile("file=own"))
    return user


def until_reloaded(user, cause):
    with user.page.expect_event("load"):
        cause()


def test_the_work_comes_back_each_time(visit):
    with serving() as first:
        user = visit(None, first.address)
        user.page.add_init_script(WATCH_SOCKETS)
        with_upload(user.open())
        user.page.get_by_role("button", name="How it was read").click()
        user.choose("Separator", "bar")
        user.sees("not in use")
        user.click("Discard it")
        user.choose("Column", "geheim")
        user.sees("120 values of geheim used")
        user.type("Bandwidth h", "1.25")
        expect(user.verdict).to_contain_text("h = 1.25")
        user.click("Lessons")
        user.page.get_by_role("button", name="The periodogram and").click()
        user.type("Your answer", "0.0001")
        user.sees("Right: 0.0001")
        user.page.reload()
        user.sees("Right: 0.0001")
        user.tab("Explore")
        user.choose("Data", "privat.csv")

        def has_everything():
            user.sees("120 values of geheim used")
            expect(user.verdict).to_contain_text("h = 1.25")
            user.sees("You have stepped out of the lesson")
            expect(user.page).to_have_url(re.compile("file=own"))

        has_everything()
        user.page.reload()
        has_everything()
        until_reloaded(user, lambda: user.page.evaluate("lastSocket.close()"))
        has_everything()
        assert "geheim" not in user.page.url

        stranger = visit(user.page.url.partition("?")[2], first.address)
        stranger.sees("links never hold one")
        stranger.until_it_keeps(files=0)
        assert "privat" not in stranger.page.content()
        stranger.page.close()
        assert "Traceback" not in first.log.read_text()
    user.sees("Reconnecting")
    with user.page.expect_event("load"), serving(port=int(first.address.rpartition(":")[2])) as second:
        expect(user.page.locator("#connection-lost")).to_have_count(0)
        has_everything()
        user.click("Back to the lesson")
        expect(user.button("Step 1: right")).to_be_visible()
        user.page.goto("about:blank")
        assert "Traceback" not in second.log.read_text()
    user.faults[:] = [
        fault for fault in user.faults if not re.search("ERR_CONNECTION|websocket", fault, re.I)
    ]


def test_back_and_forward_and_a_double_click(visit):
    user = visit("example=galaxies")
    entries = user.page.evaluate("history.length")
    user.drag("Bandwidth h", 0.5, 0.2)
    user.page.mouse.up()
    dragged = user.box("Bandwidth h").input_value()
    expect(user.verdict).to_contain_text(f"h = {dragged} is")  # or its answer could overwrite what is typed
    user.type("Bandwidth h", "700")
    expect(user.page).to_have_url(re.compile("h=700"))
    assert user.page.evaluate("history.length") == entries
    user.tab("Diagnose")
    user.sees("Check my plot")
    user.click("Lessons")
    user.page.get_by_role("button", name="What h does").click()
    user.click("Just show me")
    box = user.button("Next").bounding_box()
    user.page.mouse.click(box["x"] + 5, box["y"] + 5)
    user.sees("Step 2 of 4")
    user.button("Just show me").dispatch_event("click", {"detail": 2})
    user.page.go_back()
    user.sees("Step 1 of 4")
    user.page.go_forward()
    user.sees("Step 2 of 4")
    assert '"seen":[1]' in user.page.evaluate("JSON.parse(sessionStorage.kernelcore).parts.lessons")
    assert user.page.evaluate("history.length") == entries + 4
    user.page.evaluate("history.go(-3)")
    user.sees("Check my plot")
    user.page.go_back()
    expect(user.page.get_by_role("tab", name="Explore")).to_have_attribute("aria-selected", "true")
    assert user.page.evaluate("history.length") == entries + 4


def test_a_file_is_forgotten_on_request_and_after_some_hours(visit):
    user = with_upload(visit(color_scheme="light"))
    user.click("Forget this file")
    user.until_it_keeps(files=0)
    with_upload(user).page.add_init_script(
        "{ const now = Date.now; Date.now = () => now() + 4.1 * 3600_000 }"
    )
    user.page.reload()
    user.sees("links never hold one")
    user.until_it_keeps(files=0)


def test_a_file_that_cannot_be_kept_is_announced_before_anything_is_lost(visit):
    user = visit(None, color_scheme="light")
    user.page.add_init_script(WATCH_SOCKETS)
    user.page.add_init_script(
        "IDBObjectStore.prototype.put = () => { throw new DOMException('', 'QuotaExceededError') }"
    )
    user.open().upload("privat.csv", CONTENT)
    user.sees("privat.csv is too large for this browser to keep")
    user.page.evaluate("lastSocket.close()")
    user.sees("After a reload you must open your file again")
    user.faults[:] = [fault for fault in user.faults if "websocket" not in fault.lower()]


def test_an_upload_in_a_duplicated_tab_leaves_the_first_tabs_file(visit):
    user = with_upload(visit(color_scheme="light"))
    with user.page.expect_popup() as opened:
        user.page.evaluate("window.open(location.href)")
    twin = opened.value
    expect(twin.get_by_text("120 values of eins used")).to_be_visible()
    twin.locator("input[type=file]").set_input_files({"name": "b.csv", "mimeType": "", "buffer": CONTENT})
    user.until_it_keeps(files=2)
    user.page.reload()
    user.sees("120 values of eins used")
    twin.close()
    user.upload("c.csv", CONTENT.replace(b"eins", b"zwei"))
    user.sees("120 values of zwei used")
    user.click("Forget this file")
    user.until_it_keeps(files=1)
