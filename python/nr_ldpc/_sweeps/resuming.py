"""Takes saved counts over into a sweep that is the same as theirs, or that extends it."""

from typing import Any

from .counts import SUMS, Counts, Tally
from .lost_frames import LostFrames
from .plan import LIMIT_KEYS, Plan

Settings = dict[str, Any]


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
        elif key == "schedule_sha256" and there != here and saved["schedule"] == wanted["schedule"]:
            found.append(f"the function {saved['schedule']} has been edited since")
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


def _tally(point: dict[str, Any], lost: str, limits: Settings) -> Tally:
    sums = {name: ({"retransmissions": 0} | point)[name] for name in SUMS}
    tally = Tally(**sums, lost=LostFrames.from_text(lost))
    if not (
        all(isinstance(value, int) and value >= 0 for value in sums.values())
        and len(tally.lost) <= tally.block_errors <= min(tally.frames, limits["errors"])
        and tally.lost.numbers.max(initial=-1) < tally.frames <= limits["frames"]
    ):
        raise ValueError("impossible counts")
    return tally


def restored(saved: dict[str, Any], plan: Plan) -> Counts:
    """Raises OtherSettings, or for a damaged file a ValueError, LookupError or the like."""
    counts, settings = Counts(plan), saved["settings"]
    counts.releases = [str(release) for release in saved["nr_ldpc_versions"]]
    counts.set_aside = list(saved.get("set_aside", []))
    pairs = list(zip(saved["curves"], settings["decoders"], strict=True))

    def places_of(pairs: list[Any]) -> list[int]:
        counted = settings | {"decoders": [own for _, own in pairs]}
        return _places(counted, plan.settings(), [curve["label"] for curve, _ in pairs])

    try:
        places = places_of(pairs)
    except OtherSettings:
        # A function that failed has to be mended or dropped, and must not hold up the others.
        failed = [{"decoder": own} | curve for curve, own in pairs if "error" in curve]
        pairs = [(curve, own) for curve, own in pairs if "error" not in curve]
        places = places_of(pairs)
        counts.set_aside += [curve for curve in failed if curve["points"]]
    for place, (curve, limits) in zip(places, pairs, strict=True):
        for point in curve["points"] + curve.get("spare_points", []):
            row = plan.snrs.index(point["snr_db"])
            lost = curve.get("lost_frames", {}).get(str(plan.snrs[row]), "")
            counts.rows[row][place] = _tally(point, lost, limits)
    return counts
