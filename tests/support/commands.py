"""Calling the nr-ldpc command inside the test's process."""

import contextlib
import io
import json
from typing import NamedTuple

from gnuradio.nr_ldpc._cli import main


class Outcome(NamedTuple):
    status: int
    output: str
    errors: str


def nr_ldpc(*arguments):
    output, errors = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(output), contextlib.redirect_stderr(errors):
        status = main([str(argument) for argument in arguments])
    return Outcome(status, output.getvalue(), errors.getvalue())


def report(*arguments):
    outcome = nr_ldpc(*arguments, "--json")
    assert outcome.status == 0, outcome.errors
    return json.loads(outcome.output)


def refusal(*arguments):
    outcome = nr_ldpc(*arguments)
    assert outcome.status == 2, outcome
    return outcome.errors
