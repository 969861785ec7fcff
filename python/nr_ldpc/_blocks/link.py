"""Random bits, encoder, modulator, noise, demodulator, decoder and error counts, as a flowgraph."""

import threading
import time
from dataclasses import dataclass
from typing import Any

import numpy as np
from gnuradio import gr

from .._arrays.modem import bits_per_symbol, fade_symbols
from .._codes.matrix_code import AnyCode
from .._gr.runtime import repeating_source
from .._support.arguments import integer
from . import channels, error_rates, reference, stream

MAX_FRAMES = 10**12
# The source repeats its random bits. Their number is prime, so frames start all over them.
_SOURCE_BITS = 131_071
_BUFFER_ITEMS = 1 << 17
"""With the blocks' usual buffers, waking their threads takes a third of the time."""


@dataclass(frozen=True)
class LinkResult:
    frames: int
    block_errors: int
    bit_errors: int
    mean_iterations: float
    seconds: float
    ebn0_db: float
    esn0_db: float


class Link(gr.top_block):
    """Sends `frames` frames at one of ebn0_db and esn0_db. `method` is the demodulator's."""

    def __init__(
        self,
        code: AnyCode,
        modulation: str,
        *,
        ebn0_db: float | None = None,
        esn0_db: float | None = None,
        frames: int,
        seed: int,
        method: str = "exact",
        fading: str = "none",
        backend: str = "native",
        expects_failures: bool = False,
        **decoder_options: Any,
    ) -> None:
        super().__init__("nr_ldpc_link")
        if not 1 <= integer("frames", frames, bits=64) <= MAX_FRAMES:
            raise ValueError(f"frames={frames} is not allowed: it must be from 1 to {MAX_FRAMES}")
        if code.n % (qm := bits_per_symbol(modulation)):
            raise ValueError(
                f"n={code.n} is not allowed with {modulation}: it must be a multiple of {qm}"
            )
        level: dict[str, Any] = {"ebn0_db": ebn0_db, "esn0_db": esn0_db, "rate": code.rate}
        self.channel: Any
        if coherence := fade_symbols(fading, code.n, modulation):
            self.channel = channels.rayleigh_cc(
                **level, modulation=modulation, seed=seed, coherence=coherence
            )
        else:
            self.channel = channels.awgn_cc(**level, modulation=modulation, seed=seed)
        self.demodulator = stream.demodulator_cf(modulation, self.channel.noise_variance(), method)
        self.encoder: Any
        self.decoder: Any
        if backend == "numba":
            self.encoder = reference.reference_encoder_bb(code)
            self.decoder = reference.reference_decoder_fb(code, **decoder_options)
        else:
            self.encoder = stream.encoder_bb(code)
            self.decoder = stream.decoder_fb(
                code, tags="failures", backend=backend, **decoder_options
            )
        if expects_failures and backend != "numba":
            self.decoder.set_log_level("error")
        self.sink = error_rates.error_rate_sink(code)

        bits = np.random.default_rng(seed).integers(0, 2, _SOURCE_BITS)
        self.source = repeating_source(bits.tolist(), frames * code.k)
        # Sent bits wait here for their decoded copies, so this buffer bounds the frames in flight.
        self.source.set_min_output_buffer(0, 1 << 20)
        sender = self.encoder, stream.modulator_bc(modulation), self.channel
        for block in sender if backend != "numba" else ():
            block.set_min_output_buffer(0, _BUFFER_ITEMS)
        self.chain: tuple[Any, ...] = self.source, *sender, self.demodulator, self.decoder
        self.connect(*self.chain, (self.sink, 1))
        self.connect(self.source, (self.sink, 0))
        if coherence:
            self.connect((self.channel, 1), (self.demodulator, 1))


def run_link(code: AnyCode, modulation: str, **settings: Any) -> LinkResult:
    """Runs a Link to its end. The counts depend on the settings and the seed alone."""
    return finish_link(Link(code, modulation, **settings), settings["frames"])


def finish_link(link: Link, frames: int) -> LinkResult:
    # GNU Radio's own wait() swallows Ctrl-C, which would pass off a part of a run as all of it.
    runner = threading.Thread(target=link.wait)
    link.source.hold()
    link.start()
    runner.start()
    try:
        link.source.release([block.to_basic_block() for block in link.chain])
        started = time.perf_counter()
        runner.join()
        seconds = time.perf_counter() - started
    finally:
        link.stop()
    if link.decoder.error():
        raise ValueError(link.decoder.error())
    sink, is_native = link.sink, isinstance(link.decoder, stream.decoder_fb)
    if sink.frames() != frames:
        raise RuntimeError(f"the link ended after {sink.frames()} of {frames} frames")
    return LinkResult(
        frames=sink.frames(),
        block_errors=sink.block_errors(),
        bit_errors=sink.bit_errors(),
        mean_iterations=link.decoder._iterations() / frames
        if is_native
        else sink.mean_iterations(),
        seconds=seconds,
        ebn0_db=link.channel.ebn0_db(),
        esn0_db=link.channel.esn0_db(),
    )
