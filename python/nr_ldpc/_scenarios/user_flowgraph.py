"""A program that compiles a user's .grc file, runs it, and saves its error_rate_sink's counts."""

import contextlib
import inspect
import io
import json
import os
import runpy
import sys
import threading
from pathlib import Path
from typing import Any

from gnuradio import gr
from gnuradio.grc import compiler

from .._blocks.error_rates import ErrorCounter


def _compile(path: str, folder: Path) -> Any:
    log = io.StringIO()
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


def _sink(flowgraph: gr.top_block, name: str | None) -> ErrorCounter:
    sinks = {key: item for key, item in vars(flowgraph).items() if isinstance(item, ErrorCounter)}
    if not sinks:
        sys.exit("the flowgraph has no NR LDPC Error Rate Sink")
    if name not in sinks and (name or len(sinks) > 1):
        sys.exit(f"sink={name} is not allowed: it must be one of {', '.join(sinks)}")
    return sinks[name or next(iter(sinks))]


def main(job: dict[str, Any]) -> None:
    folder, parent = Path(job["folder"]), os.getppid()
    flowgraph = _build(_compile(job["path"], folder), job["parameters"])
    sink = _sink(flowgraph, job["sink"])
    flowgraph.start()
    waiter = threading.Thread(target=flowgraph.wait, daemon=True)
    waiter.start()
    # A parent that was killed outright cannot end this process.
    while waiter.is_alive() and sink.frames() < job["frames"] and os.getppid() == parent:
        waiter.join(0.02)
    flowgraph.stop()
    waiter.join()
    (folder / "counts.json").write_text(json.dumps([sink.block_errors(), sink.frames()]))


if __name__ == "__main__":
    main(json.loads(sys.argv[1]))
