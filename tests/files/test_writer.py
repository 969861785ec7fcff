"""The rules of the one writer."""

import os
import stat
import subprocess
import sys
from pathlib import Path

import pytest
from gnuradio.nr_ldpc._io.files import Writer, write_file
from gnuradio.nr_ldpc._io.inputs import read_within, watching_inputs


@pytest.fixture(autouse=True)
def in_a_folder_with_an_input(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("input").write_text("precious")


def names():
    return sorted(os.listdir())


@pytest.mark.parametrize("alias", ["input", "./input", "soft", "hard", "here/input", "no/../input"])
def test_an_input_is_refused_under_every_name(alias):
    os.symlink("input", "soft")
    os.link("input", "hard")
    os.symlink(".", "here")
    for source, target in (("input", alias), (alias, "input")):
        with watching_inputs(), Writer() as writer:
            Path(os.path.normpath(source)).read_text()
            with pytest.raises(ValueError, match="overwrite the input"):
                writer.claim(target)
    assert names() == ["hard", "here", "input", "soft"]


@pytest.mark.parametrize(
    ("source", "target", "stream"),
    [
        ("-", "input", "stdin"),
        ("/dev/stdin", "input", "stdin"),
        ("input", "-", "stdout"),
        ("input", "other", "stdout"),
        ("input", "/dev/stderr", "stderr"),
    ],
)
def test_an_input_is_refused_behind_a_standard_stream(source, target, stream):
    program = f"""from gnuradio.nr_ldpc._io import files, inputs
try:
    with inputs.watching_inputs():
        inputs.open_input({source!r})
        files.write_file({target!r}, "lost")
except ValueError:
    exit(7)"""
    with open("input", "r+") as file:
        assert subprocess.call([sys.executable, "-c", program], **{stream: file}) == 7
    assert Path("input").read_text() == "precious"


def test_two_outputs_must_differ_unless_they_keep_nothing():
    os.symlink("new", "link")
    with watching_inputs(), Writer() as writer:
        Path(os.devnull).read_text()
        for name in ("new", os.devnull, os.devnull):
            writer.claim(name)
        with pytest.raises(ValueError, match="new and link are the same file"):
            writer.claim("link")


@pytest.mark.parametrize("mode", [0o600, 0o664, 0o755])
def test_a_rewritten_file_keeps_its_mode_and_its_link(mode):
    os.chmod("input", mode)
    os.symlink("input", "link")
    write_file("link", "new")
    assert Path("link").is_symlink() and Path("input").read_text() == "new"
    assert stat.S_IMODE(os.stat("input").st_mode) == mode


def test_a_new_file_has_the_usual_mode_and_any_name():
    name = Path("new/folder", "x" * 255)
    write_file(name, b"\0")
    assert name.stat().st_mode == os.stat("input").st_mode
    assert list(name.parent.iterdir()) == [name]


@pytest.mark.parametrize("seekable", [False, True])
def test_a_fifo_is_written_to(seekable):
    os.mkfifo("fifo")
    os.symlink("fifo", "link")
    with open(os.open("fifo", os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        with Writer() as writer, writer.claim("link").open(seekable=seekable) as file:
            assert file.seekable() == seekable
            file.write(b"heard")
        assert reader.read() == b"heard"
    assert Path("fifo").is_fifo() and names() == ["fifo", "input", "link"]


def test_a_descriptor_is_written_to_where_it_stands():
    with open("input", "a") as log:
        write_file(f"/dev/fd/{log.fileno()}", " too")
    assert Path("input").read_text() == "precious too"


@pytest.mark.parametrize(
    ("error", "keep_partial", "left"),
    [
        (ValueError, True, "precious"),
        (KeyboardInterrupt, False, "precious"),
        (KeyboardInterrupt, True, "half"),
    ],
)
def test_what_an_exception_leaves(error, keep_partial, left):
    with (
        pytest.raises(error),
        Writer() as writer,
        writer.claim("input").open(keep_partial=keep_partial) as file,
    ):
        file.write(b"half")
        raise error
    assert (names(), Path("input").read_text()) == (["input"], left)


def test_a_file_that_is_read_after_it_was_claimed_is_kept_too():
    with watching_inputs(), Writer() as writer:
        output = writer.claim("input")
        with pytest.raises(ValueError, match="overwrite the input"), output.open():
            Path("input").read_text()
    assert (names(), Path("input").read_text()) == (["input"], "precious")


@pytest.mark.parametrize("name", ["input", "new"])
def test_what_another_program_wrote_during_the_run_is_kept(name, capsys):
    with Writer() as writer:
        output = writer.claim(name)
        output.write("first")
        os.utime(name, (0, 0))
        output.write("second")
        Path(name).write_text("theirs")
        output.write("third")
        output.write("fourth")
    assert (Path(name).read_text(), Path(f"{name}.1").read_text()) == ("theirs", "fourth")
    assert capsys.readouterr().err.count(f"{name}.1") == 1


def test_a_claim_keeps_other_runs_off_until_it_ends():
    os.symlink("new", "link")
    with Writer() as writer:
        writer.claim("new").write("first")
        with pytest.raises(OSError, match="cannot write link: another run is writing it"):
            write_file("link", "second")
    write_file("link", "third")
    assert (names(), Path("new").read_text()) == (["input", "link", "new"], "third")


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        (".", "it is a folder"),
        ("new/", "it is a folder"),
        ("input/x", "Not a directory"),
        ("loop", "Too many levels"),
        ("/dev/full", "No space left"),
        ("/dev/fd/987", "Bad file descriptor"),
    ],
)
def test_what_cannot_be_written_is_named(name, cause):
    os.symlink("loop", "loop")
    with pytest.raises(OSError, match=f"cannot write {name}: {cause}"):
        write_file(name, "text")


def test_an_input_past_its_limit_is_refused():
    assert read_within(Path("input"), 8, "a note") == b"precious"
    for path in ("input", "/dev/zero"):
        with pytest.raises(ValueError, match="too large: a note may have up to 7 bytes"):
            read_within(Path(path), 7, "a note")
