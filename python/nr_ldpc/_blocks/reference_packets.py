"""Packets of any length on the Numba path, in the format of lib/transport/packet_format.h."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arrays.codec import Decoder, DecodeResult, Encoder
from .._arrays.options import OPTIONS
from .._codes.code import CODE_FIELDS, Code
from .._codes.matrix_code import AnyCode
from .._gr.runtime import PacketFormat, PacketFrame, is_stopping

_encoder = lru_cache(8)(partial(Encoder, backend="numba"))


def _frames(code: AnyCode, bits: int) -> Iterator[tuple[PacketFrame, AnyCode | None]]:
    """Each frame and its code. One without a code has its bits repeated."""
    layout = PacketFormat(code)
    for index in range(layout.frame_count(bits)):
        own = layout.code_of(frame := layout.frame(bits, index))
        if own is None or frame.k == code.k:
            yield frame, code if own else None
        else:
            yield frame, Code(*(getattr(own, key) for key in CODE_FIELDS))


def encode_packet(code: AnyCode, bits: NDArray[np.uint8]) -> NDArray[np.uint8]:
    if bits.max() > 1:
        raise ValueError(f"bits holds {bits.max()}, which is not allowed: a bit is 0 or 1")
    coded = []
    for frame, own in _frames(code, len(bits)):
        message = bits[frame.first_bit :][: frame.k]
        coded.append(_encoder(own).encode(message) if own else np.resize(message, frame.n))
    return np.concatenate(coded)


@dataclass(frozen=True)
class DecodedPacket:
    starts: list[int]
    frames: list[DecodeResult]

    @property
    def bits(self) -> NDArray[np.uint8]:
        return np.concatenate([frame.bits for frame in self.frames])

    @property
    def ok(self) -> bool:
        return all(frame.ok for frame in self.frames)


def _combine_repeats(llr: NDArray[Any], k: int, positive_bit: int) -> DecodeResult:
    copies = np.pad(llr, (0, -len(llr) % k)).reshape(-1, k)
    bits = np.where(copies.sum(axis=0) > 0, positive_bit, 1 - positive_bit).astype(np.uint8)
    status: list[Any] = [((copies > 0).any(axis=0) != (copies < 0).any(axis=0)).all(), 0, 0.0]
    return replace(DecodeResult(bits, *status), attempts=np.ones((), np.int32))


def _shortened(decoder: Decoder, code: AnyCode, is_alone: bool) -> Decoder:
    options = decoder.options
    if options["crc"] and not (is_alone and code.k > int(options["crc"][:2])):
        options["crc"] = None
    if isinstance(options["schedule"], list):
        options["schedule"] = OPTIONS["schedule"].default
    return Decoder(code, backend="numba", **options)._quiet()


def _decode_as(decoder: Decoder, llr: NDArray[Any], bits: int) -> DecodedPacket:
    packet, code = DecodedPacket([], []), decoder.code
    for frame, own in _frames(code, bits):
        if is_stopping():
            raise InterruptedError("the flowgraph is stopping")
        part = llr[frame.first_coded_bit :][: frame.n]
        if own is None:
            result = _combine_repeats(part, frame.k, decoder.options["positive_bit"])
        else:
            fitting = _shortened(decoder, own, bits < code.k) if bits % code.k else decoder
            result = fitting.decode(part)
        packet.starts.append(frame.first_bit)
        packet.frames.append(result)
    return packet


def decode_packet(decoder: Decoder, llr: NDArray[Any], unit: int) -> DecodedPacket:
    """Of the lengths that the LLRs may stand for, the likeliest that passes, or else the first."""
    lengths = PacketFormat(decoder.code).lengths_for(len(llr), unit)
    if not lengths:
        raise ValueError(f"no packet is sent as {len(llr)} LLRs")
    llr = np.clip(np.nan_to_num(llr), -1e30, 1e30)
    towards_one = llr if decoder.options["positive_bit"] else -llr

    def mismatch(packet: DecodedPacket) -> float:
        coded = encode_packet(decoder.code, packet.bits)
        signs = 2.0 * np.pad(coded, (0, len(llr) - len(coded))) - 1
        return -np.minimum(signs * towards_one, 0).sum()

    packets = [_decode_as(decoder, llr, bits) for bits in lengths]
    return min((packet for packet in packets if packet.ok), key=mismatch, default=packets[0])
