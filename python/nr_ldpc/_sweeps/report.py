"""The figures that follow from a sweep's counts, in the form of its JSON file."""

from dataclasses import asdict
from typing import Any

import numpy as np

from .._error_statistics.crossing import snr_at
from .._error_statistics.intervals import CONFIDENCE, ber_interval, rate_interval
from .counts import Counts, Tally
from .trials import WORK_UNITS

FORMAT = "nr-ldpc-sweep"
FORMAT_VERSION = 1
Report = dict[str, Any]


def _point(snr_db: float, tally: Tally, k: int) -> dict[str, Any]:
    bler_low, bler_high = rate_interval(tally.block_errors, tally.frames)
    ber_low, ber_high = ber_interval(tally.frames, k, tally.bit_errors, tally.squared_bit_errors)
    return {
        "snr_db": snr_db,
        "bler": tally.block_errors / tally.frames,
        "bler_low": bler_low,
        "bler_high": bler_high,
        "ber": tally.bit_errors / (tally.frames * k),
        "ber_low": ber_low,
        "ber_high": ber_high,
        "mean_iterations": tally.total_iterations / tally.frames,
        "mean_work": tally.total_work_millionths / WORK_UNITS / tally.frames,
    } | asdict(tally)


def _at_target(points: list[dict[str, Any]], target: float) -> dict[str, Any] | None:
    snrs, errors, frames, work = (
        [point[key] for point in points]
        for key in ("snr_db", "block_errors", "frames", "mean_work")
    )
    crossing = snr_at(target, snrs, errors, frames)
    if crossing is None:
        return None
    return {
        "snr_db": crossing.snr_db,
        "snr_db_low": crossing.low,
        "snr_db_high": crossing.high,
        "mean_work": float(np.interp(crossing.snr_db, snrs, work)),
    }


def report_of(counts: Counts) -> Report:
    plan = counts.plan
    curves = []
    for index, curve in enumerate(plan.curves):
        points = [
            _point(snr, row[index], plan.channel.code.k)
            for snr, row in zip(plan.snrs, counts.rows, strict=True)
            if row[index].frames
        ]
        at_target = _at_target(points, plan.target_bler)
        curves.append({"label": curve.label, "at_target": at_target, "points": points})
    return {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "nr_ldpc_versions": counts.releases,
        "title": plan.title,
        "complete": counts.is_complete(),
        "confidence": CONFIDENCE,
        "target_bler": plan.target_bler,
        "settings_id": plan.settings_id(),
        "settings": plan.settings(),
        "curves": curves,
    }
