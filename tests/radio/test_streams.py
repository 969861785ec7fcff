"""send --stream, and what `receive` makes of it."""

import fcntl
import os
import subprocess
from pathlib import Path

from air import CONTENT, failure, record, save, sent_bursts, whole
from commands import refusal, report
from gnuradio.nr_ldpc._io.files import Writer
from gnuradio.nr_ldpc._radio.transfer.packets import Segment, StreamPacket
from gnuradio.nr_ldpc._radio.transfer.stream_sink import StreamSink

# So each packet carries 20 bytes, and there are groups of 64, 64, 64 and 8.
SMALL = "--stream", "--packet-bytes", 48


def test_each_line_comes_out_before_the_next_goes_in(start):
    air = "--stream", "--iq", "-", "--type", "cs16", "--sample-rate", "2.4M"
    sender = start("send", *air, "--redundancy", 0.2, stdout=subprocess.PIPE)
    receiver = start("receive", *air, stdin=sender.stdout, stdout=subprocess.PIPE)
    for line in (b"one\n", b"two" * 1000 + b"\n", b"\n"):
        sender.stdin.write(line)
        assert receiver.stdout.readline() == line
    sender.stdin.close()
    assert (receiver.wait(), receiver.stdout.read()) == (0, b"")


def test_a_fast_source_has_to_wait(start):
    sender = start("send", "--stream", "--iq", "-", "--type", "cs8", stdout=subprocess.PIPE)
    fcntl.fcntl(sender.stdin, fcntl.F_SETFL, os.O_NONBLOCK)
    written = samples = 0
    while samples < 10_000_000:
        written += sender.stdin.write(bytes(1 << 20)) or 0
        samples += len(sender.stdout.read(1 << 16)) // 2
    # A byte takes 37 samples. The pipe holds 64 KiB, and the transmitter 32 packets.
    assert 0 < written - samples / 37 < 150_000


def test_gaps_are_reported_and_the_rest_comes_in_order():
    bursts = sent_bursts(*SMALL)
    totals, errors = failure("copy", "--iq", save(bursts[2:60] + bursts[70:199] + bursts[201:]))
    assert totals["stream"]["gaps"] == [[0, 40], [1200, 1400], [3980, 4000]]
    assert "bytes 1200 to 1399 are lost" in errors and totals["stream"]["ended"]
    assert Path("copy").read_bytes() == CONTENT[40:1200] + CONTENT[1400:3980]


def test_repair_packets_fill_the_gaps_that_they_can():
    bursts = sent_bursts(*SMALL, "--redundancy", 0.25)
    whole(save([burst for at, burst in enumerate(bursts) if at % 6]))
    totals, _ = failure("other", "--iq", save(bursts[:10] + bursts[30:90] + bursts[100:]))
    assert totals["stream"]["gaps"] == [[200, 600]]
    assert Path("other").read_bytes() == CONTENT[:200] + CONTENT[600:]


def test_only_a_whole_stream_replaces_a_file():
    bursts = sent_bursts("--stream")
    Path("copy").write_text("precious")
    assert "its end was not heard" in failure("copy", "--iq", save(bursts[:2]))[1]
    assert (Path("copy").read_text(), Path("copy.1").read_bytes()) == ("precious", CONTENT[:1944])
    report("receive", "copy", "--iq", save(bursts))
    assert Path("copy").read_bytes() == CONTENT and not Path("copy.2").exists()


def test_an_empty_stream():
    Path("sent").write_bytes(b"")
    whole(save(sent_bursts("--stream", "--redundancy", 1)))


def test_packets_that_come_twice_late_or_from_another_stream_change_nothing():
    def packet(group, offset, data, stream=7, is_last=False):
        return StreamPacket(group, stream, group, 0, Segment(offset, data, is_last).pack()).pack()

    first, second = packet(0, 0, b"ab"), packet(1, 2, b"cd")
    air = record(first, first, packet(1, 2, b"xx", 8), second, first, packet(2, 4, b"", 7, True))
    assert report("receive", "copy", "--iq", air)["other_packets"] == 1
    assert Path("copy").read_bytes() == b"abcd"


def test_a_file_is_not_taken_for_a_stream():
    assert "a file is being sent" in failure("copy", "--stream", "--iq", save(sent_bursts()))[1]
    assert "cannot be repeated" in refusal("send", "--stream", "--iq", "a.cs8", "--repeats", 2)


def test_a_reader_that_has_gone_ends_the_reception():
    reader, writer = os.pipe()
    os.close(reader)
    air = save(sent_bursts("--stream"))
    assert "Broken pipe" in refusal("receive", f"/dev/fd/{writer}", "--iq", air)
    os.close(writer)


def test_a_reader_that_stalls_costs_a_radio_bounded_memory_and_is_reported():
    os.mkfifo("unread")
    said = []
    with Writer() as writer:
        sink = StreamSink(writer.claim("unread"), 7, said.append, deadline=0, may_wait=False)
        for at in range(1000):
            sink.add(StreamPacket(at, 7, at, 0, Segment(at, b"a", at == 999).pack()))
        totals = sink.close()
    assert not totals["complete"] and totals["bytes_received"] == 256
    assert "faster than it is read" in said[0] and "not read in time" in said[1]
