"""What a curve sends, and through which channel: a code block or a transport block."""

from typing import Any

from .._arrays.channel import Channel
from .._arrays.modem import FADINGS, bits_per_symbol
from .._codes.matrix_code import recorded_as
from .._settings import link
from .._settings.setting import Section, Setting
from .._settings.transport import read_allocation
from .transport_channel import TransportChannel

LINK_KEYS = ("code", "transport", "modulation", "method", "fading")
Link = Channel | TransportChannel


def _require_one_kind(entries: Section) -> None:
    for key in ("code", "modulation"):
        if "transport" in entries and key in entries:
            entries[key].fail(f"{key} does not go with transport, whose MCS chooses it")


def read_link(owner: Setting, top: Section, own: Section, axis: str) -> Link:
    """A curve's own keys replace those of the sweep, but its `transport` adds to the sweep's."""
    _require_one_kind(top)
    _require_one_kind(own)
    entries = Section(top | own)
    shared: dict[str, Any] = {
        "method": link.read_method(entries),
        "axis": axis,
        "seed": link.read_seed(top),
        "fading": link.read_fading(entries),
    }
    if "transport" in own or ("transport" in top and "code" not in own):
        _require_one_kind(Section(own | {"transport": entries["transport"]}))
        allocation = read_allocation(entries["transport"].over(top.get("transport")))
        return TransportChannel(allocation, **shared)
    if "code" not in entries:
        owner.fail(f"{owner.name} needs the key code, or the key transport")
    modulation = link.read_modulation(entries)
    return Channel(link.read_code(entries["code"], modulation), modulation, **shared)


def sizes(channel: Link) -> tuple[int, int]:
    """The bits of a message, and those of one transmission."""
    if isinstance(channel, TransportChannel):
        return channel.allocation.block.a, channel.allocation.block.g
    return channel.code.k, channel.code.n


def peak_throughput(channel: Link) -> float:
    """Bits of the message in each symbol, if nothing is lost or sent again."""
    k, n = sizes(channel)
    return k * bits_per_symbol(channel.modulation) / n


def link_settings(channel: Link) -> dict[str, Any]:
    if isinstance(channel, TransportChannel):
        sent = {"transport": channel.allocation.settings()}
    else:
        sent = {"code": recorded_as(channel.code)}
    # Left out without fading, so that the files of earlier releases keep their id.
    fading = {} if channel.fading == "none" else {"fading": channel.fading}
    return sent | {"modulation": channel.modulation, "method": channel.method} | fading


def link_words(channel: Link) -> dict[str, str]:
    """The parts of a title or a label. Those that go without saying are empty."""
    if isinstance(channel, TransportChannel):
        given = channel.allocation.settings()
        table = "" if given["mcs_table"] == 1 else f" of table {given['mcs_table']}"
        words = {
            "code": f"MCS {given['mcs']}{table}",
            "size": f"{given['n_prb']} PRB",
            "harq": f"{len(given['rvs'])} transmissions" if given["rvs"][1:] else "",
        }
    else:
        words = {"code": link.code_name(channel.code), "size": "", "harq": ""}
    return words | {
        "modulation": channel.modulation,
        "method": "" if channel.method == "exact" else channel.method,
        "fading": "" if channel.fading == "none" else FADINGS[channel.fading],
    }
