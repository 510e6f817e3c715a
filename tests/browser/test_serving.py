"""A class's server and its pages, on loopback, and what several processes need in order to work offline."""

import io
import os
import re
from urllib.parse import quote

import pytest
import zxingcpp
from axe_playwright_python.sync_playwright import Axe
from bokeh.util.token import generate_jwt_token
from PIL import Image
from playwright.sync_api import expect

from tests.serving import ROOT, panel_serve, serving

WITH_PANEL_S_LOGIN = ("--basic-auth=gauss", "--cookie-secret=for-this-test")


@pytest.fixture(scope="module")
def room(browser):
    def command(port):
        return ["kernelcore", "app", "--class", "--address=127.0.0.1", f"--port={port}", "--no-browser"]

    with serving(command, "Ctrl-C", env=os.environ | {"KERNELCORE_PASSWORD": "gauss"}) as running:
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
    student.page.goto(f"{room.address}/logout")
    student.sees("You are logged out")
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


def with_unknown_session(route):
    """The page as another process would have written it, so that the websocket must open its session."""
    response = route.fetch()
    page, count = re.subn(r'"token":"[^"]+"', f'"token":"{generate_jwt_token("other")}"', response.text())
    assert count == 1
    route.fulfill(response=response, body=page)


def test_panel_serve_needs_no_internet_whichever_process_answers(offline):
    with serving(panel_serve(ROOT / "app", *WITH_PANEL_S_LOGIN)) as own:
        user = offline(own.address)
        style_sheet = "static/extensions/panel-material-ui/panel-material-ui.bundle.css"
        assert user.context.request.get(f"{own.address}/{style_sheet}").ok  # before any page is served
        user.page.goto(f"{own.address}/login?next=/logout")
        user.page.get_by_label("Your name").fill("Ada")
        give_password(user, "gauss")
        user.sees("You are logged out")
        form = {"username": "Ada", "password": "gauss"}
        user.context.request.post(f"{own.address}/login", form=form, max_redirects=0)
        user.page.route(re.compile(r"/app\??$"), with_unknown_session)
        user.open()
        expect(user.verdict).to_contain_text("reasonable")
        user.page.goto("about:blank")
