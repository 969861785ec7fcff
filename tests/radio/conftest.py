"""Each test has a folder of its own, with a file to send."""

import subprocess
from pathlib import Path

import pytest
from air import COMMAND, CONTENT


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("sent").write_bytes(CONTENT)


@pytest.fixture
def start():
    """Starts the command with a pipe to its input, and kills it if the test leaves it running."""
    children = []

    def started(*arguments, **settings):
        settings = {"stdin": subprocess.PIPE, "bufsize": 0} | settings
        children.append(subprocess.Popen([*COMMAND, *map(str, arguments)], **settings))
        return children[-1]

    yield started
    for child in children:
        with child:
            child.kill()
