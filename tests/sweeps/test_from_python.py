"""nr_ldpc.sweep, its results, and the curves of others in its plots."""

import csv
from pathlib import Path

import numpy as np
import pytest
from commands import nr_ldpc as command
from commands import report
from gnuradio import nr_ldpc
from gnuradio.nr_ldpc._sweeps import session
from matplotlib.figure import Figure

CODE = nr_ldpc.Code(64, 192)
SMALL = {"code": CODE, "ebn0_db": np.arange(1.0, 3), "errors": 15}
HARQ = {"mcs": 5, "n_prb": 1}


def test_it_gives_what_the_command_prints_and_writes_nothing():
    rule = nr_ldpc.MinSum(0.75)
    results = nr_ldpc.sweep(**SMALL, decoders=("lbp", "tuned"), defaults={"arithmetic": rule})
    assert not list(Path().iterdir())
    flags = [
        "sweep",
        "--k",
        "64",
        "--n",
        "192",
        "--ebn0",
        "1",
        "2",
        "--errors",
        "15",
        "--schedule",
        "lbp",
        "tuned",
    ]
    flags += "--arithmetic", rule
    assert results.as_dict() == report(*flags)
    assert str(results).split() == command(*flags).output.split()
    assert results["tuned"]["snr_db"].tolist() == [1, 2] and "tuned" in results._repr_html_()


def test_its_arguments_replace_the_keys_of_a_file():
    Path("s.yml").write_text("code: {k: 64, n: 192}\nebn0_db: 1\ndefaults: {iterations: 3}")
    found = nr_ldpc.sweep("s.yml", esn0_db=-3, errors=2, defaults={"gamma": 0.2}).as_dict()
    [decoder] = found["settings"]["decoders"]
    assert (decoder["iterations"], decoder["gamma"], found["settings"]["snr_db"]) == (3, 0.2, [-3])
    with pytest.raises(ValueError, match="did you mean ebn0_db"):
        nr_ldpc.sweep(code=CODE, ebno_db=1)


def test_it_shows_progress_and_resumes_with_the_same_function_alone(capsys, monkeypatch):
    def mine(priorities, updates, step, **_):
        return np.argmin(priorities + data["gamma"] * updates)

    def interrupt(line, text):
        shown.append(text)
        if len(shown) == 2:
            raise KeyboardInterrupt

    data, shown = {"gamma": 0.35}, []
    settings = SMALL | {"decoders": [mine], "workers": 1}
    whole = nr_ldpc.sweep(**settings, progress=False).as_dict()
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(session.LiveLine, "show", interrupt)
    with pytest.raises(KeyboardInterrupt):
        nr_ldpc.sweep(**settings, results="r.json")
    assert nr_ldpc.sweep(**settings, results="r.json").as_dict() == whole
    assert "resuming from r.json" in capsys.readouterr().err and "point 1 of 2" in shown[0]
    data["gamma"] = 0.3
    with pytest.raises(ValueError, match="mine has been edited since, or its data"):
        nr_ldpc.sweep(**settings, results="r.json")


def test_lost_frames_fail_again_with_the_counted_bit_errors():
    results = nr_ldpc.sweep(**SMALL, defaults={"positive_bit": 0})
    lost = results.lost_frames("dyn-pebp", 2)
    wrong = nr_ldpc.Decoder(CODE, positive_bit=0)._quiet().decode(lost.llr).bits != lost.bits
    assert wrong.any(axis=1).tolist() == [True] * 15 and wrong.sum() == results[0]["bit_errors"][1]
    with pytest.raises(ValueError, match="point=2.5"):
        results.lost_frames(0, 2.5)


def test_the_bler_after_each_transmission_is_that_of_a_sweep_which_ends_there():
    curves = [{"transport": {"transmissions": count}, "label": count} for count in (1, 2, 3)]
    settings = {"transport": HARQ, "esn0_db": [-6, -3, 0], "frames": 150, "errors": 150}
    results = nr_ldpc.sweep(**settings, decoders=curves, target_bler=0.5, output={"csv": "r.csv"})
    each = np.transpose([results[label]["bler"] for label in results])
    assert np.array_equal(results["3"]["bler_after"], each) and len(set(each[1])) == 3
    first, _, last = results.as_dict()["curves"]
    assert last["at_target_after"][0]["snr_db"] == first["at_target"]["snr_db"]
    assert "after transmission 1" in results.table()
    with open("r.csv") as file:
        assert float(list(csv.DictReader(file))[-1]["bler_after_1"]) == each[-1, 0]
    lost = results.lost_frames("2", -6)
    decoder = nr_ldpc.TransportDecoder(nr_ldpc.TransportBlock.from_mcs(**HARQ, n_re=144))
    buffer = nr_ldpc.HarqBuffer()
    assert not any(
        decoder.decode(llr, rv, buffer).ok for llr, rv in zip(lost.llr[0], (0, 2), strict=True)
    )


@pytest.fixture(scope="module")
def results():
    return nr_ldpc.sweep(**SMALL)


@pytest.mark.parametrize(
    "text",
    [
        "1.5, 0.1\n2, 2e-2\n",
        "2;0,02\r\n1,5;0,1\r\n",
        "\ufeff# from figure 3\nEb/N0 (dB)\tBER\tFER\n1.5\t0.01\t0.1\n2\t\t0.02\n\n",
        'x,Curve1\n"1,5","0,1"\n2,0.02\n,\n',
        "1.5   1.0E-01\n2.0   2.0E-02",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_papers_curve_joins_the_users_axes(results, text, encoding):
    Path("paper.csv").write_bytes(text.encode(encoding))
    axes = Figure().subplots()
    axes.plot([1], [0.5], label="mine")
    assert results.plot(axes, references="paper.csv") is axes and axes.get_yscale() == "log"
    assert [line.get_label() for line in axes.lines] == ["mine", "dyn-pebp", "paper"]
    assert np.array_equal(axes.lines[1].get_ydata(), results[0]["bler"])
    assert axes.lines[2].get_xydata().tolist() == [[1.5, 0.1], [2, 0.02]]


def test_the_csv_of_another_sweep_is_a_reference_too(results):
    nr_ldpc.sweep(**SMALL, decoders=["lbp", "tuned"], output={"csv": "other.csv"})
    outputs = {"references": {"file": "other.csv", "label": "then"}, "plot": "p.svg"}
    nr_ldpc.sweep(**SMALL, output=outputs)
    assert "then, tuned" in Path("p.svg").read_text()
    with pytest.raises(ValueError, match="has its points as ebn0_db"):
        nr_ldpc.sweep(code=CODE, esn0_db=1, output=outputs)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "holds no points"),
        ("1,0.1\n2,#N/A", "line 2: '#N/A' is not an error rate"),
        ("1,-2", "line 1: '-2' is not an error rate"),
        ("1,5,0,1", "needs a line of headings"),
        ("snr,a,b\n1,0.1,0.2", "no column that is headed bler"),
    ],
)
def test_a_bad_curve_is_named(results, text, message):
    Path("paper.csv").write_text(text)
    with pytest.raises(ValueError, match=message):
        results.plot(Figure().subplots(), references=["paper.csv"])
