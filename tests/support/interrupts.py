"""Pressing Ctrl-C during a call."""

import os
import signal
import threading
import time

import pytest


def seconds_until_interrupted(call):
    """Counted in this process's own processor time, which the machine's load cannot stretch."""
    sent = []

    def interrupt():
        sent.append(time.process_time())
        os.kill(os.getpid(), signal.SIGINT)

    threading.Timer(0.03, interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        call()
        time.sleep(5)
    return time.process_time() - sent[0]
