"""The examples in the docstrings and in the public headers are right."""

import doctest
import re
import subprocess
import sys
from pathlib import Path

import pytest
from gnuradio import nr_ldpc

INCLUDE = Path(__file__).parents[2] / "include"


@pytest.mark.parametrize("name", nr_ldpc.__all__)
def test_the_examples_of_a_name_run_as_they_stand(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    report = []
    for example in doctest.DocTestFinder().find(getattr(nr_ldpc, name), name, globs={}):
        doctest.DocTestRunner(verbose=False).run(example, out=report.append)
    assert not report, "".join(report)


def test_the_examples_of_the_headers_compile():
    headers = sorted(INCLUDE.glob("gnuradio/nr_ldpc/*.h"))
    lines = [f'#include "{header}"' for header in headers]
    lines += ["#include <gnuradio/top_block.h>", "using namespace gr::nr_ldpc;"]
    comments = "".join(header.read_text() for header in headers).replace("///", "")
    examples = re.findall(r"@code\n(.*?)@endcode", comments, re.DOTALL)
    assert examples
    lines += [f"void example_{index}() {{\n{code}}}" for index, code in enumerate(examples)]
    command = ["c++", "-std=c++17", "-fsyntax-only", f"-I{INCLUDE}", f"-I{sys.prefix}/include"]
    done = subprocess.run(
        [*command, "-xc++", "-"], input="\n".join(lines), capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
