"""Alist files as people have them, and gr-fec's encoders in front of our decoder."""

import re

import numpy as np
import pytest
from gnuradio import blocks, fec, gr, nr_ldpc
from gnuradio.nr_ldpc._codes.lifted_matrix import write_alist
from matrices import GENERATORS, GR_FEC, random_checks

CHECKS = sorted(set(GR_FEC.iterdir()) - set(GENERATORS))
H = random_checks(12, 30, 3)


@pytest.fixture
def alist(tmp_path):
    write_alist(H, tmp_path / "h.alist")
    return tmp_path / "h.alist"


def through_our_decoder(stock_encoder, code):
    bits = np.random.default_rng(0).integers(0, 2, 4 * code.k).tolist()
    flowgraph, sink = gr.top_block(), blocks.vector_sink_b()
    flowgraph.connect(
        blocks.vector_source_b(bits),
        fec.extended_encoder(stock_encoder, threading=None, puncpat="11"),
        blocks.char_to_float(1, 0.5),
        blocks.add_const_ff(-1),
        fec.extended_decoder(nr_ldpc.fec_decoder(code), threading=None, puncpat="11"),
        sink,
    )
    flowgraph.run()
    assert list(sink.data()) == bits


@pytest.mark.parametrize("path", CHECKS, ids=lambda path: path.name)
def test_the_message_is_where_gr_fec_puts_it(path):
    code = nr_ldpc.load_code(path)
    if code.n <= 700:
        through_our_decoder(fec.ldpc_encoder_make(str(path)), code)
    if named := re.match(r"n_(\d+)_k_(\d+)_gap_(\d+)", path.name):
        assert (code.n, code.k) == (int(named[1]), int(named[2]))
        if code.n <= 700:
            matrix = fec.ldpc_H_matrix(str(path), int(named[3]))
            through_our_decoder(fec.ldpc_par_mtrx_encoder_make_H(matrix), code)


@pytest.mark.parametrize("path", GENERATORS, ids=lambda path: path.name)
def test_a_generator_is_read_only_on_request(path):
    with pytest.raises(ValueError, match="looks like a generator.*holds='generator'"):
        nr_ldpc.load_code(path)
    stock = fec.ldpc_gen_mtrx_encoder_make(fec.ldpc_G_matrix(str(path)))
    through_our_decoder(stock, nr_ldpc.load_code(path, holds="generator"))


def test_a_transposed_file_is_read_only_on_request(alist):
    usual = nr_ldpc.load_code(alist)
    write_alist(H.T.tocsr(), alist)
    with pytest.raises(ValueError, match="h.alist: .*looks transposed"):
        nr_ldpc.load_code(alist)
    assert nr_ldpc.load_code(alist, holds="transposed") == usual


@pytest.mark.parametrize("name", ["802.11n-1296-2/3", "dvb-s2-16200-3/4", "ccsds-ar4ja-1024-2/3"])
def test_the_circulants_of_a_file_are_found(name, alist):
    code = nr_ldpc.load_code(name)
    write_alist(code.parity_check_matrix(), alist)
    assert nr_ldpc.load_code(alist, code.punctured, "first") == code


@pytest.mark.sanitize
@pytest.mark.parametrize(
    "change",
    [
        lambda text: re.sub(r"( 0)+\n", "\n", text),
        lambda text: text.replace(" ", "\t").replace("\n", " \r\n"),
        lambda text: text.replace("\n", "\r"),
        lambda text: "\ufeff# a comment\n\n" + text.replace("\n", "\n\n") + "  ",
        lambda text: text.replace(" ", "\n"),
        lambda text: text.rstrip(),
    ],
)
def test_any_spelling_gives_the_same_matrix(alist, change):
    alist.write_bytes(change(alist.read_text()).encode())
    assert (nr_ldpc.load_code(alist).parity_check_matrix() != H).nnz == 0


@pytest.mark.sanitize
@pytest.mark.parametrize(
    ("line", "change", "cause"),
    [
        (1, lambda words: ["2000000", "5"], "from 1 to 131072"),
        (3, lambda words: words[1:], "29 numbers for the weights of the columns"),
        (4, lambda words: ["1", *words[1:]], "add up to"),
        (6, lambda words: words[1:], "numbers for column 2"),
        (6, lambda words: ["12", *words], "too many numbers for column 2"),
        (7, lambda words: ["13", *words[1:]], "row 13, but there are only 12"),
        (7, lambda words: [words[1], *words[1:]], "twice"),
        (7, lambda words: ["12", *words[1:]], "column 3 names row 12, but that row"),
        (9, lambda words: ["-1", *words[1:]], "'-1' is not allowed"),
        (9, lambda words: ["2.0", *words[1:]], "'2.0' is not allowed"),
        (47, lambda words: ["5"], "the file goes on"),
    ],
)
def test_a_broken_file_names_its_line(alist, line, change, cause):
    lines = alist.read_text().split("\n")
    lines[line - 1] = " ".join(change(lines[line - 1].split()))
    alist.write_text("\n".join(lines))
    with pytest.raises(ValueError, match=f"h.alist, line {line}: .*{cause}"):
        nr_ldpc.load_code(alist)


@pytest.mark.sanitize
def test_a_file_that_is_cut_anywhere_is_refused(alist):
    text = alist.read_text().rstrip(" 0\n")
    for length in range(0, len(text) - 2, 7):
        alist.write_text(text[:length])
        with pytest.raises(ValueError, match=r"h.alist, line \d+: "):
            nr_ldpc.load_code(alist)
    for path, cause in ("/dev/zero", "plain text"), (alist.parent, "no file"), ("none", "exists"):
        with pytest.raises(ValueError, match=cause):
            nr_ldpc.load_code(path)
