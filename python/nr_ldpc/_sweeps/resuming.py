"""Takes saved counts over into a sweep that is the same as theirs, or that extends it."""

from functools import cache
from typing import Any

import numpy as np

from .._own_functions.given import GivenFunction
from .._own_functions.identity import decimals_in, essence
from .counts import SUMS, Counts, Tally
from .links import sizes, transmissions
from .lost_frames import LostFrames
from .plan import LIMIT_KEYS, Curve, Plan
from .trials import CurveError, Request, run_trials

Settings = dict[str, Any]
RELEASED_DIGEST = "schedule_sha256"
"""Up to release 1.2.0 this told a function by its source. Its frames are now decoded again."""
# Of each point: so many first frames, and so many of the later ones that were lost.
_REPLAYED_FRAMES, _REPLAYED_LOSSES = 200, 10
_MOST_REPLAYED_LLRS = 10**8
"""Of a curve whose function has other data. That takes some seconds, or minutes in Python."""


class OtherSettings(Exception):
    """The saved counts are sound, but are not the start of this sweep's."""


def curve_settings(settings: Settings) -> list[Settings]:
    """Each curve's settings, with those that all of them share."""
    shared = {key: value for key, value in settings.items() if key not in ("snr_db", "decoders")}
    return [shared | decoder for decoder in settings["decoders"]]


def _identities(settings: Settings) -> list[Settings]:
    curves = curve_settings(settings)
    # One decoder's CRC changes the messages of all code blocks.
    crc = next((curve["crc"] for curve in curves if curve["crc"]), None)
    return [
        curve | {"the CRC of the messages": crc if "code" in curve else None} for curve in curves
    ]


def _edited(function: Any) -> str:
    return f"the function {function} has been edited since, or its data has"


def _differences(saved: Settings, wanted: Settings) -> list[str]:
    """All that keeps the saved curve from being the start of the wanted one."""
    found = []
    for key in wanted | saved:
        there, here = saved.get(key), wanted.get(key)
        if isinstance(there, dict) and isinstance(here, dict):
            found += [f"{key}: {difference}" for difference in _differences(there, here)]
        elif key in LIMIT_KEYS:
            if saved[key] < wanted[key] if key == "min_bler" else saved[key] > wanted[key]:
                found.append(f"{key} is {there!r} there and {here!r} here, which asks for less")
        elif RELEASED_DIGEST in saved and key in (RELEASED_DIGEST, "schedule_fingerprint"):
            continue
        elif key.endswith("_fingerprint") and there != here:
            if saved.get(name := key.removesuffix("_fingerprint")) == wanted.get(name):
                found.append(_edited(wanted[name]))
        elif there != here:
            found.append(f"{key} is {there!r} there and {here!r} here")
    return found


def _places(saved: Settings, wanted: Settings, labels: list[str]) -> list[int]:
    """For each saved curve, the wanted one that goes on from it."""
    if saved == wanted:
        return list(range(len(labels)))
    from scipy.optimize import linear_sum_assignment

    for snr in saved["snr_db"]:
        if snr not in wanted["snr_db"]:
            raise OtherSettings(f"snr_db has the point {snr:g} there, and not here")
    if len(labels) > len(wanted["decoders"]):
        raise OtherSettings(f"{len(labels)} decoders there and {len(wanted['decoders'])} here")
    if not labels:
        return []
    curves = _identities(wanted)
    differences = [[_differences(old, new) for new in curves] for old in _identities(saved)]
    # Any curve that fits is cheaper than one misfit, and the misfit that is named is the nearest.
    costs = [[1000 * bool(found) + len(found) for found in row] for row in differences]
    places = linear_sum_assignment(costs)[1].tolist()
    for label, row, place in zip(labels, differences, places, strict=True):
        if row[place]:
            raise OtherSettings(f"for {label!r}, {row[place][0]}")
    return places


def _tally(point: dict[str, Any], lost: str, limits: Settings, curve: Curve) -> Tally:
    sums = {name: ({"retransmissions": 0} | point)[name] for name in SUMS}
    after, harq_frames = tuple(point.get("block_errors_after", ())), point.get("harq_frames", 0)
    tally = Tally(
        **sums, lost=LostFrames.from_text(lost), errors_after=after, harq_frames=harq_frames
    )
    if not (
        all(
            isinstance(value, int) and value >= 0 for value in [*sums.values(), *after, harq_frames]
        )
        and len(tally.lost) <= tally.block_errors <= min(tally.frames, limits["errors"])
        and tally.lost.numbers.max(initial=-1) < tally.frames <= limits["frames"]
        and max(after, default=0) <= harq_frames <= tally.frames
        and len(after) == transmissions(curve.channel) * (harq_frames > 0)
    ):
        raise ValueError("impossible counts")
    return tally


def _decodes_as_saved(curve: Curve, snr_db: float, tally: Tally, most_frames: int) -> bool:
    def rows(first: int, frames: int) -> Any:
        request = Request(curve.channel, curve.options, frames, errors=frames + 1)
        return np.concatenate(run_trials(snr_db, first, {0: request})[0].batches)

    lost, count = tally.lost.numbers, min(tally.known_frames(), most_frames)
    first = rows(0, count) if count else np.zeros((0, 6), np.int64)
    return (
        np.array_equal(np.flatnonzero(first[:, 0]), lost[lost < count])
        and (
            count < tally.frames
            or (first[:, 1].sum(), first[:, 3].sum()) == (tally.bit_errors, tally.total_iterations)
        )
        and all(rows(int(frame), 1)[0, 0] for frame in lost[lost >= count][:_REPLAYED_LOSSES])
    )


def _is_unedited(own: GivenFunction, source: str, data: str | None, replay: Any) -> bool:
    """For a function whose fingerprint is the saved one. Without `data`, none was saved."""
    if data is None:
        source = essence(source, own.name.rpartition(":")[2])
    elif data != own.data:  # which may matter in rare frames alone
        return bool(own.probe) and replay(is_whole=True)
    if source == own.essence and not (data is None and own.probe):
        return True
    return bool(own.probe) and decimals_in(source) == decimals_in(own.essence) and replay()


def _take_over(counts: Counts, place: int, saved: dict[str, Any], settings: Settings) -> None:
    curve, snrs, tallies = counts.plan.curves[place], counts.plan.snrs, {}
    for point in saved["points"] + saved.get("spare_points", []):
        row = snrs.index(point["snr_db"])
        lost = saved.get("lost_frames", {}).get(str(snrs[row]), "")
        counts.rows[row][place] = tallies[snrs[row]] = _tally(point, lost, settings, curve)

    @cache
    def replay(is_whole: bool = False) -> bool:
        frames = sum(tally.frames for tally in tallies.values())
        if is_whole and frames * sizes(curve.channel)[1] > _MOST_REPLAYED_LLRS:
            return False
        most = frames if is_whole else _REPLAYED_FRAMES
        try:
            return all(_decodes_as_saved(curve, *point, most) for point in tallies.items())
        except CurveError:
            return False

    for key, own in curve.functions.items():
        data = None if RELEASED_DIGEST in settings else saved[f"{key}_data"]
        if not _is_unedited(own, saved[f"{key}_source"], data, replay):
            raise OtherSettings(f"for {saved['label']!r}, {_edited(own)}")


def _restored(saved: dict[str, Any], pairs: list[Any], plan: Plan) -> Counts:
    counts = Counts(plan)
    counts.releases = [str(release) for release in saved["nr_ldpc_versions"]]
    counts.set_aside = list(saved.get("set_aside", []))
    counted = saved["settings"] | {"decoders": [own for _, own in pairs]}
    places = _places(counted, plan.settings(), [curve["label"] for curve, _ in pairs])
    for place, (curve, settings) in zip(places, pairs, strict=True):
        _take_over(counts, place, curve, settings)
    return counts


def restored(saved: dict[str, Any], plan: Plan) -> Counts:
    """Raises OtherSettings, or for a damaged file a ValueError, LookupError or the like."""
    pairs = list(zip(saved["curves"], saved["settings"]["decoders"], strict=True))
    try:
        return _restored(saved, pairs, plan)
    except OtherSettings:
        # A function that failed has to be mended or dropped, and must not hold up the others.
        if not (failed := [{"decoder": own} | curve for curve, own in pairs if "error" in curve]):
            raise
    counts = _restored(saved, [pair for pair in pairs if "error" not in pair[0]], plan)
    counts.set_aside += [curve for curve in failed if curve["points"]]
    return counts
