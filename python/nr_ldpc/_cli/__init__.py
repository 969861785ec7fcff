"""The nr-ldpc command. Each subcommand is a module with add_arguments(parser) and run(args)."""

import argparse
import io
import os
import signal
import sys
import traceback
from collections.abc import Sequence
from contextlib import nullcontext
from importlib import import_module

from .. import __version__
from .._io.inputs import watching_inputs
from .._io.standard_output import reserving_standard_output
from .._support.refusals import is_refusal
from . import signals

_REFUSED, _BUG = 2, 70
"""Exit statuses. The second is EX_SOFTWARE of sysexits.h."""
SUMMARIES = {
    "link": "run a coded link as a GNU Radio flowgraph and print its error rates",
    "sweep": "measure error rates over SNR for several decoders",
    "check": "run a scenario's flowgraphs and compare their error rates with expected bands",
    "send": "send a file or test packets to a radio or a recording",
    "receive": "receive them from a radio or a recording, and compare decoders on them",
    "bench": "measure this machine's speed",
    "info": "print what follows from (k, n), or from an MCS and an allocation",
    "doctor": "find out why an installation does not work",
}


def _run(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="nr-ldpc", description="5G NR LDPC for GNU Radio.")
    parser.add_argument("--version", action="version", version=f"nr-ldpc {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in SUMMARIES.items():
        # Abbreviated flags would break whenever a new flag shares their start.
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if arguments[:1] == [name]:
            import_module(f".{name}", __name__).add_arguments(command)
    args = parser.parse_args(arguments)
    is_for_programs = getattr(args, "json", False) or args.command in ("send", "receive")
    with reserving_standard_output() if is_for_programs else nullcontext():
        return int(import_module(f".{args.command}", __name__).run(args))


def _report(error: Exception) -> int:
    wants_traceback = bool(os.environ.get("NR_LDPC_TRACEBACK"))
    if wants_traceback:
        traceback.print_exception(error)
    if is_refusal(error) or isinstance(error, OSError | ImportError | MemoryError):
        cause = "the memory has run out" if isinstance(error, MemoryError) else error
        print(f"nr-ldpc: error: {cause}", file=sys.stderr)
        return _REFUSED
    how = "the traceback above" if wants_traceback else "what NR_LDPC_TRACEBACK=1 prints"
    print(
        f"nr-ldpc: internal error: {type(error).__name__}: {error}\n"
        f"This is a bug in nr-ldpc {__version__}. Please report it, with {how}.",
        file=sys.stderr,
    )
    return _BUG


def main(argv: Sequence[str] | None = None) -> int:
    # GNU Radio would log to standard output, in the middle of a table or of JSON.
    os.environ.setdefault("GR_CONF_LOG_LOG_FILE", "stderr")
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A terminal that cannot show a label's letters should still get the figures.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with signals.as_interrupts(), watching_inputs():
            return _run(list(sys.argv[1:] if argv is None else argv))
    except Exception as error:
        return _report(error)
    except KeyboardInterrupt:
        return 128 + (signals.received() or signal.SIGINT)
