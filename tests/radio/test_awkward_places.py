"""`send` and `receive` on full disks, odd streams, and files that change while they run."""

import json
import os
import resource
import subprocess
from pathlib import Path

import numpy as np
import pytest
from air import COMMAND, CONTENT, save, sent_bursts, sent_samples, until, whole
from commands import report

NO_LOCKS = r"""
#include <errno.h>
#include <fcntl.h>
#include <sys/syscall.h>
#include <unistd.h>
static int control(int file, int what, long argument) {
    if (what != F_SETLK && what != F_SETLKW) return syscall(SYS_fcntl, file, what, argument);
    errno = ENOLCK;
    return -1;
}
int narrow(int, int, long) __asm__("fcntl"), wide(int, int, long) __asm__("fcntl64");
int narrow(int file, int what, long argument) { return control(file, what, argument); }
int wide(int file, int what, long argument) { return control(file, what, argument); }
int flock(int file, int what) { errno = ENOLCK; return -1; }
"""


def run(*arguments, largest_file=None, **settings):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (largest_file, largest_file))

    settings["preexec_fn"] = limit if largest_file else None
    return subprocess.run([*COMMAND, *arguments], capture_output=True, text=True, **settings)


def test_receptions_add_up_on_a_file_system_without_locks():
    subprocess.run(
        ["cc", "-shared", "-fPIC", "-xc", "-", "-o", "locks.so"],
        input=NO_LOCKS.encode(),
        check=True,
    )
    bursts, variables = sent_bursts(), os.environ | {"LD_PRELOAD": os.path.abspath("locks.so")}
    for part, status in ((bursts[:2], 1), (bursts[2:], 0)):
        assert run("receive", "copy", "--iq", save(part), env=variables).returncode == status
    assert Path("copy").read_bytes() == CONTENT


def test_a_path_that_is_too_long_for_sqlite():
    sent_samples()
    copy = Path(*4 * [200 * "d"], "copy?#%41")
    assert report("receive", copy, "--iq", "air.cf32")["complete"]
    assert copy.read_bytes() == CONTENT and os.listdir(copy.parent) == [copy.name]


@pytest.mark.parametrize(("size", "room"), [(4000, 4000), (30_000, 40_000), (2_500_000, 2_500_000)])
def test_a_disk_with_room_for_the_file_but_not_for_its_pieces(size, room):
    Path("sent").write_bytes(content := np.random.default_rng(0).bytes(size))
    dense = "--modulation", "64QAM", "--rate", "0.9", "--packet-bytes", 8000
    report("send", "sent", "--iq", "air.cs8", "--sample-rate", "1M", *dense)
    done = run("receive", "copy", "--iq", "air.cs8", "--sample-rate", "1M", largest_file=room)
    assert done.returncode == 0, done.stderr
    assert Path("copy").read_bytes() == content and sorted(os.listdir()) == [
        "air.cs8",
        "copy",
        "sent",
    ]


def test_a_full_disk_is_named_with_its_file():
    done = run("send", "sent", "--iq", "air.wav", largest_file=1000)
    assert "cannot write air.wav: File too large" in done.stderr
    report("send", "sent", "--stream", "--iq", "air.cs8")
    done = run("receive", "copy", "--iq", "air.cs8", largest_file=1000)
    assert "copy: File too large" in done.stderr


@pytest.mark.parametrize("order", ["large first", "small first", "in turn"])
def test_a_file_comes_together_from_packets_of_two_sizes(order):
    large, small = sent_bursts()[:3], sent_bursts("--packet-bytes", 500)[4:]
    mixed = [large[0], small[0], large[1], *small[1:], large[2]]
    bursts = {"large first": large + small, "small first": small + large, "in turn": mixed}[order]
    assert whole(save(bursts))["other_packets"] == 0


@pytest.mark.parametrize("theirs", [CONTENT, b"another file"], ids=["the same", "another"])
def test_a_partial_file_keeps_off_one_that_came_while_it_listened(start, theirs):
    bursts = sent_bursts()
    flags = "--iq", "-", "--type", "cf32", "--json"
    child = start("receive", "copy", *flags, stdout=subprocess.PIPE)
    child.stdin.write(np.concatenate(bursts[:3]).tobytes())
    until(Path("copy.nr-ldpc-pieces").exists)
    Path("copy").write_bytes(theirs)
    assert json.loads(child.communicate()[0])["complete"] == (theirs == CONTENT)
    assert Path("copy").read_bytes() == theirs


@pytest.mark.parametrize("name", ["-", "/dev/stdin"])
def test_standard_input_is_read_from_where_it_stands(name):
    def behind_a_line(path, *arguments):
        Path("input").write_bytes(b"a line that the shell has read\n" + Path(path).read_bytes())
        with open("input", "rb", buffering=0) as file:
            file.readline()
            assert run(*arguments, stdin=file).returncode == 0

    behind_a_line("sent", "send", name, "--iq", "air.wav")
    behind_a_line("air.wav", "receive", "copy", "--iq", name, "--type", "wav")
    assert Path("copy").read_bytes() == CONTENT
