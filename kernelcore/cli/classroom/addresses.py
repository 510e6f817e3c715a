"""This computer's addresses on its networks. They are read from the system; nothing is sent to find them."""

import re
import socket
from collections.abc import Iterable
from ipaddress import IPv4Address
from typing import NamedTuple

import psutil

from ..._base.errors import DataError

LOOPBACK = "127.0.0.1"
# The networks of containers, virtual machines and VPNs, by their usual names. No classroom is on one.
_VIRTUAL = re.compile(
    r"^(docker|br-|veth|virbr|lx[cd]|cni|podman|vmnet|vboxnet|u?tun|tap|wg|zt|ppp)"
    r"|tailscale|zerotier|virtualbox|vmware|vpn",
    re.IGNORECASE,
)


class Address(NamedTuple):
    """The ``host`` that students type, the ``ip`` that it resolves to, and the network ``interface``."""

    host: str
    ip: IPv4Address
    interface: str

    def url(self, port: int) -> str:
        """The shortest link that opens the app."""
        return f"http://{self.host}" if port == 80 else f"http://{self.host}:{port}"


def classroom_addresses(named: Iterable[str] = ()) -> list[Address]:
    """The addresses to serve a class on, the likeliest first: those ``named``, or else the ones found."""
    own = _own_addresses()
    if named:
        return [_resolve(host, own) for host in dict.fromkeys(host.strip().lower() for host in named)]
    external = [address for address in own if not address.ip.is_loopback]
    physical = [address for address in external if not _VIRTUAL.search(address.interface)]
    if not external:
        raise DataError("This computer is on no network. Join the classroom's, or leave out --class.")
    if not physical:
        raise DataError(
            f"This computer is only on virtual networks: {_describe(external)}. Join the classroom's, or "
            "choose a virtual one with --address."
        )
    # A link-local address is what an interface takes when no network has given it one.
    assigned = [address for address in physical if not address.ip.is_link_local]
    return sorted(assigned or physical, key=lambda address: address.ip.is_global)


def origins(addresses: list[Address], port: int) -> list[str]:
    """Every host and port by which a browser may reach the app. Bokeh refuses websockets from any other."""
    name = socket.gethostname().lower()
    short = name.partition(".")[0]
    hosts = [host for address in addresses for host in (address.host, str(address.ip))]
    hosts += ["localhost", LOOPBACK, name, short, f"{short}.local"]
    return [f"{host}:{port}" for host in dict.fromkeys(hosts)]


def _own_addresses() -> list[Address]:
    """The IPv4 addresses of the interfaces that are up."""
    down = {name for name, state in psutil.net_if_stats().items() if not state.isup}
    return [
        Address(entry.address, IPv4Address(entry.address), name)
        for name, entries in psutil.net_if_addrs().items()
        for entry in entries
        if entry.family == socket.AF_INET and name not in down
    ]


def _resolve(host: str, own: list[Address]) -> Address:
    """The address of this computer that ``host``, a name or an IPv4 address, refers to."""
    choices = f"This computer has {_describe(own)}."
    if not re.fullmatch(r"[\w.-]+", host):
        raise DataError(f"--address takes a name or an IPv4 address, with no port, not {host!r}. {choices}")
    try:
        ip = host if re.fullmatch(r"[\d.]+", host) else socket.gethostbyname(host)
    except (OSError, UnicodeError):
        raise DataError(f"The name {host!r} is not known on this network. {choices}") from None
    for address in own:
        if address.host == ip:
            return address._replace(host=host)
    subject = host if host == ip else f"{host} stands for {ip}, which"
    raise DataError(f"{subject} is not one of this computer's addresses. It has {_describe(own)}.")


def _describe(addresses: list[Address]) -> str:
    return ", ".join(f"{address.host} ({address.interface})" for address in addresses) or "none"
