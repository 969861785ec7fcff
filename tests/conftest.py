"""What every test needs of its process."""

import signal


def pytest_configure():
    # A shell starts background jobs with Ctrl-C ignored, and child processes inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)
