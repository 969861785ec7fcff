"""nr-ldpc check: regression tests of error rates and work, on headless flowgraphs."""

import argparse
import json
import textwrap
from dataclasses import asdict
from pathlib import Path

from .._io.files import Writer
from .._io.standard_output import standard_output
from .._scenarios.scenario import Case, read_scenario
from .._scenarios.verdict import Verdict, judge, junit_xml


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Exit status: 0 if all cases pass, 1 if one does not, 2 for a bad scenario."
    parser.add_argument("scenario", type=Path, help="a YAML file")
    parser.add_argument("--junit", type=Path, metavar="FILE", help="also write JUnit XML")
    parser.add_argument("--json", action="store_true", help="print JSON instead of text")


def _judge_all(cases: list[Case], args: argparse.Namespace) -> list[Verdict]:
    verdicts = []
    for case in cases:
        verdicts.append(verdict := judge(case))
        if not args.json:
            message = textwrap.indent(verdict.message, " " * 6)
            print(f"{verdict.status.upper():6}{verdict.name}\n{message}", flush=True)
    passed = sum(verdict.status == "pass" for verdict in verdicts)
    if args.json:
        header = {"format": "nr-ldpc-check", "format_version": 1, "passed": passed == len(verdicts)}
        print(
            json.dumps(header | {"cases": list(map(asdict, verdicts))}, indent=1),
            file=standard_output(),
        )
    else:
        print(f"{passed} of {len(verdicts)} cases passed")
    return verdicts


def run(args: argparse.Namespace) -> int:
    cases = read_scenario(args.scenario)
    with Writer() as writer:
        junit = writer.claim(args.junit) if args.junit else None
        verdicts = _judge_all(cases, args)
        if junit:
            junit.write(junit_xml(args.scenario.stem, verdicts))
    return int(any(verdict.status != "pass" for verdict in verdicts))
