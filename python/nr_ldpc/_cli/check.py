"""nr-ldpc check: regression tests of BLER, on headless flowgraphs."""

import argparse
import json
from dataclasses import asdict
from pathlib import Path

from .._files import write_atomically
from .._scenarios.scenario import read_scenario
from .._scenarios.verdict import judge, junit_xml


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Exit status: 0 if all cases pass, 1 if one does not, 2 for a bad scenario."
    parser.add_argument("scenario", type=Path, help="a YAML file")
    parser.add_argument("--junit", type=Path, metavar="FILE", help="also write JUnit XML")
    parser.add_argument("--json", action="store_true", help="print JSON instead of text")


def run(args: argparse.Namespace) -> int:
    if args.junit and args.junit.resolve() == args.scenario.resolve():
        raise ValueError(f"--junit {args.junit} is not allowed: it would overwrite the scenario")
    verdicts = []
    for case in read_scenario(args.scenario):
        verdicts.append(verdict := judge(case))
        if not args.json:
            print(f"{verdict.status.upper():6}{verdict.name}\n{'':6}{verdict.message}", flush=True)
    passed = sum(verdict.status == "pass" for verdict in verdicts)
    if args.json:
        header = {"format": "nr-ldpc-check", "format_version": 1, "passed": passed == len(verdicts)}
        print(json.dumps(header | {"cases": list(map(asdict, verdicts))}, indent=1))
    else:
        print(f"{passed} of {len(verdicts)} cases passed")
    if args.junit:
        write_atomically(args.junit, junit_xml(args.scenario.stem, verdicts))
    return int(passed < len(verdicts))
