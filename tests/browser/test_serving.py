"""A class's server and its pages, on loopback, and what several processes need in order to work offline."""

import asyncio
import io
import json
import os
import re
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import quote

import pytest
import zxingcpp
from axe_playwright_python.sync_playwright import Axe
from bokeh.util.token import generate_jwt_token, generate_session_id
from PIL import Image
from playwright.sync_api import expect
from tornado.websocket import websocket_connect

from tests.serving import ROOT, class_server, panel_serve, serving

pytestmark = pytest.mark.slow

WITH_PANEL_S_LOGIN = ("--basic-auth=gauss", "--cookie-secret=for-this-test")


@pytest.fixture(scope="module")
def room(launcher):
    with serving(class_server(), "Ctrl-C", env=os.environ | {"KERNELCORE_PASSWORD": "gauss"}) as running:
        yield running
        log = running.log.read_text()
    assert "Traceback" not in log
    assert "gauss" not in log


@pytest.fixture
def offline(visit):
    """A visitor whose requests to anywhere else are stopped in the browser. They still fail the test."""

    def visitor(address, **options):
        user = visit(None, address, **options)
        user.context.route(lambda url: not url.startswith(address), lambda route: route.abort())
        return user

    return visitor


def give_password(user, password):
    user.page.get_by_label("Password").fill(password)
    user.click("Log in")


def test_the_projector_shows_the_address_and_a_code_that_can_be_scanned(offline, room):
    assert f"Students open      {room.address}\n" in room.log.read_text()
    teacher = offline(room.address, color_scheme="dark")
    teacher.page.goto(f"{room.address}/class")
    expect(teacher.page.locator(".address")).to_have_text(room.address)
    expect(teacher.page.get_by_role("link", name="Open the explorer")).to_be_in_viewport(ratio=1)
    assert zxingcpp.read_barcode(Image.open(io.BytesIO(teacher.page.screenshot()))).text == room.address
    assert "gauss" not in teacher.page.content()
    assert Axe().run(teacher.page).violations_count == 0


def test_a_lesson_s_link_outlasts_a_wrong_password(offline, room):
    student = offline(room.address)
    student.page.goto(f"{room.address}/?lesson=bells&step=2")
    give_password(student, "Gauss")
    student.sees("That is not the password")
    assert Axe().run(student.page).violations_count == 0
    assert "403" in student.faults.pop()
    give_password(student, "gauss")
    student.sees("Step 2 of 3")
    student.upload("mine.csv", b"mine\n1\n2\n4\n8\n")
    student.sees("4 values of mine used")
    student.until_it_keeps(files=1)
    saved = student.context.cookies()
    student.page.goto(f"{room.address}/logout")
    student.sees("You are logged out")
    student.until_it_keeps(files=0)
    assert student.page.evaluate("sessionStorage.length + localStorage.length") == 0
    student.context.add_cookies(saved)
    student.page.goto(f"{room.address}/app/")
    expect(student.page.get_by_label("Password")).to_be_visible()


def test_only_the_password_lets_a_browser_in_and_only_to_the_app(offline, room):
    client = offline(room.address).context.request
    for path in ("/app", "/app/metadata", "/app/autoload.js"):
        assert "login" in client.get(room.address + path, max_redirects=0).headers["location"]
    assert client.get(f"{room.address}/app/ws", max_redirects=0).status == 403
    elsewhere = quote("//localhost/other?h=0.3", safe="")
    login = f"{room.address}/login?next={elsewhere}"
    assert client.post(login, form={"password": ""}, max_redirects=0).status == 403
    assert client.post(login, form={"password": "gauss"}, max_redirects=0).headers["location"] == "/app?h=0.3"


def test_panel_serve_has_its_files_and_login_before_any_page_is_served(offline):
    with serving(panel_serve(ROOT / "app", *WITH_PANEL_S_LOGIN)) as own:
        user = offline(own.address)
        style_sheet = "static/extensions/panel-material-ui/panel-material-ui.bundle.css"
        assert user.context.request.get(f"{own.address}/{style_sheet}").ok
        user.page.goto(f"{own.address}/login?next=/logout")
        user.page.get_by_label("Your name").fill("Ada")
        give_password(user, "gauss")
        user.sees("You are logged out")


async def document_by_websocket(address):
    """A new session's document, as a process sends it that did not write the page."""
    token = generate_jwt_token(generate_session_id())
    socket = await websocket_connect(
        f"ws{address.removeprefix('http')}/app/ws", subprotocols=["bokeh", token]
    )

    async def receive():
        header, _metadata, content = [await socket.read_message() for _ in range(3)]
        return json.loads(header)["msgtype"], content

    assert (await receive())[0] == "ACK"
    for part in ({"msgid": "1", "msgtype": "PULL-DOC-REQ"}, {}, {}):
        await socket.write_message(json.dumps(part))
    kind, content = await receive()
    socket.close()
    assert kind == "PULL-DOC-REPLY"
    return content


def test_a_session_that_a_websocket_opens_uses_the_server_s_style_sheets(server):
    with ThreadPoolExecutor(1) as thread:  # Playwright's event loop has this one
        document = thread.submit(asyncio.run, document_by_websocket(server.address)).result()
    style_sheets = re.findall(r'"url": ?"([^"]+)"', document)
    assert style_sheets
    assert [url for url in style_sheets if not url.startswith("static/")] == []
