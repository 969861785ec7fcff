"""nr-ldpc info, and the matrix that it exports."""

import json

import numpy as np
import pytest
from commands import refusal, report
from gnuradio import fec, nr_ldpc
from gnuradio.nr_ldpc._cli import main
from gnuradio.nr_ldpc._codes.lifted_matrix import parity_check_matrix
from known_answers import assert_answer, cases, message


def info(capsys, flags):
    assert main(["info", "--json", *flags.split()]) == 0
    return json.loads(capsys.readouterr().out)


def test_the_papers_code(capsys):
    code = info(capsys, "")["code"]
    assert (code["k"], code["n"], code["lifting_size"], code["filler_bits"]) == (2112, 6144, 96, 0)
    assert code["layers"] == list(range(44))
    assert (code["matrix_rows"], code["matrix_columns"]) == (44 * 96, 66 * 96)


def test_known_allocations(capsys):
    for case in cases("tbs")[::12]:
        flags = "--n-prb {n_prb} --n-re {n_re} --mcs-table {table} --mcs {index} --layers {layers}"
        report = info(capsys, flags.format(**case))
        tb = report["transport_block"]
        assert (tb["a"], report["code"]["qm"]) == (case["tbs"], case["Qm"])
        assert sum(tb["code_block_lengths"]) == tb["g"]


def test_transform_precoding(capsys):
    for flags, qm in (("", 2), ("--pi2-bpsk", 1)):
        found = info(capsys, f"--mcs-table 6 --mcs 0 --n-prb 4 {flags}")
        assert (found["code"]["qm"], found["transport_block"]["target_rate"]) == (
            qm,
            60 / qm / 1024,
        )


def test_known_transport_blocks(capsys):
    for case in cases("transport_block")[::16]:
        flags = "--a {A} --rate {rate} --g {G} --qm {Qm} --layers {layers} --rv {rv}"
        report = info(capsys, flags.format(**case))
        found = [report["code"][key] for key in ("base_graph", "lifting_size", "k", "rv")]
        assert found == [case[key] for key in ("bg", "Z", "K_prime", "rv")]
        assert report["transport_block"]["code_blocks"] == case["C"]


def test_the_table(capsys):
    assert main(["info", "--a", "20496", "--rate", "0.5", "--g", "41474", "--rv", "2"]) == 0
    text = capsys.readouterr().out
    assert "1 of 13824, 2 of 13825" in text and "rows 0 to 3, 13 to 45" in text


@pytest.mark.parametrize(
    ("flags", "text"),
    [
        ("--mcs 5", "--mcs and --n-prb go together"),
        ("--a 100", "--a and --rate go together"),
        ("--mcs 5 --n-prb 4 --k 100", "--k is not allowed with --mcs and --n-prb"),
        ("--mcs 29 --n-prb 4", "mcs=29"),
        ("--k 9000 --n 20000", "transport block"),
        ("--alist .", "cannot write .: it is a folder"),
    ],
)
def test_bad_flags(capsys, flags, text):
    assert main(["info", *flags.split()]) == 2
    assert text in capsys.readouterr().err


def test_known_codewords_satisfy_the_matrix():
    for case in cases("codeword"):
        z, bits = case["Z"], message(case, case["K"])
        code = nr_ldpc.Code(case["K"], (66, 50)[case["bg"] - 1] * z, case["bg"], lifting_size=z)
        coded = nr_ldpc.Encoder(code).encode(bits)
        assert_answer(case, coded)
        matrix = parity_check_matrix(code)
        assert matrix.nnz == (316, 197)[case["bg"] - 1] * z
        assert not np.any(matrix @ np.concatenate([bits[: 2 * z], coded]) % 2), case["id"]


def test_gnu_radio_reads_the_alist(capsys, tmp_path):
    path = tmp_path / "h.alist"
    info(capsys, f"--k 88 --n 200 --base-graph 1 --alist {path}")
    expected = parity_check_matrix(nr_ldpc.Code(88, 200, 1)).toarray()
    lines = [[int(word) for word in line.split()] for line in path.read_text().splitlines()]
    rows, columns = expected.shape
    assert lines[0] == [columns, rows] and lines[1] == [max(lines[2]), max(lines[3])]
    assert lines[2:4] == [expected.sum(axis).tolist() for axis in (0, 1)]
    for listed, entries in zip(lines[4:], [*expected.T, *expected], strict=True):
        assert [index - 1 for index in listed if index] == np.flatnonzero(entries).tolist()
    stock = fec.ldpc_decoder.make(str(path))
    assert (stock.get_input_size(), stock.get_output_size()) == (columns, columns - rows)


def test_scaling_the_limited_buffer_and_padding():
    scaled = report("info", "--mcs", 5, "--n-prb", 16, "--n-re", 108, "--tb-scaling", 0.5)
    assert (scaled["transport_block"]["a"], scaled["transport_block"]["g"]) == (640, 3456)
    largest = [
        "--mcs",
        "27",
        "--mcs-table",
        "2",
        "--n-prb",
        "273",
        "--n-re",
        "156",
        "--layers",
        "4",
    ]
    limited = report("info", *largest, "--max-prb", 273, "--max-qm", 8)
    assert limited["code"]["buffer_length"] == 12611
    assert "needs --max-prb" in refusal("info", *largest, "--max-qm", 8)
    assert report("info", "--a", 20497, "--rate", 0.5)["transport_block"]["padding_bits"] == 2
