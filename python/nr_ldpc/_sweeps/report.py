"""The figures that follow from a sweep's counts, in the form of its JSON file."""

from typing import Any

import numpy as np

from .._arrays.channel import probability_at
from .._error_statistics.crossing import snr_at
from .._error_statistics.gain import Measured, gain_at
from .._error_statistics.intervals import CONFIDENCE, ber_interval, rate_interval
from .counts import Counts, Tally
from .links import Link, peak_throughput, sizes
from .plan import settings_id
from .transport_channel import TransportChannel
from .trials import WORK_UNITS

FORMAT = "nr-ldpc-sweep"
FORMAT_VERSION = 3
Report = dict[str, Any]
Tallies = dict[float, Tally]


def format_version(settings: dict[str, Any]) -> int:
    """The lowest that can hold a sweep.

    Version 1 has one 5G code block for all its curves. Version 3 has fingerprints of functions,
    a MinSum, or a channel.
    """
    for curve in settings, *settings["decoders"]:
        is_min_sum = curve.get("arithmetic", "").startswith("MinSum(")
        if is_min_sum or any(key == "channel" or key.endswith("_fingerprint") for key in curve):
            return FORMAT_VERSION
    return 1 if "base_graph" in settings.get("code", ()) else 2


def _point(snr_db: float, tally: Tally, channel: Link) -> dict[str, Any]:
    k, _ = sizes(channel)
    bler_low, bler_high = rate_interval(tally.block_errors, tally.frames)
    ber_low, ber_high = ber_interval(tally.frames, k, tally.bit_errors, tally.squared_bit_errors)
    point: dict[str, Any] = {
        "snr_db": snr_db,
        **({"probability": probability_at(snr_db)} if channel.axis == "probability" else {}),
        "bler": tally.block_errors / tally.frames,
        "bler_low": bler_low,
        "bler_high": bler_high,
        "ber": tally.bit_errors / (tally.frames * k),
        "ber_low": ber_low,
        "ber_high": ber_high,
        "mean_iterations": tally.total_iterations / tally.frames,
        "mean_work": tally.total_work_millionths / WORK_UNITS / tally.frames,
    } | tally.sums()
    if not isinstance(channel, TransportChannel):
        del point["retransmissions"]
        return point
    if tally.harq_frames:
        point["bler_after"] = [errors / tally.harq_frames for errors in tally.errors_after]
        point |= {"block_errors_after": list(tally.errors_after), "harq_frames": tally.harq_frames}
    transmissions = tally.frames + tally.retransmissions
    return point | {
        "mean_transmissions": transmissions / tally.frames,
        "throughput": peak_throughput(channel)
        * (tally.frames - tally.block_errors)
        / transmissions,
    }


def _measured(tallies: Tallies) -> Measured:
    counted = tallies.values()
    return Measured(list(tallies), [t.block_errors for t in counted], [t.frames for t in counted])


def _at_target(tallies: Tallies, target: float) -> dict[str, Any] | None:
    crossing = snr_at(target, *_measured(tallies))
    if crossing is None:
        return None
    work = [t.total_work_millionths / WORK_UNITS / t.frames for t in tallies.values()]
    return {
        "snr_db": crossing.snr_db,
        "snr_db_low": crossing.low,
        "snr_db_high": crossing.high,
        "mean_work": float(np.interp(crossing.snr_db, list(tallies), work)),
    }


def _at_target_after(tallies: Tallies, target: float) -> list[dict[str, Any] | None]:
    """With HARQ: the SNR at which so few blocks have not arrived, after each transmission."""
    known = {snr: tally for snr, tally in tallies.items() if tally.harq_frames}
    frames = [tally.harq_frames for tally in known.values()]
    columns = zip(*(tally.errors_after for tally in known.values()), strict=True)
    crossings = [snr_at(target, list(known), errors, frames) for errors in columns]
    return [
        {"snr_db": one.snr_db, "snr_db_low": one.low, "snr_db_high": one.high} if one else None
        for one in crossings
    ]


def _against(tallies: Tallies, baseline: Tallies, target: float) -> dict[str, Any]:
    pairs = {snr: tallies[snr].paired_with(baseline[snr]) for snr in tallies if snr in baseline}
    gain = gain_at(target, _measured(tallies), _measured(baseline), pairs)
    return {
        "gain_db": gain.db if gain else None,
        "gain_db_low": gain.low if gain else None,
        "gain_db_high": gain.high if gain else None,
        "significant": gain.is_significant() if gain else None,
        "pairs": [
            {"snr_db": snr, **pair._asdict(), "p_value": pair.p_value()}
            for snr, pair in pairs.items()
        ],
    }


def _tallies(counts: Counts, curve: int, points: slice) -> Tallies:
    rows = zip(counts.plan.snrs[points], counts.rows[points], strict=True)
    return {snr: row[curve] for snr, row in rows if row[curve].frames}


def _curve(counts: Counts, index: int) -> dict[str, Any]:
    plan, curve, end = counts.plan, counts.plan.curves[index], counts.end(index)
    tallies, spare = _tallies(counts, index, slice(end)), _tallies(counts, index, slice(end, None))
    figures: dict[str, Any] = {
        "label": curve.label,
        "at_target": _at_target(tallies, plan.target_bler),
    }
    if plan.baseline is not None and plan.baseline != index:
        baseline = _tallies(counts, plan.baseline, slice(counts.end(plan.baseline)))
        figures["against_baseline"] = _against(tallies, baseline, plan.target_bler)
    if figures["at_target"] and curve.channel.axis == "probability":
        figures["at_target"]["probability"] = probability_at(figures["at_target"]["snr_db"])
    if after := _at_target_after(tallies, plan.target_bler):
        figures["at_target_after"] = after
    for key, own in curve.functions.items():
        figures |= {f"{key}_source": own.essence, f"{key}_data": own.data}
    if index in counts.errors:
        figures["error"] = counts.errors[index]
    figures["peak_throughput"] = peak_throughput(curve.channel)
    figures["points"] = [_point(snr, tally, curve.channel) for snr, tally in tallies.items()]
    if spare:
        figures["spare_points"] = [_point(snr, t, curve.channel) for snr, t in spare.items()]
    figures["lost_frames"] = {str(snr): t.lost.text() for snr, t in (tallies | spare).items()}
    return figures


def report_of(counts: Counts) -> Report:
    plan, settings = counts.plan, counts.plan.settings()
    return {
        "format": FORMAT,
        "format_version": format_version(settings),
        "nr_ldpc_versions": counts.releases,
        "title": plan.title,
        "complete": counts.is_complete(),
        "confidence": CONFIDENCE,
        "target_bler": plan.target_bler,
        "baseline": None if plan.baseline is None else plan.curves[plan.baseline].label,
        "settings_id": settings_id(settings),
        "settings": settings,
        "curves": [_curve(counts, index) for index in range(len(plan.curves))],
    } | ({"set_aside": counts.set_aside} if counts.set_aside else {})
