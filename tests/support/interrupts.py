"""Pressing Ctrl-C during a call."""

import os
import signal
import threading
import time

import pytest


def seconds_until_interrupted(call):
    """Counted in this process's own processor time, which the machine's load cannot stretch.

    Python also handles a signal once a call has ended by itself. So signals keep coming, and only
    the second that is handled at one instruction raises: the call has then let the first one in.
    """
    places, is_over = [], threading.Event()

    def handle(_, frame):
        places.append((frame, frame.f_lasti))
        if places[-2:] == 2 * places[-1:] and not is_over.is_set():
            is_over.set()
            raise KeyboardInterrupt

    def press():
        while not is_over.wait(0.01):
            os.kill(os.getpid(), signal.SIGINT)

    usual, presser = signal.signal(signal.SIGINT, handle), threading.Thread(target=press)
    began = time.process_time()
    presser.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            call()
        return time.process_time() - began
    finally:
        is_over.set()
        presser.join()
        signal.signal(signal.SIGINT, usual)
