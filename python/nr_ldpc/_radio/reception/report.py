"""What `receive` prints, from the totals that --json gives."""

from typing import Any

from ..._io.files import Output
from ..._io.terminal import new_table, print_tables
from ..units import signed_khz, with_prefix

_PRINTED_GAPS = 20


def recording_line(name: str, facts: dict[str, Any]) -> str:
    def sourced(text: str, key: str) -> str:
        source = facts[f"{key}_from"]
        return f"{text} ({source if source == 'assumed' else f'from {source}'})"

    parts = [
        sourced(facts["type"], "type"),
        sourced(with_prefix(facts["sample_rate"], "samples/s"), "sample_rate"),
        sourced(f"centre {with_prefix(facts['centre_hz'], 'Hz')}", "centre")
        if facts["centre_hz"]
        else "centre unknown",
    ]
    return f"{name}: {', '.join(parts)}"


def _print_comparison(report: dict[str, Any]) -> None:
    tables = []
    for curve in report["curves"]:
        tables.append(
            new_table(curve["label"], "Es/N0", "packets", "lost", "BLER", "95% interval", "work")
        )
        for point in curve["points"]:
            tables[-1].add_row(
                f"{point['snr_db']:g} dB",
                str(point["blocks"]),
                str(point["block_errors"]),
                f"{point['bler']:.3g}",
                f"{point['bler_low']:.2g} to {point['bler_high']:.2g}",
                f"{point['mean_work']:.2f}",
            )
    print_tables(*tables)
    if report["bursts_left_out"]:
        print(f"{report['bursts_left_out']} bursts of another kind, or too many, were left out")


def plot(report: dict[str, Any], output: Output) -> None:
    from ..._sweeps.plot import write_plots

    title = "{bursts} received packets of {packet_bytes} bytes, {modulation}, rate {rate:.3g}"
    curves = {
        "title": title.format(**report),
        "curves": report["curves"],
        "target_bler": 0.01,
        "settings": {"snr_axis": "esn0_db"},
    }
    write_plots(curves, ["bler", "work"], [output])


def print_totals(totals: dict[str, Any]) -> None:
    summary = f"packets {totals['packets']}, lost {totals['lost']}"
    if totals["snr_db"] is not None:
        summary += f", SNR {totals['snr_db']:.1f} dB"
        summary += f", offset {signed_khz(totals['carrier_offset_hz'])}"
        if totals["frequency_hz"]:
            summary += f", at {totals['frequency_hz'] / 1e6:.4f} MHz"
    print(summary)
    if totals["comparison"]:
        _print_comparison(totals["comparison"])
    if totals["complete"] and (file := totals["file"]):
        before = "" if file["written"] else ". It was there already"
        print("{path}: {bytes} bytes, and the checksum holds".format(**file) + before)
    if totals["complete"] and totals["stream"]:
        print("{path}: the whole stream, of {bytes} bytes".format(**totals["stream"]))


def _listed_gaps(whole: dict[str, Any]) -> str:
    gaps = [f"{start} to {end - 1}" for start, end in whole["gaps"][:_PRINTED_GAPS]]
    if whole["gap_count"] > _PRINTED_GAPS:
        gaps.append(f"and {whole['gap_count'] - _PRINTED_GAPS} more gaps, which --json lists")
    return ", ".join(gaps)


def _file_shortfall(file: dict[str, Any]) -> str:
    path, share = file["path"], "{bytes_received} of {bytes} bytes".format(**file)
    if not file["gaps"]:
        unwritten = "" if file["written"] else ", so it was not written"
        return f"every piece arrived, but the checksum of {path} fails{unwritten}"
    if file["written"]:
        state = f"{path} has {share}, and zeros for the missing bytes {_listed_gaps(file)}"
    else:
        state = f"only {share} have arrived, so {path} was left as it is"
    kept = file["pieces_kept_in"]
    return f"{state}. Another reception will add to the pieces in {kept}" if kept else state


def _stream_shortfall(stream: dict[str, Any]) -> str:
    state = "{path} got {bytes_received} of the stream's {bytes} bytes".format(**stream)
    state += "" if stream["ended"] else " so far, and its end was not heard"
    return f"{state}. It lacks bytes {_listed_gaps(stream)}" if stream["gaps"] else state


def shortfall(totals: dict[str, Any], name: str | None, wants_stream: bool) -> str | None:
    """Why the reception counts as failed."""
    if not name:
        return None if totals["packets"] or totals["comparison"] else "no test packet arrived"
    if file := totals["file"]:
        return None if file["complete"] else _file_shortfall(file)
    if stream := totals["stream"]:
        return None if stream["complete"] else _stream_shortfall(stream)
    if wants_stream:
        return "no stream arrived"
    return f"no piece of a file arrived, so {name} was not written"
