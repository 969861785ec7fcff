"""What a curve sends, and through which channel: a code block or a transport block."""

from dataclasses import replace
from typing import Any

from .._arrays.channel import BINARY_MEDIA, Channel, Medium
from .._arrays.min_sum import MinSum
from .._arrays.modem import FADINGS, bits_per_symbol
from .._codes.matrix_code import recorded_as
from .._own_functions.channel import OwnChannel
from .._own_functions.given import GivenFunction
from .._settings import link
from .._settings.setting import Section, Setting
from .._settings.transport import read_allocation
from .probes import channel_probe
from .transport_channel import TransportChannel

LINK_KEYS = ("code", "transport", "modulation", "method", "fading", "channel")
Link = Channel | TransportChannel


def _require_one_kind(entries: Section) -> None:
    for key in ("code", "modulation"):
        if "transport" in entries and key in entries:
            entries[key].fail(f"{key} does not go with transport, whose MCS chooses it")


def _read_medium(owner: Setting, entries: Section, axis: str) -> Medium:
    setting = entries.value("channel", "awgn")
    medium: Medium = link.read_function(setting, OwnChannel) or setting.text().lower()
    if isinstance(medium, str) and medium not in ("awgn", *BINARY_MEDIA):
        setting.refuse("awgn, bsc, bec, or a function such as channels.py:mine")
    if medium in BINARY_MEDIA and axis != "probability":
        setting.fail(f"channel={medium} has no SNR: give its points as probability")
    if medium not in BINARY_MEDIA and axis == "probability":
        entries.get("channel", owner).fail("probability needs the channel bsc or bec")
    if medium != "awgn" and link.read_fading(entries) != "none":
        entries["fading"].fail(f"fading does not go with channel={medium}")
    return medium


def read_link(owner: Setting, top: Section, own: Section, axis: str) -> Link:
    channel = _read_link(owner, top, own, axis)
    if not isinstance(channel.medium, GivenFunction):
        return channel
    probe = channel_probe(sizes(channel)[1], channel.modulation)
    return replace(channel, medium=channel.medium.judged(probe))


def _read_link(owner: Setting, top: Section, own: Section, axis: str) -> Link:
    """A curve's own keys replace those of the sweep, but its `transport` adds to the sweep's."""
    _require_one_kind(top)
    _require_one_kind(own)
    entries = Section(top | own)
    shared: dict[str, Any] = {
        "method": link.read_method(entries),
        "axis": axis,
        "seed": link.read_seed(top),
        "fading": link.read_fading(entries),
        "medium": _read_medium(owner, entries, axis),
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


def transmissions(channel: Link) -> int:
    """The most that a frame gets."""
    return len(channel.allocation.rvs) if isinstance(channel, TransportChannel) else 1


def peak_throughput(channel: Link) -> float:
    """Bits of the message in each symbol, if nothing is lost or sent again."""
    k, n = sizes(channel)
    return k * bits_per_symbol(channel.modulation) / n


def named(key: str, value: Any) -> dict[str, Any]:
    """A setting as a file of results has it."""
    if isinstance(value, GivenFunction):
        return {key: value.name, f"{key}_fingerprint": value.fingerprint}
    return {key: str(value) if isinstance(value, MinSum) else value}


def link_settings(channel: Link) -> dict[str, Any]:
    if isinstance(channel, TransportChannel):
        sent: dict[str, Any] = {"transport": channel.allocation.settings()}
    else:
        sent = {"code": recorded_as(channel.code)}
    sent |= {"modulation": channel.modulation, "method": channel.method}
    # Defaults are left out, so that the files of earlier releases keep their id.
    sent |= {} if channel.fading == "none" else {"fading": channel.fading}
    return sent | ({} if channel.medium == "awgn" else named("channel", channel.medium))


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
    medium = str(channel.medium)
    return words | {
        "modulation": "" if channel.medium in BINARY_MEDIA else channel.modulation,
        "channel": "" if channel.medium == "awgn" else BINARY_MEDIA.get(medium, medium),
        "method": "" if channel.method == "exact" else channel.method,
        "fading": "" if channel.fading == "none" else FADINGS[channel.fading],
    }
