"""Files over a link that loses bursts: repair packets, receptions that add up, and the output."""

import os
import signal
import sqlite3
import subprocess
import sys
from contextlib import ExitStack, closing
from pathlib import Path

import numpy as np
import pytest
from air import CONTENT, failure, save, sent_bursts, sent_samples, until, whole
from commands import nr_ldpc, refusal, report
from flowgraphs import RELEASED
from gnuradio.nr_ldpc._io.files import Writer
from gnuradio.nr_ldpc._radio.transfer import packets
from gnuradio.nr_ldpc._radio.transfer.file_sink import FileSink
from gnuradio.nr_ldpc._radio.transfer.file_source import FileSource

STORE = Path("copy.nr-ldpc-pieces")


def pieces_of(packet_bytes, redundancy, repeats=1):
    with ExitStack() as stack, open("sent", "rb") as file:
        source = FileSource(file, packet_bytes, redundancy, repeats, stack)
        source.make_repairs()
        return [packets.unpack(payload) for payload in source.packets()]


@pytest.mark.parametrize(("share", "run"), [(0.05, 1), (0.2, 1), (0.2, 25)])
def test_300_packets_need_a_tenth_more_than_the_losses(share, run):
    random = np.random.default_rng(0)
    Path("sent").write_bytes(random.bytes(300 * 64 - 5))
    flags = "--packet-bytes", 100, "--sample-rate", "1M"
    bursts = sent_bursts(*flags, "--redundancy", 1.1 / (1 - share) - 1)
    assert len(bursts) == np.ceil(330 / (1 - share))
    lost = random.permutation(len(bursts) // run)[: round(share * len(bursts) / run)]
    whole(save([b for at, b in enumerate(bursts) if at // run not in lost]), *flags[2:])


@pytest.mark.parametrize(
    ("size", "packet_bytes", "is_lost"),
    [
        pytest.param(24_701, 39, lambda at: 1000 <= at < 3000, id="a run hits all blocks alike"),
        pytest.param(20_000, 37, lambda at: at % 5 == 0, id="so do regular losses"),
        pytest.param(5_000_001, 65535, lambda at: at % 5 == 0, id="pieces in stripes"),
        pytest.param(1, 1000, lambda at: at == 0, id="one byte"),
        pytest.param(0, 1000, lambda at: at == 0, id="no byte"),
    ],
)
def test_a_file_of_any_shape_is_repaired(size, packet_bytes, is_lost):
    Path("sent").write_bytes(content := np.random.default_rng(0).bytes(size))
    pieces = pieces_of(packet_bytes, 0.3)
    with Writer() as writer:
        sink = FileSink(writer.claim("copy"), pieces[0].file, pytest.fail, float("inf"))
        for piece in pieces:
            if not is_lost(piece.number):
                sink.add(piece)
        assert sink.close()["complete"]
    assert Path("copy").read_bytes() == content and not STORE.exists()


def test_repeats_are_new_packets_and_suffice_alone():
    assert len({piece.data for piece in pieces_of(1000, 0.2, repeats=9)}) == 54
    whole(save(sent_bursts("--repeats", 3)[5::2]))


def test_without_raptorq_the_repeats_are_copies_and_both_ends_say_so(monkeypatch):
    repairs = save(sent_bursts("--redundancy", "40%")[1:], "repairs.cf32")
    monkeypatch.setitem(sys.modules, "raptorq", None)
    assert "pip install raptorq" in refusal("send", "sent", "--iq", "a.cs8", "--redundancy", 0.2)
    assert "copies" in nr_ldpc("send", "sent", "--iq", "a.cs8", "--repeats", 2).errors
    whole(save(sent_bursts("--repeats", 2)[3:8]))
    assert "pip install raptorq" in failure("other", "--iq", repairs)[1]


def test_repair_packets_from_another_day_fill_the_gaps():
    bursts = sent_bursts("--repeats", 2)
    totals, errors = failure("copy", "--iq", save([bursts[0], *bursts[3:5]]))
    assert totals["file"]["gaps"] == [[964, 2892]] and totals["lost"] == 2
    assert "missing bytes 964 to 2891" in errors and str(STORE) in errors
    assert Path("copy").read_bytes() == CONTENT[:964] + bytes(1928) + CONTENT[2892:]
    failure("copy", "--iq", save([bursts[0], bursts[6]]))
    report("receive", "copy", "--iq", save([bursts[9]]))
    assert Path("copy").read_bytes() == CONTENT
    assert sorted(os.listdir()) == ["air.cf32", "copy", "sent"]


@pytest.mark.parametrize("lost", [STORE, Path("copy")])
def test_receptions_with_other_packet_sizes_add_up_from_the_file_or_its_pieces(lost):
    failure("copy", "--iq", save(sent_bursts()[:3]))
    lost.unlink()
    report("receive", "copy", "--iq", save(sent_bursts("--packet-bytes", 700)[4:]))
    assert Path("copy").read_bytes() == CONTENT and not STORE.exists()


@pytest.mark.parametrize(
    "older",
    [CONTENT, b"precious", CONTENT[::-1], CONTENT[:3000] + bytes(1000)],
    ids=["whole", "another", "as long", "better"],
)
def test_a_partial_reception_replaces_nothing_better(older):
    bursts = sent_bursts()
    Path("copy").write_bytes(older)
    os.chmod("copy", 0o600)
    outcome = nr_ldpc("receive", "copy", "--iq", save(bursts[:2]))
    assert outcome.status == (older != CONTENT) and Path("copy").read_bytes() == older
    assert all(path.stat().st_mode & 0o777 == 0o600 for path in Path().glob("copy*"))
    report("receive", "copy", "--iq", save(bursts[2:]))
    assert Path("copy").read_bytes() == CONTENT and os.stat("copy").st_mode & 0o777 == 0o600


def test_the_pieces_of_two_files_are_kept_apart():
    first = sent_bursts()
    Path("sent").write_bytes(CONTENT[::-1])
    second = sent_bursts()
    for part in (first[:3], second[3:]):
        failure("copy", "--iq", save(part))
    for part, content in ((first[3:], CONTENT), (second[:3], CONTENT[::-1])):
        report("receive", "copy", "--iq", save(part))
        assert Path("copy").read_bytes() == content


def test_a_file_in_the_place_of_the_pieces_is_named_and_left_alone():
    sent_samples()
    with closing(sqlite3.connect("other")) as database:
        database.execute("CREATE TABLE precious (a)")
    for content in (b"precious" * 99, Path("other").read_bytes()):
        STORE.write_bytes(content)
        assert str(STORE) in refusal("receive", "copy", "--iq", "air.cf32")
        assert STORE.read_bytes() == content


def test_the_recording_may_not_have_the_name_of_the_pieces():
    STORE.touch()
    assert "overwrite the input" in refusal("receive", "copy", "--iq", STORE, "--type", "cs8")


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGHUP, signal.SIGKILL])
def test_a_signal_keeps_what_has_arrived(start, number):
    bursts = sent_bursts()
    child = start(
        *("receive", "copy", "--iq", "-", "--type", "cf32"),
        preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL),
    )
    child.stdin.write(np.concatenate(bursts[:3]).tobytes() + bytes(80_000))

    def is_stored():
        with closing(sqlite3.connect(STORE, timeout=10)) as store:
            is_made = store.execute("PRAGMA user_version").fetchone() == (1,)
            return is_made and store.execute("SELECT count(*) FROM pieces").fetchone() == (3,)

    until(lambda: STORE.exists() and is_stored())
    assert "another run is writing it" in refusal("receive", "copy", "--iq", "air.cf32")
    child.send_signal(number)
    if child.wait() != -signal.SIGKILL:
        assert child.returncode == 1 and Path("copy").read_bytes()[:2892] == CONTENT[:2892]
    report("receive", "copy", "--iq", save(bursts[3:]))
    assert sorted(os.listdir()) == ["air.cf32", "copy", "sent"]


def test_a_signal_leaves_a_recording_that_can_be_read(start):
    child = start("send", "--test-packets", 10**9, "--iq", "a.sigmf-meta", stderr=subprocess.PIPE)
    until(lambda: any(path.stat().st_size > 10**6 for path in Path().iterdir()))
    child.terminate()
    assert child.wait() == 128 + signal.SIGTERM
    assert sorted(os.listdir()) == ["a.sigmf-data", "a.sigmf-meta", "sent"]
    totals = report("receive", "--iq", "a.sigmf-meta")
    assert totals["packets"] > 1 and totals["notes"] == []


def test_a_fifo_gets_what_there_is_and_cannot_outlast_the_timeout():
    air = save(sent_bursts()[1:])
    os.mkfifo("copy")
    with open(os.open("copy", os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        failure("copy", "--iq", air)
        assert reader.read() == bytes(964) + CONTENT[964:] and Path("copy").is_fifo()
    with Writer() as writer, pytest.raises(OSError, match="nothing read it"):
        FileSink(writer.claim("copy"), pieces_of(1000, 0)[0].file, pytest.fail, deadline=0).close()


@pytest.mark.parametrize(
    "command",
    [
        "receive a.sigmf-data --iq a.sigmf-meta",
        "receive a.sigmf-meta --iq a --type sigmf",
        "receive link.png --iq a.sigmf-data --type cf32",
        "receive --iq a.sigmf-meta --compare lbp --plot link.png",
        "send a.sigmf-data --iq a.sigmf-meta",
        "send link.png --stream --iq a.sigmf-data",
    ],
)
def test_no_command_overwrites_its_input(command):
    report("send", "sent", "--iq", "a.sigmf-meta")
    os.link("a.sigmf-data", "link.png")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert "overwrite the input" in refusal(*command.split())
    assert before == {path: path.read_bytes() for path in Path().iterdir()}


def test_a_huge_file_is_refused_by_its_size():
    os.truncate("sent", 10**12)
    assert "too large" in refusal("send", "sent", "--iq", "a.cs8")


def test_packets_of_version_2_and_stored_pieces_of_version_1_still_arrive():
    recording = "--iq", RELEASED / "packets_2.cs8", "--sample-rate", "1M"
    content = (RELEASED / "scenario_1.yml").read_bytes()
    # Both the file and the stream lack a packet, which must be repaired.
    for name, flags in (("file", []), ("stream", ["--stream"])):
        report("receive", name, *flags, *recording)
        assert Path(name).read_bytes() == content
    # These are all repair pieces, and one too few.
    STORE.write_bytes((RELEASED / "pieces_1.sqlite").read_bytes())
    Path("sent").write_bytes(content)
    whole(save(sent_bursts("--packet-bytes", 100)[:1]))
