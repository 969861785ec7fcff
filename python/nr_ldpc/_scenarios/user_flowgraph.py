"""A program that compiles a user's .grc file, runs it, and saves its error_rate_sink's counts."""

import contextlib
import inspect
import io
import json
import math
import os
import runpy
import sys
import threading
from dataclasses import asdict
from pathlib import Path
from typing import Any

from gnuradio import gr
from gnuradio.grc import compiler
from gnuradio.grc.core import Messages

from .._blocks.error_rates import ErrorCounter
from .._blocks.packet_sink import packet_sink
from .._io.inputs import inputs_so_far, note_input, watching_inputs
from .bands import Sample


def _compile(path: str, folder: Path) -> Any:
    log = io.StringIO()
    Messages.MESSENGERS_LIST[:] = [log.write]  # GRC keeps the standard output that it found
    try:
        with contextlib.redirect_stdout(log):
            compiler.main(compiler.argument_parser().parse_args(["-o", str(folder), path]))
    except SystemExit:
        sys.exit(f"grcc refused {path}:\n{log.getvalue()[-1500:]}")
    # Embedded Python blocks are modules beside the program.
    sys.path.insert(0, str(folder))
    for program in folder.glob("*.py"):
        if "def main(top_block_cls=" in (text := program.read_text("utf-8")):
            if "Qt.QWidget" in text:
                break
            main = runpy.run_path(str(program))["main"]
            return inspect.signature(main).parameters["top_block_cls"].default
    sys.exit(f"{path} is not headless: set Generate Options to No GUI")


def _build(top_block: Any, values: dict[str, Any]) -> gr.top_block:
    # The scenario's keys have lost their case.
    parameters = {name.lower(): name for name in inspect.signature(top_block).parameters}
    for key in values.keys() - parameters.keys():
        sys.exit(f"{key} is not a Parameter block of the flowgraph: it has {list(parameters)}")
    return top_block(**{parameters[key]: value for key, value in values.items()})


def _one(blocks: dict[str, Any], kind: str, key: str, name: str | None) -> Any:
    if not blocks:
        sys.exit(f"the flowgraph has no {kind}")
    if name not in blocks and (name or len(blocks) > 1):
        sys.exit(f"{key}={name} is not allowed: it must be one of {', '.join(blocks)}")
    return blocks[name or next(iter(blocks))]


def _sink(flowgraph: gr.top_block, name: str | None) -> Any:
    kinds = ErrorCounter, packet_sink
    sinks = {key: item for key, item in vars(flowgraph).items() if isinstance(item, kinds)}
    return _one(sinks, "NR Error Rate Sink or Packet Sink", "sink", name)


def _frames(sink: Any) -> int:
    return int(sink.counts()["packets"] if isinstance(sink, packet_sink) else sink.frames())


def _sample_of_packets(counts: dict[str, int], decoder: Any) -> Sample:
    """A wrong packet mostly stands in for one that is then lost, so the two are one error."""
    packets, wrong, repeated = counts["packets"], counts["wrong"], counts["repeated"]
    errors = min(packets, max(counts["lost"], wrong) + repeated)
    work = None if decoder is None else decoder.work_counts()
    return Sample(packets, 0, errors, 0, 0, min(packets, wrong + repeated), work)


def _decoder(flowgraph: gr.top_block, name: str | None) -> Any:
    found = {key: item for key, item in vars(flowgraph).items() if hasattr(item, "work_counts")}
    return _one(found, "NR LDPC Decoder, whose work could be counted", "decoder_block", name)


def _report_inputs(folder: Path) -> None:
    """So that the command keeps off them. A File Source shows only by its open descriptor."""
    for descriptor in Path("/proc/self/fd").glob("*"):
        if int(descriptor.name) > 2 and descriptor.is_file():
            note_input(descriptor.resolve())
    (folder / "inputs.json").write_text(json.dumps(list(inputs_so_far().values())))


def main(job: dict[str, Any]) -> None:
    folder, parent = Path(job["folder"]), os.getppid()
    with watching_inputs():
        try:
            flowgraph = _build(_compile(job["path"], folder), job["parameters"])
        finally:
            _report_inputs(folder)
    sink = _sink(flowgraph, job["sink"])
    decoder = _decoder(flowgraph, job["decoder_block"]) if "work" in job["figures"] else None
    if isinstance(sink, packet_sink) and "ber" in job["figures"]:
        sys.exit("ber is not allowed with a Packet Sink, which counts whole packets: use bler")
    flowgraph.start()
    waiter = threading.Thread(target=flowgraph.wait, daemon=True)
    waiter.start()
    # A parent that was killed outright cannot end this process.
    while waiter.is_alive() and _frames(sink) < job["frames"] and os.getppid() == parent:
        waiter.join(0.02)
    # Once the flowgraph has stopped, packets that are still under way would become overdue.
    packets = sink.counts() if isinstance(sink, packet_sink) else None
    flowgraph.stop()
    waiter.join()
    for block in vars(flowgraph).values():
        if hasattr(block, "work_counts") and block.error():
            sys.exit(block.error())
    if not packets and "undetected" in job["figures"] and math.isnan(sink.undetected_errors()):
        sys.exit("no decoder's tags reach the sink, so it cannot count undetected errors")
    sample = _sample_of_packets(packets, decoder) if packets else Sample.of(sink, decoder)
    (folder / "counts.json").write_text(json.dumps(asdict(sample)))


if __name__ == "__main__":
    main(json.loads(sys.argv[1]))
