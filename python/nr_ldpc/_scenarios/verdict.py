"""Runs a regression case, and reports it as text or as JUnit XML."""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
from dataclasses import asdict, dataclass
from pathlib import Path
from xml.etree import ElementTree

from .._doctor import grc
from .._doctor.probe import environment_with_package
from .._io.children import run_child
from .._io.inputs import note_input
from .bands import FIGURES, Sample
from .scenario import Case, Flowgraph

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Verdict:
    name: str
    status: str
    """pass, fail, or error for a flowgraph that gave no count."""
    message: str
    seconds: float
    frames: int | None = None
    block_errors: int | None = None
    bit_errors: int | None = None
    undetected_errors: int | None = None
    mean_work: float | None = None
    missed: tuple[str, ...] = ()
    """The figures that are outside their bands."""


def _run_flowgraph(flowgraph: Flowgraph, frames: int, figures: list[str]) -> Sample:
    """In another process, which can be ended if it hangs and may crash on its own."""
    paths = [str(grc.blocks_folder()), os.environ.get("GRC_BLOCKS_PATH", "")]
    with tempfile.TemporaryDirectory() as folder:
        job = asdict(flowgraph) | {"path": str(flowgraph.path), "frames": frames, "folder": folder}
        job["figures"] = figures
        command = [sys.executable, "-m", f"{__package__}.user_flowgraph", json.dumps(job)]
        # Its own temporary files then go with ours, however it ends.
        variables = {"GRC_BLOCKS_PATH": os.pathsep.join(paths), "TMPDIR": folder}
        try:
            done = run_child(
                command,
                flowgraph.timeout,
                environment_with_package() | variables,
                flowgraph.path.parent,
            )
        except subprocess.TimeoutExpired:
            raise RuntimeError(f"it did not end within {flowgraph.timeout:g} s") from None
        if (inputs := Path(folder) / "inputs.json").exists():
            for path in json.loads(inputs.read_text()):
                note_input(flowgraph.path.parent / path)
        counts = Path(folder) / "counts.json"
        if not counts.exists():
            raise RuntimeError(done.stderr.strip()[-2000:] or f"exit status {done.returncode}")
        sample = Sample(**json.loads(counts.read_text()))
    if sample.frames < frames:
        raise RuntimeError(f"it ended after {sample.frames} of {frames} frames")
    if sample.work and sample.work[0] < frames:
        raise RuntimeError(f"its decoder had only {sample.work[0]} of {frames} frames")
    return sample


def _count(case: Case) -> Sample:
    from .._blocks.link import Link, finish_link

    if isinstance(subject := case.subject, Flowgraph):
        return _run_flowgraph(subject, case.frames, list(case.bands))
    link = Link(subject.code, subject.modulation, frames=case.frames, **subject.settings)
    finish_link(link, case.frames)
    return Sample.of(link.sink, link.decoder)


def judge(case: Case) -> Verdict:
    start = time.monotonic()
    try:
        sample = _count(case)
    except (RuntimeError, ValueError) as error:
        return Verdict(case.name, "error", str(error), time.monotonic() - start)
    lines, missed = [], []
    for figure, band in case.bands.items():
        low, high = sample.interval(figure, band.tail)
        if not (is_met := band.meets((low, high))):
            missed.append(figure)
        lines.append(
            f"{sample.evidence(figure)} put {FIGURES[figure]} at {low:.3g} to {high:.3g}, which "
            f"{'meets' if is_met else 'misses'} the band {band.low:g} to {band.high:g}"
        )
    return Verdict(
        case.name,
        "fail" if missed else "pass",
        "\n".join(lines),
        time.monotonic() - start,
        sample.frames,
        sample.block_errors,
        sample.bit_errors,
        sample.undetected_errors,
        sample.work[1] / sample.work[0] if sample.work else None,
        tuple(missed),
    )


def junit_xml(suite_name: str, verdicts: list[Verdict]) -> str:
    statuses = [verdict.status for verdict in verdicts]
    root = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(
        root,
        "testsuite",
        name=suite_name,
        tests=str(len(verdicts)),
        failures=str(statuses.count("fail")),
        errors=str(statuses.count("error")),
        time=f"{sum(verdict.seconds for verdict in verdicts):.3f}",
    )
    for verdict in verdicts:
        case = ElementTree.SubElement(
            suite,
            "testcase",
            classname=suite_name,
            name=verdict.name,
            time=f"{verdict.seconds:.3f}",
        )
        if verdict.status != "pass":
            tag = "failure" if verdict.status == "fail" else "error"
            ElementTree.SubElement(case, tag, message=verdict.message)
        ElementTree.SubElement(case, "system-out").text = verdict.message
    ElementTree.indent(root)
    text = _NOT_XML.sub("?", ElementTree.tostring(root, encoding="unicode"))
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n'
