"""Running flowgraphs in tests: chains of blocks, and .grc files through grcc."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pmt
from gnuradio import blocks, gr
from gnuradio.nr_ldpc._doctor.grc import blocks_folder

EXAMPLES = Path(__file__).parents[2] / "examples"
RELEASED = Path(__file__).parents[1] / "released"
_BY_ITEM_SIZE = {1: ("b", np.uint8), 4: ("f", np.float32), 8: ("c", np.complex64)}


def source_for(block, items, tags=(), repeat=False):
    """A source of the block's input type. Tags are (offset, key, value)."""
    suffix, dtype = _BY_ITEM_SIZE[block.input_signature().sizeof_stream_item(0)]
    stream_tags = [
        gr.python_to_tag({"offset": offset, "key": pmt.intern(key), "value": pmt.to_pmt(value)})
        for offset, key, value in tags
    ]
    values = np.asarray(items, dtype).ravel().tolist()
    return getattr(blocks, f"vector_source_{suffix}")(values, repeat, 1, stream_tags)


def run_chain(items, *chain, tags=(), max_items=10_000_000):
    """Sends items through blocks in a row. Returns the output and its (offset, key, value) tags."""
    suffix, dtype = _BY_ITEM_SIZE[chain[-1].output_signature().sizeof_stream_item(0)]
    sink = getattr(blocks, f"vector_sink_{suffix}")()
    flowgraph = gr.top_block()
    flowgraph.connect(source_for(chain[0], items, tags), *chain, sink)
    flowgraph.run(max_items)
    found = [(tag.offset, str(tag.key), pmt.to_python(tag.value)) for tag in sink.tags()]
    return np.array(sink.data(), dtype), found


def length_tags(packets):
    starts = np.cumsum([0] + [len(packet) for packet in packets])
    return [(int(at), "length", len(packet)) for at, packet in zip(starts, packets, strict=False)]


def packets_in(output, tags):
    return [output[at : at + length] for at, key, length in tags if key == "length"]


def run_packets(packets, *chain):
    """The packets that come out of a row of blocks whose length tag is `length`."""
    return packets_in(*run_chain(np.concatenate(packets), *chain, tags=length_tags(packets)))


def run_python(folder, *arguments, check=True):
    """Runs Python in a folder, with Qt offscreen and GRC's caches kept in that folder."""
    environment = os.environ | {
        "HOME": str(folder),
        "XDG_RUNTIME_DIR": str(folder),
        "QT_QPA_PLATFORM": "offscreen",
    }
    command = [sys.executable, *map(str, arguments)]
    done = subprocess.run(
        command, cwd=folder, env=environment, capture_output=True, text=True, timeout=300
    )
    assert not check or done.returncode == 0, done.stdout + done.stderr
    return done


def compile_grc(folder, *files):
    """Compiles .grc files, each named for its id, in one grcc call. Returns the scripts' paths."""
    done = run_python(folder, shutil.which("grcc"), "--output", folder, *files)
    scripts = [Path(folder) / f"{Path(file).stem}.py" for file in files]
    assert all(script.exists() for script in scripts), done.stdout + done.stderr
    return scripts


def block_files():
    """As they were installed, with the decoder's options filled in."""
    return sorted(blocks_folder().glob("*nr_ldpc*.block.yml"))
