"""Exit, fork and pickle, and what belongs to the whole process. Each test has its own Python."""

import textwrap
from pathlib import Path

import pytest
from flowgraphs import run_python

PRELUDE = f"""
import os, signal, sys, threading, time
import numpy as np
from gnuradio import nr_ldpc
sys.path.append({str(Path(__file__).parents[1] / "support")!r})
code, tb = nr_ldpc.Code(2112, 6144), nr_ldpc.TransportBlock(10000, 0.5)
noise = lambda *shape: np.random.default_rng(0).normal(0, 2, shape).astype(np.float32)

def forever(call, *arguments, **keywords):
    started = threading.Event()
    def repeat():
        while True:
            started.set()
            call(*arguments, **keywords)
    threading.Thread(target=repeat, daemon=True).start()
    started.wait()
    time.sleep(0.05)
"""


def run(folder, program):
    return run_python(folder, "-c", PRELUDE + textwrap.dedent(program), check=False)


@pytest.mark.parametrize(
    "work",
    [
        "forever(nr_ldpc.Decoder(code).decode, noise(code.n))",
        "forever(nr_ldpc.Decoder(code, iterations=1000, threads=2).decode, noise(2000, code.n))",
        "forever(nr_ldpc.TransportDecoder(tb).decode, noise(tb.g), harq=nr_ldpc.HarqBuffer())",
        "forever(nr_ldpc.HarqBuffer().reset)",
        "forever(nr_ldpc.Demodulator('256QAM').demodulate, noise(100000), 1)",
        "forever(nr_ldpc.decoder_fb(code).set_iterations, 5)",
        """
        from gnuradio import blocks, gr
        top, source = gr.top_block(), blocks.vector_source_f(noise(code.n).tolist(), True)
        top.connect(source, nr_ldpc.decoder_fb(code, schedule="adaptive"), blocks.null_sink(1))
        forever(top.run)
        """,
    ],
    ids=["short calls", "a long call", "transport", "a lock", "modem", "a setter", "a flowgraph"],
)
def test_python_exits_with_its_own_status_while_a_thread_works(tmp_path, work, monkeypatch):
    # GNU Radio 3.10.12 remarks on a new home folder.
    monkeypatch.setenv("GR_CONF_LOG_LOG_LEVEL", "warn")
    done = run(tmp_path, textwrap.dedent(work) + "\nsys.exit(7)")
    assert (done.returncode, done.stderr) == (7, "")


def test_no_block_works_on_while_the_libraries_tables_are_destroyed(tmp_path, monkeypatch):
    # Freed memory is spoilt, and the first exit handler, which runs last, lets the threads go on.
    monkeypatch.setenv("MALLOC_PERTURB_", "165")
    linger = """
        import ctypes
        libc = ctypes.CDLL(None)
        libc["__cxa_atexit"](libc.usleep, ctypes.c_void_p(300_000), None)
    """
    program = """
        from any_block import BLOCK_NAMES, keep_busy, make_block, random_arguments, random_input
        from gnuradio import gr

        top, random = gr.top_block(), np.random.default_rng(0)
        made = {name: make_block(name, random_arguments(name, random)) for name in BLOCK_NAMES}
        for name, block in made.items():
            keep_busy(top, block, random_input(name, block, random))
        top.start()
        forever(top.wait)
        sys.exit(7)
    """
    source = textwrap.dedent(linger) + PRELUDE + textwrap.dedent(program)
    done = run_python(tmp_path, "-c", source, check=False)
    assert done.returncode == 7, done.stderr


FORK = """
def in_a_child(call):
    '''0 if the call works, 3 if it raises about the fork, and SIGALRM if it hangs.'''
    if pid := os.fork():
        return os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
    signal.alarm(60)
    try:
        call()
    except RuntimeError as error:
        os._exit(3 if "when the process forked" in str(error) else 1)
    os._exit(0)
"""


def test_a_forked_child_works_or_gets_an_error(tmp_path):
    program = """
        slow = {"iterations": 1000, "early_stop": False, "threads": 2}
        idle, busy = nr_ldpc.Decoder(code, threads=2), nr_ldpc.Decoder(code, **slow)
        transport, harq = nr_ldpc.TransportDecoder(tb, **slow), nr_ldpc.HarqBuffer()
        few = noise(4, code.n)
        idle.decode(few)
        forever(busy.decode, noise(4000, code.n))
        assert in_a_child(lambda: idle.decode(few)) == 0
        assert in_a_child(lambda: nr_ldpc.Decoder(code, threads=2).decode(few)) == 0
        assert in_a_child(lambda: busy.decode(few)) == 3
        forever(transport.decode, noise(tb.g), harq=harq)
        assert in_a_child(lambda: harq.transmissions) in (0, 3)
        assert in_a_child(lambda: transport.decode(noise(tb.g))) in (0, 3)
    """
    done = run(tmp_path, FORK + textwrap.dedent(program))
    assert done.returncode == 0, done.stderr


def test_pickling_any_public_object_works_or_raises(tmp_path):
    program = """
        import pickle
        from any_block import BLOCK_NAMES, random_arguments

        arrays = {
            "Code": code,
            "TransportBlock": tb,
            "DecodeResult": nr_ldpc.Decoder(code).decode(noise(code.n)),
            "TransportResult": nr_ldpc.TransportDecoder(tb).decode(noise(tb.g)),
            "HarqBuffer": nr_ldpc.HarqBuffer(),
            "MatrixCode": nr_ldpc.MatrixCode([[1, 1, 0], [0, 1, 1]]),
            "MinSum": nr_ldpc.MinSum(),
            "SweepResults": nr_ldpc.sweep(code=nr_ldpc.Code(64, 192), ebn0_db=0, frames=2),
            "Burst": nr_ldpc.Burst(True, b"", {}),
            "BurstTransmitter": nr_ldpc.BurstTransmitter(),
            "BurstReceiver": nr_ldpc.BurstReceiver(),
        }
        for name in nr_ldpc.__all__:
            if name[0].isupper() and name not in arrays:
                first = "QPSK" if "odulator" in name else tb if "Transport" in name else code
                arrays[name] = getattr(nr_ldpc, name)(first)
        random = np.random.default_rng(0)
        blocks = [getattr(nr_ldpc, name)(**random_arguments(name, random)) for name in BLOCK_NAMES]
        twins = nr_ldpc.Decoder(code, backend="numba"), nr_ldpc.Encoder(code, backend="numba")
        for protocol in range(pickle.HIGHEST_PROTOCOL + 1):
            for thing in (code, tb):
                assert pickle.loads(pickle.dumps(thing, protocol)) == thing
            for thing in (*arrays.values(), *blocks, *twins):
                try:
                    assert type(pickle.loads(pickle.dumps(thing, protocol))) is type(thing)
                except TypeError as error:
                    assert "cannot pickle" in str(error), error
    """
    done = run(tmp_path, program)
    assert done.returncode == 0, done.stderr


def test_the_burst_receiver_leaves_fftw_as_it_found_it(tmp_path, monkeypatch):
    for name in ("XDG_CACHE_HOME", "XDG_CONFIG_HOME"):
        monkeypatch.setenv(name, str(tmp_path))

    def saved_after(program):
        run_python(tmp_path, "-c", f"from gnuradio import fft, nr_ldpc\n{program}")
        (file,) = tmp_path.rglob("*wisdom")
        return set(file.read_text().splitlines())

    saved = saved_after("fft.fft_vcc(60, True, []); fft.fft_vcc(16, True, [], False, 2)")
    assert len(saved) > 3
    stock, ours = "fft.fft_vcc(16, True, [], False, 2)", "kept = nr_ldpc.burst_receiver()"
    assert saved_after(f"{ours}; {stock}; {ours}; {stock}") == saved
