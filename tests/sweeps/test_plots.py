"""Plots that go into a paper as they are."""

import re
from pathlib import Path
from xml.etree import ElementTree

import pytest
from commands import refusal, report
from gnuradio.nr_ldpc._sweeps.plan import MAX_CURVES
from gnuradio.nr_ldpc._sweeps.plot import curve_style

SWEEP = """
title: Remarkable
code: {k: 64, n: 128}
ebn0_db: [1, 2]
errors: 5
decoders: [{label: 'Dyn-PEBP, $\\gamma = 0.35$'}, lbp]
"""


def plotted(*flags):
    Path("s.yml").write_text(SWEEP)
    report("sweep", "s.yml", *flags)


@pytest.mark.parametrize(
    ("size", "points"),
    [("IEEE-column", [252]), ("8.8 x 6 cm", [88 / 25.4 * 72, 60 / 25.4 * 72]), ("7x2", [504, 144])],
)
def test_a_pdf_has_its_size_and_no_type_3_font(size, points):
    plotted("--plot", "p.pdf", "--size", size)
    content = Path("p.pdf").read_bytes()
    box = re.search(rb"/MediaBox \[ 0 0 ([\d.]+) ([\d.]+) \]", content).groups()
    assert [float(side) for side in box][: len(points)] == pytest.approx(points)
    assert b"/Type3" not in content and b"/FontFile2" in content


def test_mathtext_is_set_and_the_title_can_go():
    plotted("--plot", "titled.svg", "screen.pdf")
    plotted("--plot", "bare.svg", "--no-show-title")
    titled, bare = (
        "".join(ElementTree.parse(name).getroot().itertext()) for name in ("titled.svg", "bare.svg")
    )
    assert "Remarkable" in titled and "Remarkable" not in bare
    assert "γ" in bare and "gamma" not in bare
    assert b"/Type3" not in Path("screen.pdf").read_bytes()


def test_all_curves_differ_without_colour():
    styles = [curve_style(index) for index in range(MAX_CURVES)]
    assert len({(style["marker"], style["linestyle"]) for style in styles}) == MAX_CURVES


@pytest.mark.parametrize("size", ["column", "3,5", "88", "0x0", "3x4x5"])
def test_a_bad_size_is_refused(size):
    assert "ieee-column, ieee-page, a width" in refusal("sweep", "--size", size)
