"""The whole receiver, from QPSK symbols to packed bytes, beside the array decoder alone.

    ./run benchmark speed/receiver.py

The array decoder gets true LLRs as floats. The receiver demodulates, estimates the scale, decodes,
packs and tags. Runs are interleaved, and figures are medians in information Mb/s of elapsed time.
"""

import argparse
import statistics
import tempfile
import time
from collections.abc import Callable
from typing import Any

import numpy as np
import pmt
from gnuradio import blocks, gr, nr_ldpc
from numpy.typing import NDArray

SETTINGS: dict[str, dict[str, Any]] = {
    "default": {"iterations": 20},
    "adaptive": {"iterations": 20, "schedule": "adaptive", "arithmetic": "auto"},
}
SECONDS = 0.15
Rate = Callable[[], float]


def received(coded: NDArray[Any], rate: float, ebn0_db: float) -> tuple[NDArray[Any], float]:
    n0 = 1 / (2 * rate * 10 ** (ebn0_db / 10))
    symbols = nr_ldpc.Modulator("QPSK").modulate(coded)
    noise = np.random.default_rng(0).normal(0, np.sqrt(n0 / 2), (*symbols.shape, 2)) @ [1, 1j]
    return (symbols + noise).astype(np.complex64), n0


def repeated(call: Callable[[], Any], bits: int) -> Rate:
    def rate() -> float:
        started, calls = time.perf_counter(), 0
        while (elapsed := time.perf_counter() - started) < SECONDS:
            call()
            calls += 1
        return calls * bits / elapsed

    return rate


def array_rate(code: nr_ldpc.Code, ebn0_db: float, **options: Any) -> Rate:
    bits = np.random.default_rng(0).integers(0, 2, ((1 << 19) // code.n, code.k))
    symbols, n0 = received(nr_ldpc.Encoder(code).encode(bits), code.rate, ebn0_db)
    llr = nr_ldpc.Demodulator("QPSK").demodulate(symbols, n0)
    decoder = nr_ldpc.Decoder(code, **options)
    return repeated(lambda: decoder.decode(llr), bits.size)


def stream_rate(code: nr_ldpc.Code, ebn0_db: float, **options: Any) -> Rate:
    bits = np.random.default_rng(0).integers(0, 2, ((1 << 19) // code.n, code.k))
    symbols, n0 = received(nr_ldpc.Encoder(code).encode(bits), code.rate, ebn0_db)

    def rate() -> float:
        with tempfile.NamedTemporaryFile() as file:
            symbols.tofile(file.name)
            flowgraph, decoder = gr.top_block(), nr_ldpc.decoder_fb(code, packed=True, **options)
            source = blocks.file_source(gr.sizeof_gr_complex, file.name, repeat=True)
            demodulator = nr_ldpc.demodulator_cf("QPSK", n0)
            flowgraph.connect(source, demodulator, decoder, blocks.null_sink(gr.sizeof_char))
            flowgraph.start()
            time.sleep(0.03)
            started, before = time.perf_counter(), decoder.nitems_written(0)
            time.sleep(SECONDS)
            written, elapsed = decoder.nitems_written(0) - before, time.perf_counter() - started
            flowgraph.stop()
            flowgraph.wait()
        return 8 * written / elapsed

    return rate


def transport_rate(block: nr_ldpc.TransportBlock, ebn0_db: float, **options: Any) -> Rate:
    """No stream buffer holds such a block, so the time of the array demodulator is added."""
    bits = np.random.default_rng(0).integers(0, 2, block.a)
    symbols, n0 = received(nr_ldpc.TransportEncoder(block).encode(bits), block.rate, ebn0_db)
    demodulator = nr_ldpc.Demodulator("QPSK")
    llr = demodulator.demodulate(symbols, n0)
    pdu = pmt.cons(pmt.make_dict(), pmt.init_f32vector(len(llr), llr.tolist()))
    demodulation = repeated(lambda: demodulator.demodulate(symbols, n0), block.a)

    def rate() -> float:
        flowgraph, sink = gr.top_block(), blocks.message_debug()
        decoder = nr_ldpc.transport_decoder(block, **options)
        flowgraph.msg_connect(decoder, "ok", sink, "store")
        flowgraph.start()
        times = []
        for total in 2, 32:
            for _ in range(total - sink.num_messages()):
                decoder.to_basic_block()._post(pmt.intern("in"), pdu)
            deadline = time.perf_counter() + 10
            while sink.num_messages() < total:
                if time.perf_counter() > deadline:
                    raise RuntimeError("the transport block does not decode")
                time.sleep(0.001)
            times.append(time.perf_counter())
        flowgraph.stop()
        flowgraph.wait()
        return 1 / ((times[1] - times[0]) / (30 * block.a) + 1 / demodulation())

    return rate


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--rounds", type=int, default=7)
    parser.add_argument("--only", default="", help="the cases whose name holds this text")
    args = parser.parse_args()
    short, long = nr_ldpc.Code(256, 512, qm=2), nr_ldpc.Code(8448, 12672, qm=2)
    block = nr_ldpc.TransportBlock(a=1_277_992, rate=2 / 3, qm=2)
    cases: list[tuple[str, nr_ldpc.Code, float, Callable[..., Rate], Any]] = [
        ("256, 512", short, 4.0, stream_rate, short),
        ("8448, 12672", long, 3.0, stream_rate, long),
        ("transport", block.code(), 3.0, transport_rate, block),
    ]
    print("case | array | array, auto scale | receiver | share of each")
    for label, code, ebn0_db, receiver_rate, subject in cases:
        for name, options in SETTINGS.items():
            if args.only not in f"{label}, {name}":
                continue
            runs = [array_rate(code, ebn0_db, llr_scale=scale, **options) for scale in (1, "auto")]
            runs.append(receiver_rate(subject, ebn0_db, **options))
            rounds = [[run() / 1e6 for run in runs] for _ in range(args.rounds)]
            true, auto, whole = map(statistics.median, zip(*rounds, strict=True))
            rates = " | ".join(f"{rate:.0f}" for rate in (true, auto, whole))
            print(f"{label}, {name} | {rates} | {whole / true:.0%}, {whole / auto:.0%}", flush=True)


if __name__ == "__main__":
    main()
