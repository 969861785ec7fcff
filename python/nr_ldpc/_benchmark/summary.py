"""Which rival each of our named settings is compared with, and how it fares over the grid."""

import statistics
from typing import Any

Figures = dict[str, Any]

ALLOWED_BLER = 2e-3
"""A decoder that loses more frames than this does not compete on speed."""
SETTINGS = ("default", "adaptive")


def _rivals(rows: list[Figures]) -> list[Figures]:
    """The peers, or without any GNU Radio's stock decoder."""
    peers = [row for row in rows if row["role"] == "peer"]
    return peers or [row for row in rows if row["role"] == "stock"]


def _beside(row: Figures, rival: Figures | None) -> Figures:
    compared = row["ratios"][rival["name"]] if rival else {"ratio": None, "counts": True}
    return {key: row[key] for key in ("name", "role", "mbps", "bler")} | compared


def of_decoding(rows: list[Figures], is_waterfall: bool) -> Figures:
    """Our settings from int8, beside the fastest rival that decodes well enough.

    In the waterfall, or if none does, the rival is the one with the fewest errors.
    """
    rivals = _rivals(rows)
    good = [row for row in rivals if row["bler"] <= ALLOWED_BLER and not is_waterfall]
    fewest_errors = min(rivals, key=lambda row: (row["bler"], -row["mbps"]), default=None)
    rival = max(good, key=lambda row: row["mbps"], default=fewest_errors)
    ours = {row["role"]: row for row in rows if row["input"] == "int8"}
    # Readers of the JSON may look for best_fixed, but no schedule is picked after the fact.
    return {"fastest_rival": rival and rival["name"], "best_fixed": None} | {
        role: _beside(ours[role], rival) for role in SETTINGS
    }


def of_encoding(rows: list[Figures]) -> Figures:
    """Both forms of our encoder, beside the fastest peer whose codewords are right."""
    right = [row for row in _rivals(rows) if not row["block_errors"]]
    rival = max(right, key=lambda row: row["mbps"], default=None)
    return {"fastest_rival": rival and rival["name"]} | {
        row["input"]: _beside(row, rival) for row in rows if row["role"] == "default"
    }


def over_the_grid(cases: list[Figures]) -> Figures:
    """For each setting, its ratios to the peers at the points where speed decides."""
    found = [case["decoding"] for case in cases if "decoding" in case and not case["is_waterfall"]]
    found = [one for one in found if any(row["role"] == "peer" for row in one["rows"])]
    ratios = {role: [one[role]["ratio"] for one in found] for role in SETTINGS if found}
    return {
        role: {
            "points": len(values),
            "geometric_mean": statistics.geometric_mean(values),
            "least": min(values),
            "counts": all(one[role]["counts"] for one in found),
        }
        for role, values in ratios.items()
    }
