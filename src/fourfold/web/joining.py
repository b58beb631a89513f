"""How a class finds the calculator: this computer's addresses, and a QR code of one."""

import io
import ipaddress
import re

import ifaddr
import segno

from fourfold.errors import InputError
from fourfold.model.message import msg, option
from fourfold.model.user_text import quoted
from fourfold.web.listening import LOOPBACK

_EVERY_NETWORK = "0.0.0.0"
# Adapters that lead to virtual machines and tunnels, and not to the room.
_VIRTUAL = re.compile(r"docker|^br-|^veth|virbr|vmnet|vbox|virtual|vmware|hyper-v|^u?tun|^tap|vpn|^wg", re.IGNORECASE)


def read_host(host: str | None) -> str:
    try:
        return str(ipaddress.ip_address({None: _EVERY_NETWORK, "localhost": LOOPBACK}.get(host) or str(host)))
    except ValueError:
        fault = msg("{host} is not an IP address. Give one of this computer's, as in {example}, or leave it out.")
        raise InputError(fault.given(host=quoted(host), example=option("host", "192.168.1.20"))) from None


def hosts_for(host: str) -> list[str]:
    """The addresses at which a listener on `host` is reached, with the likeliest for a room first."""
    listened = ipaddress.ip_address(host)
    if not listened.is_unspecified:
        return [host]
    adapters = sorted(ifaddr.get_adapters(), key=lambda each: bool(_VIRTUAL.search(each.nice_name)))
    own = (
        ipaddress.ip_address(each.ip if isinstance(each.ip, str) else each.ip[0])
        for one in adapters
        for each in one.ips
    )
    reached = [
        each for each in own if each.version == listened.version and not (each.is_loopback or each.is_link_local)
    ]
    return [str(each) for each in reached]


def address_of(host: str, port: int) -> str:
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"


def code_as_text(address: str) -> str:
    """Light on dark, as most terminals are."""
    text = io.StringIO()
    segno.make_qr(address).terminal(text, compact=True)
    return text.getvalue()


def code_as_image(address: str) -> str:
    return segno.make_qr(address).svg_data_uri(light="#fff", omitsize=True)
