"""sweep, link and check with Rayleigh fading."""

import numpy as np
import pytest
from commands import nr_ldpc, refusal, report
from scipy import stats

CODE = ["--k", "64", "--n", "128", "--modulation", "QPSK", "--llr-scale", "1"]
FRAMES = 4000


def swept(folder, *flags):
    limits = "--frames", FRAMES, "--errors", FRAMES, "--results", folder / "results.json"
    return report("sweep", *CODE, *limits, *flags)["curves"][0]["points"]


def linked(*flags):
    return report("link", *CODE, "--frames", FRAMES, *flags)["points"]


def test_block_fading_averages_the_curve_of_gaussian_noise_over_the_fades(tmp_path):
    curve = swept(tmp_path / "awgn", "--esn0", -4, 7, "--step", 0.5)
    fades_db = 10 * np.log10(stats.expon.ppf(np.linspace(0, 1, 10_001)[1:-1]))
    snrs, rates = ([point[key] for point in curve] for key in ("snr_db", "bler"))
    theory = np.interp(10 + fades_db, snrs, rates).mean()
    flags = "--fading", "block", "--esn0", 10
    for (point,) in (swept(tmp_path, *flags), linked(*flags)):
        assert stats.binomtest(point["block_errors"], FRAMES, theory).pvalue > 1e-4


def test_the_three_commands_agree_on_fading_by_symbol(tmp_path):
    flags = "--fading", "symbol", "--esn0", 5
    (sweep,), (link,), (clear,) = swept(tmp_path, *flags), linked(*flags), linked("--esn0", 5)
    table = [[point["block_errors"], FRAMES - point["block_errors"]] for point in (sweep, link)]
    assert stats.fisher_exact(table)[1] > 1e-4
    assert link["bler"] > 10 * clear["bler"]
    scenario = tmp_path / "scenario.yml"
    for fading, status in (("Symbol", 0), ("none", 1), ("block", 1)):
        scenario.write_text(f"""
            defaults: {{code: {{k: 64, n: 128}}, modulation: QPSK, decoder: {{llr_scale: 1}}}}
            cases:
              - {{name: faded, fading: {fading}, esn0_db: 5, frames: {FRAMES},
                 bler: {{min: {sweep["bler_low"]}, max: {sweep["bler_high"]}}}}}
        """)
        assert nr_ldpc("check", scenario).status == status


@pytest.mark.parametrize("fading", ["symbol", "block"])
def test_link_finds_the_waterfall_by_itself(fading):
    rates = [point["bler"] for point in linked("--fading", fading)]
    assert rates[0] > 0.2 and rates[-1] < rates[0] / 5


def test_an_unknown_fading_is_named_with_its_line(tmp_path):
    path = tmp_path / "sweep.yml"
    path.write_text("code: {k: 64, n: 128}\nebn0_db: 1\nfading: rayleigh\n")
    assert (
        "line 3: fading='rayleigh' is not allowed: it must be one of none, symbol, block"
        in refusal("sweep", path)
    )
