"""`kernelcore app --class` up to the point of serving. Networks are made up, and only loopback is bound."""

import socket
from types import SimpleNamespace

import numpy as np
import psutil
import pytest
import zxingcpp

from kernelcore import DataError
from kernelcore.cli import main
from kernelcore.cli.classroom import login, server
from kernelcore.cli.classroom.addresses import classroom_addresses, origins
from kernelcore.cli.classroom.invitation import Invitation

LAPTOP = {"lo": "127.0.0.1", "docker0": "172.17.0.1", "tun0": "10.8.0.2", "wlan0": "192.168.1.23"}
ON_LOOPBACK = ["app", "--class", "--address=127.0.0.1", "--port=0"]


@pytest.fixture(autouse=True)
def network(monkeypatch):
    """Sets the computer's interfaces, and knows one name. Any that are ``down`` keep their address."""

    def pretend(interfaces, down=()):
        entries = {
            name: [
                SimpleNamespace(family=socket.AF_INET6, address="fe80::1"),
                SimpleNamespace(family=socket.AF_INET, address=ip),
            ]
            for name, ip in interfaces.items()
        }
        states = {name: SimpleNamespace(isup=name not in down) for name in interfaces}
        monkeypatch.setattr(psutil, "net_if_addrs", lambda: entries)
        monkeypatch.setattr(psutil, "net_if_stats", lambda: states)

    def look_up(name):
        known = {"lab.example": "192.168.1.23", "other.example": "192.0.2.9"}
        if name not in known:
            raise socket.gaierror
        return known[name]

    def bind_loopback_only(port, address, family, bind=server.bind_sockets):
        assert address == "127.0.0.1"
        return bind(port, address, family)

    monkeypatch.setattr(socket, "gethostbyname", look_up)
    monkeypatch.setattr(server, "bind_sockets", bind_loopback_only)
    for variable in ("KERNELCORE_PASSWORD", "KERNELCORE_FILE"):
        monkeypatch.delenv(variable, raising=False)
    pretend(LAPTOP)
    return pretend


@pytest.fixture
def served(monkeypatch):
    """What the command would have served with."""
    record = SimpleNamespace()

    def serve(folder, sockets, invitation, password, show):
        record.invitation, record.password = invitation, password
        record.bound = [each.getsockname() for each in sockets]
        for each in sockets:
            each.close()

    monkeypatch.setattr(server, "serve", serve)
    return record


@pytest.mark.parametrize(
    ("interfaces", "down", "expected"),
    [
        (LAPTOP, (), ["192.168.1.23"]),
        ({"eth0": "8.8.4.4", "wlan0": "10.1.2.3"}, (), ["10.1.2.3", "8.8.4.4"]),
        ({"eth0": "10.0.0.5", "wlan0": "10.1.2.3"}, ("eth0",), ["10.1.2.3"]),
        ({"Ethernet": "169.254.3.4", "vEthernet (WSL)": "172.20.0.1", "Wi-Fi": "10.1.2.3"}, (), ["10.1.2.3"]),
        ({"utun3": "100.64.0.7", "en0": "169.254.3.4"}, (), ["169.254.3.4"]),
    ],
)
def test_the_classroom_s_networks_are_told_from_the_rest(network, interfaces, down, expected):
    network(interfaces, down)
    assert [address.host for address in classroom_addresses()] == expected


def test_a_named_address_is_used_alone_and_under_its_name(monkeypatch):
    monkeypatch.setattr(socket, "gethostname", lambda: "Teacher.school.example")
    assert [address.host for address in classroom_addresses(["10.8.0.2"])] == ["10.8.0.2"]
    addresses = classroom_addresses(["Lab.example"])
    assert (addresses[0].url(5006), addresses[0].url(80)) == ("http://lab.example:5006", "http://lab.example")
    hosts = "lab.example 192.168.1.23 localhost 127.0.0.1 teacher.school.example teacher teacher.local"
    assert origins(addresses, 5006) == [f"{host}:5006" for host in hosts.split()]


@pytest.mark.parametrize(
    ("interfaces", "arguments", "cause"),
    [
        ({"lo": "127.0.0.1"}, ["--class"], "on no network"),
        ({"docker0": "172.17.0.1"}, ["--class"], "only on virtual networks: 172.17.0.1 (docker0)"),
        (LAPTOP, ["--class", "--address=192.168.1.99"], "192.168.1.99 is not one of this computer's"),
        (LAPTOP, ["--class", "--address=0.0.0.0"], "192.168.1.23 (wlan0)"),
        (LAPTOP, ["--class", "--address=other.example"], "stands for 192.0.2.9"),
        (LAPTOP, ["--class", "--address=typo.example"], "is not known"),
        (LAPTOP, ["--class", "--address=192.168.1.23:5006"], "with no port"),
        (LAPTOP, ["--class", "--password= "], "password is empty"),
        (LAPTOP, ["--class", "--port=70000"], "Port 70000 cannot be used"),
        (LAPTOP, ["--password=gauss"], "needs --class"),
        (LAPTOP, ["--address=127.0.0.1"], "needs --class"),
    ],
)
def test_a_mistake_is_named_in_one_line(network, capsys, interfaces, arguments, cause):
    network(interfaces)
    assert main(["app", *arguments]) == 2
    [line] = capsys.readouterr().err.splitlines()
    assert cause in line


def test_a_taken_port_is_passed_over_or_reported():
    addresses = classroom_addresses(["127.0.0.1"])
    with socket.create_server(("127.0.0.1", 0)) as other:
        taken = other.getsockname()[1]
        with pytest.raises(DataError, match=f"Port {taken} is in use"):
            server.listen(addresses, range(taken, taken + 1))
        [bound], port = server.listen(addresses, range(taken, taken + 20))
        with bound:
            assert bound.getsockname() == ("127.0.0.1", port) != ("127.0.0.1", taken)


def test_each_address_gets_the_same_port_and_none_stays_bound_after_a_clash(monkeypatch):
    opened, closed = [], []

    def pretend_to_bind(port, ip, family):
        if (ip, port) == ("192.168.1.23", 5006):
            raise OSError(server.errno.EADDRINUSE, "in use")
        opened.append((ip, port))
        return [SimpleNamespace(getsockname=lambda: (ip, port), close=lambda: closed.append((ip, port)))]

    monkeypatch.setattr(server, "bind_sockets", pretend_to_bind)
    assert server.listen(classroom_addresses(), range(5006, 5009))[1] == 5007
    assert opened == [("127.0.0.1", 5006), ("127.0.0.1", 5007), ("192.168.1.23", 5007)]
    assert closed == [("127.0.0.1", 5006)]


def test_the_password_comes_from_a_flag_a_prompt_or_the_environment(served, monkeypatch, capsys):
    def password_with(*arguments):
        assert main([*ON_LOOPBACK, *arguments]) == 0
        assert served.bound == [("127.0.0.1", served.invitation.port)]
        assert served.invitation.has_password == (served.password is not None)
        return served.password

    assert password_with() is None
    monkeypatch.setenv("KERNELCORE_PASSWORD", "parzen")
    assert password_with() == "parzen"
    assert password_with("--password=gauss") == "gauss"
    typed = iter(["chiu", "chiu", "chiu", "chui"])
    monkeypatch.setattr("getpass.getpass", lambda prompt: next(typed))
    assert password_with("--ask-password") == "chiu"
    assert main([*ON_LOOPBACK, "--ask-password"]) == 2
    assert "differ" in capsys.readouterr().err


def test_the_teacher_is_told_who_can_connect(network):
    network({"wlan0": "10.1.2.3", "eth0": "8.8.4.4"})
    text = Invitation(classroom_addresses(), 5006, False, "marks.csv").text(with_code=False)
    for words in (
        "Students open      http://10.1.2.3:5006\n",
        "http://8.8.4.4:5006 (eth0)",
        "Others on the network can now connect",
        "8.8.4.4 is a public address",
        "There is no password",
        "sees the data in marks.csv",
    ):
        assert words in text


def test_the_projector_s_page_switches_between_networks(network):
    network({"wlan0": "10.1.2.3", "<cable>": "10.4.5.6"})
    invitation = Invitation(classroom_addresses(), 5006, False)
    assert "Others on this network can now connect, with no password." in invitation.page()
    assert "Show 10.4.5.6 (&lt;cable&gt;) instead" in invitation.page()
    assert "A QR code for http://10.4.5.6:5006" in invitation.page("10.4.5.6")
    assert invitation.page("elsewhere.example") == invitation.page()


def test_the_terminal_s_code_can_be_scanned():
    text = Invitation(classroom_addresses(), 5006, True).text(with_code=True)
    lines = [line[8:-4] for line in text.splitlines() if line.startswith("\x1b[97;40m")]
    is_lit = [[mark in lit for mark in line] for line in lines for lit in ("█▀", "█▄")]
    picture = np.kron(is_lit, np.full((4, 4), 255)).astype(np.uint8)
    assert picture[0].all()  # a light margin, as scanners expect
    assert zxingcpp.read_barcode(picture).text == "http://192.168.1.23:5006"


def test_many_wrong_passwords_make_that_address_wait_a_minute(monkeypatch):
    clock = SimpleNamespace(monotonic=lambda: 0.0)
    monkeypatch.setattr(login, "time", clock)
    auth = login.ClassPassword("café", 5006)
    assert auth.check_password("cafe\N{COMBINING ACUTE ACCENT} ", "one")
    for _ in range(20):
        assert not auth.must_wait("one")
        assert not auth.check_password("Café", "one")
    assert auth.must_wait("one")
    assert not auth.must_wait("another")
    clock.monotonic = lambda: 61.0
    assert not auth.must_wait("one")
