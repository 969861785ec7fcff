"""Every public block, on random codes, against what GNU Radio's runtime may do to it."""

import gc
import time
import weakref
from functools import partial

import numpy as np
import pytest
from any_block import (
    BLOCK_NAMES,
    Bench,
    make_block,
    random_arguments,
    random_input,
    takes_decoder_options,
)
from gnuradio import blocks, gr, nr_ldpc


def without_a_name(make, given, _random):
    bench = Bench(make(), given)
    gc.collect(1)
    return bench.run()


def with_small_limits(make, given, random):
    block, limit = make(), int(random.integers(8, 40))
    # A hierarchical block has no limit of its own.
    if hasattr(block, "set_max_noutput_items"):
        # A call into Python for every item would take too long.
        least = 200 if isinstance(block, gr.basic_block) else 1
        block.set_max_noutput_items(least + int(random.choice([0, limit])))
    return Bench(block, given).run(limit)


def lock_and_unlock(flowgraph):
    flowgraph.lock()
    flowgraph.unlock()


def stop_and_start(flowgraph):
    flowgraph.stop()
    flowgraph.wait()
    flowgraph.start()


def paused(pause, make, given, random):
    """PDUs wait in their queues. GNU Radio empties the buffers of a stream, which begins anew."""
    block = make()
    bench, cut = Bench(block, given), random.uniform(0.2, 0.8)
    if not isinstance(given[0], np.ndarray) and not bench.sinks:
        bench.plan((0, cut), (cut, cut), (cut, 1))
    else:
        first = cut if isinstance(given[0], np.ndarray) else 0
        bench.plan((0, first), (0, first / 2), (0, 1))
        bench.feeders[0].on_start = bench.forget
    bench.flowgraph.start()
    for _ in range(2):
        bench.wait_until_fed()
        pause(bench.flowgraph)
    bench.flowgraph.wait()
    found = bench.results()
    if isinstance(given[0], np.ndarray):
        # A receiver also reports the packets of the streams that were cut.
        pdus = found[len(bench.sinks)]
        pdus[:] = [data for index, data in enumerate(pdus) if data not in pdus[index + 1 :]]
    return found


ORDEALS = {
    "no name": without_a_name,
    "limits": with_small_limits,
    "lock": partial(paused, lock_and_unlock),
    "restart": partial(paused, stop_and_start),
}


def assert_same(found, expected):
    for one, other in zip(found, expected, strict=True):
        # GNU Radio's filters round differently when their input is cut differently, and after
        # unlock() they start without their leading zeros.
        if one and isinstance(one[0], complex):
            np.testing.assert_allclose(
                np.trim_zeros(one, "f"), np.trim_zeros(other, "f"), atol=1e-5
            )
        else:
            assert one == other


@pytest.mark.sanitize
@pytest.mark.parametrize("name", BLOCK_NAMES)
def test_a_block_gives_the_same_whatever_the_runtime_does(name, capfd):
    for seed in range(4):
        random = np.random.default_rng([seed, *name.encode()])
        arguments = random_arguments(name, random)
        given = random_input(name, make_block(name, arguments), random, arguments.get("code"))
        for ordeal, run in ORDEALS.items():
            if ordeal == "lock" and "esn0_db" in arguments:
                # Noise goes on after a pause, so that it never repeats.
                arguments["esn0_db"] = np.inf
            make = partial(make_block, name, arguments)
            plain = make()
            expected = Bench(plain, given).run()
            assert any(expected), "the block needs other input than random_input gives it"
            assert_same(run(make, given, random), expected)
    # Only the stock wrappers of the FECAPI codecs may have their buffers resized.
    assert name.startswith("fec_") or "instead of requested" not in "".join(capfd.readouterr())


@pytest.mark.parametrize("name", list(filter(takes_decoder_options, BLOCK_NAMES)))
@pytest.mark.parametrize("length_tag", ["", "length"])
def test_a_decoder_with_hours_of_work_stops_within_a_second(name, length_tag):
    random = np.random.default_rng(0)
    arguments = random_arguments(name, random)
    arguments |= {"length_tag": length_tag} if "length_tag" in arguments else {}
    arguments |= {"arithmetic": "exact", "early_stop": False}
    given = random_input(name, make_block(name, arguments), random, arguments.get("code"))
    # Numba compiles in the first run.
    Bench(make_block(name, arguments | {"iterations": 1}), given).run()
    streams = isinstance(given[0], np.ndarray)
    given = [np.tile(items, 30) for items in given] if streams else 100 * given
    bench = Bench(make_block(name, arguments | {"iterations": 1000}), given)
    bench.flowgraph.start()
    time.sleep(0.15)
    # Processor time, which other programs on a busy machine do not stretch.
    asked = time.process_time()
    bench.flowgraph.stop()
    bench.flowgraph.wait()
    assert time.process_time() - asked < 1


def test_a_pdu_whose_decoding_lock_interrupts_is_done_afterwards():
    name, options = "transport_decoder", {"arithmetic": "exact", "early_stop": False}
    given = random_input(name, make_block(name, {}), np.random.default_rng(1))
    expected = Bench(make_block(name, options), given).run()
    bench = Bench(make_block(name, options | {"iterations": 400}), given)
    bench.plan((0, 1), (1, 1), (1, 1))
    bench.flowgraph.start()
    for _ in range(2):
        time.sleep(0.06)
        lock_and_unlock(bench.flowgraph)
    bench.flowgraph.wait()
    assert bench.results() == expected


def test_a_python_block_is_freed_once_no_flowgraph_has_it():
    code = nr_ldpc.Code(120, 360)
    flowgraph, block = gr.top_block(), nr_ldpc.reference_encoder_bb(code)
    flowgraph.connect(blocks.null_source(1), block, blocks.null_sink(1))
    encoder = weakref.ref(block._encode.__self__)
    del block
    gc.collect()
    assert encoder() is not None
    del flowgraph
    nr_ldpc.reference_encoder_bb(code)
    gc.collect()
    assert encoder() is None
