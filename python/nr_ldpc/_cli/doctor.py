"""nr-ldpc doctor: why an installation does not work. It needs nothing that might be missing."""

import argparse
import json
import sys
from dataclasses import asdict

from .._doctor import grc
from .._doctor.findings import findings
from .._io.standard_output import standard_output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--fix",
        action="store_true",
        help="make GRC find the blocks: name their folder in GNU Radio's preferences, and if "
        "GRC's Python cannot import them, put launchers for it beside this command",
    )
    parser.add_argument("--json", action="store_true", help="print JSON")


def _fix() -> None:
    if not (paths := grc.search_paths()).ok:
        print(f"nr-ldpc: nothing to fix, since GRC does not start: {paths.cause}", file=sys.stderr)
        return
    written = [] if grc.sees_blocks(paths) else [grc.register_blocks()]
    if (python := grc.stock_python()) and not grc.imports_package(python):
        written += grc.write_launchers()
    for path in written:
        print(f"nr-ldpc: wrote {path}", file=sys.stderr)


def run(args: argparse.Namespace) -> int:
    if args.fix:
        _fix()
    found = []
    for finding in findings():
        found.append(finding)
        if not args.json:
            print(f"{finding.status:8}{finding.topic}: {finding.detail}")
            if finding.cure:
                print(f"{'':8}cure: {finding.cure}")
    if args.json:
        print(
            json.dumps({"format_version": 1, "findings": list(map(asdict, found))}, indent=1),
            file=standard_output(),
        )
    return int(any(finding.status == "problem" for finding in found))
