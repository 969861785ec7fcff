"""Each way to install, used from a clean shell outside the checkout, in temporary folders only.

Every build has the flags and the folder depth of ./run's, so that ccache already holds its objects.
"""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy
import pytest
from commands import report
from flowgraphs import EXAMPLES

pytestmark = pytest.mark.install
ROOT = Path(__file__).parents[2]
SYSTEM_PYTHON = Path(sys.executable).resolve()
CMAKE_CACHE = (ROOT / "build/cmake/CMakeCache.txt").read_text()
WERROR = re.search(r"NR_LDPC_WERROR:BOOL=.*", CMAKE_CACHE)[0]
BUILD_VARIABLES = {key: value for key, value in os.environ.items() if "PYTHON" not in key} | {
    "CMAKE_CXX_COMPILER_LAUNCHER": "ccache",
    "CXX": re.search(r"CMAKE_CXX_COMPILER:\w+=(.*)", CMAKE_CACHE)[1],
    "CMAKE_GENERATOR": "Ninja",
    "CMAKE_ARGS": f"-D{WERROR}",
    "SKBUILD_BUILD_DIR": "build/wheel",
}


def build(*command, cwd=None):
    return execute(command, BUILD_VARIABLES, cwd, 0).stdout


def execute(command, variables, cwd, status):
    done = subprocess.run(
        list(map(str, command)), env=variables, cwd=cwd, capture_output=True, text=True
    )
    assert done.returncode == status, done.stdout + done.stderr
    return done


class Shell:
    """A new user's shell, with one folder of programs in front of the system's."""

    def __init__(self, home, programs):
        self.home, self.programs = home, programs
        self.variables = {"HOME": str(home), "PATH": f"{programs}:/usr/bin:/bin"}

    def __call__(self, *command, status=0):
        return execute(command, self.variables, self.home, status)

    def runs_link(self):
        output = self("nr-ldpc", "link", "--ebn0", -1, 3, "--frames", 20, "--json").stdout
        return [point["block_errors"] for point in json.loads(output)["points"]] == [20, 0]

    def compiles_a_flowgraph(self):
        self("grcc", "--output", self.home, EXAMPLES / "link.grc")
        return (self.home / "link.py").exists()

    def problems(self, *flags, status=1):
        findings = json.loads(self("nr-ldpc", "doctor", "--json", *flags, status=status).stdout)
        return [found for found in findings["findings"] if found["status"] == "problem"]


def venv(folder, *flags):
    """It borrows the pip that runs the tests, which is quicker than installing one."""
    build(SYSTEM_PYTHON, "-m", "venv", "--without-pip", *flags, folder / "venv")
    return Shell(folder, folder / "venv/bin")


def pip(shell, command, *arguments):
    return build(
        sys.executable, "-m", "pip", "--python", shell.programs / "python", command, *arguments
    )


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A git repository of the checkout as it stands, committed or not."""
    folder = tmp_path_factory.mktemp("source")
    listed = build("git", "ls-files", "--cached", "--others", "--exclude-standard", cwd=ROOT)
    for name in listed.splitlines():
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    identity = "-c", "user.name=test", "-c", "user.email=test@localhost", "-c", "commit.gpgsign=0"
    for step in (["init"], ["add", "."], [*identity, "commit", "--no-verify", "-m", "Source"]):
        build("git", *step, cwd=folder)
    return folder


def cmake_build(source, prefix):
    folder = source / "build/cmake"
    build("cmake", "-S", source, "-B", folder, f"-DCMAKE_INSTALL_PREFIX={prefix}", f"-D{WERROR}")
    build("cmake", "--build", folder)
    return folder


def test_cmake_install_and_find_package(source, tmp_path):
    prefix = tmp_path / "any prefix"
    folder = cmake_build(source, prefix)
    build("cmake", "--install", folder)
    shell = Shell(tmp_path, prefix / "bin")
    assert shell.runs_link()
    assert shell.problems("--fix", status=0) == []
    assert shell.compiles_a_flowgraph()

    programs = source / "build/example"
    build("cmake", "-S", source / "examples/cpp", "-B", programs, f"-DCMAKE_PREFIX_PATH={prefix}")
    build("cmake", "--build", programs)
    assert shell(programs / "round_trip").stdout.startswith("decoded")
    assert shell(programs / "flowgraph").stdout.endswith("0 errors in 100 frames\n")

    build("cmake", "--build", folder, "--target", "uninstall")
    assert {path.name for path in prefix.rglob("*") if not path.is_dir()} == {
        "grcc",
        "gnuradio-companion",
    }


def test_the_default_prefix_is_where_python_and_grc_look(source, tmp_path):
    folder = cmake_build(source, "/usr/local")
    build("env", f"DESTDIR={tmp_path}", "cmake", "--install", folder)
    searched = Shell(tmp_path, "/usr/bin")(
        SYSTEM_PYTHON,
        "-c",
        "import site; from gnuradio import gr; print(*site.getsitepackages(), "
        "*gr.prefs().get_string('grc', 'global_blocks_path', '').split(':'))",
    ).stdout.split()
    for pattern in ("gnuradio/nr_ldpc/_gr.*.so", "nr_ldpc*.block.yml"):
        assert any(list((tmp_path / path[1:]).glob(pattern)) for path in searched)


def test_deb(source, tmp_path):
    build("cpack", "-B", tmp_path, cwd=cmake_build(source, "/usr"))
    [package] = tmp_path.glob("*.deb")
    depends = {entry.split()[0] for entry in build("dpkg-deb", "-f", package, "Depends").split(",")}
    assert {"gnuradio", "python3", "python3-numba", "python3-yaml", "libstdc++6"} <= depends
    assert any(name.startswith("libgnuradio-runtime") for name in depends)
    assert "Inst gr-nr-ldpc" in build("apt-get", "install", "--simulate", "--reinstall", package)
    build("dpkg-deb", "-x", package, tmp_path)
    assert (tmp_path / "usr/lib/python3/dist-packages/gnuradio/nr_ldpc/__init__.py").exists()
    assert list((tmp_path / "usr/share/gnuradio/grc/blocks").glob("nr_ldpc*.block.yml"))
    assert Shell(tmp_path, tmp_path / "usr/bin").runs_link()


@pytest.fixture(scope="module")
def dist(source, tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    build(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, source)
    return folder


@pytest.fixture
def installed(dist, tmp_path):
    shell = venv(tmp_path, "--system-site-packages")
    pip(shell, "install", "--no-compile", *dist.glob("*.whl"))
    return shell


def test_wheel_and_the_command_that_makes_grc_find_it(installed):
    assert installed.runs_link()
    # Newer releases of GNU Radio keep them under ~/.config.
    folder = installed("gnuradio-config-info", "--userprefsdir").stdout.splitlines()[-1]
    preferences = Path(folder) / "config.conf"
    assert preferences.is_relative_to(installed.home)
    preferences.parent.mkdir(parents=True, exist_ok=True)
    preferences.write_text("[grc]\nlocal_blocks_path = /opt/mine\ncanvas_font_size = 11\n")
    problems = installed.problems()
    assert [(found["topic"], found["cure"]) for found in problems] == [
        ("GRC", "nr-ldpc doctor --fix")
    ] * 2
    assert installed.problems("--fix", status=0) == []
    assert installed.compiles_a_flowgraph()
    assert "= /opt/mine:" in preferences.read_text() and "size = 11" in preferences.read_text()


@pytest.mark.parametrize("kind", ["sdist", "git"])
def test_pip_builds_for_the_gnuradio_that_a_venv_sees(kind, source, dist, tmp_path):
    shell = venv(tmp_path, "--system-site-packages")
    target = f"git+file://{source}" if kind == "git" else next(dist.glob("*.tar.gz"))
    pip(shell, "install", "--no-compile", "--no-cache-dir", target)
    assert shell.runs_link()
    # This pin is what stops a newer SciPy or Numba from bringing its own NumPy.
    [metadata] = tmp_path.glob("venv/lib/*/site-packages/gr_nr_ldpc-*.dist-info/METADATA")
    assert f"Requires-Dist: numpy=={numpy.__version__.rpartition('.')[0]}.*" in metadata.read_text()


def test_doctor_names_a_pybind11_mismatch(installed):
    [extension] = installed.home.glob("venv/lib/*/site-packages/gnuradio/nr_ldpc/_gr.*.so")
    extension.write_bytes(
        re.sub(rb"(__pybind11_internals_v)\d", rb"\g<1>9", extension.read_bytes())
    )
    assert "nr-ldpc doctor" in installed("nr-ldpc", "link", status=2).stderr
    found = installed.problems()[0]
    assert found["topic"] == "pybind11" and "(v9_" in found["detail"]


@pytest.fixture(scope="module")
def without_gnuradio(source, tmp_path_factory):
    shell = venv(tmp_path_factory.mktemp("bare"))
    pip(shell, "install", "--no-compile", source)
    return shell


ARRAYS = """
import numpy
from gnuradio import nr_ldpc
assert int(numpy.__version__[0]) >= 2
code, bits = nr_ldpc.Code(100, 300), numpy.random.default_rng(0).integers(0, 2, (3, 100))
llrs = 8.0 * nr_ldpc.Encoder(code).encode(bits) - 4
for backend in ("native", "numba"):
    assert (nr_ldpc.Decoder(code, backend=backend).decode(llrs).bits == bits).all()
"""


def test_arrays_and_sweep_without_gnuradio_on_numpy_2(without_gnuradio, tmp_path):
    without_gnuradio("python", "-c", ARRAYS)
    sweep = "sweep", "--ebn0", 0.3, 0.6, "--errors", 20
    there = json.loads(without_gnuradio("nr-ldpc", *sweep, "--plot", "p.png", "--json").stdout)
    here = report(*sweep, "--results", tmp_path / "r.json")
    for ours, theirs in zip(here["curves"][0]["points"], there["curves"][0]["points"], strict=True):
        assert theirs == pytest.approx(ours)
    assert (without_gnuradio.home / "p.png").exists()


def test_without_gnuradio_each_refusal_says_what_is_missing(without_gnuradio):
    asking = "from gnuradio import nr_ldpc; nr_ldpc.decoder_fb"
    assert "need GNU Radio 3.10" in without_gnuradio("python", "-c", asking, status=1).stderr
    [found] = without_gnuradio.problems()
    assert "wrong Python" in found["detail"] and "--system-site-packages" in found["cure"]


def test_doctor_names_a_numpy_mismatch(installed, without_gnuradio):
    [packages] = installed.home.glob("venv/lib/*/site-packages")
    for path in without_gnuradio.home.glob("venv/lib/*/site-packages/numpy*"):
        (packages / path.name).symlink_to(path)
    if numpy.__version__.startswith("1."):
        cure = f"pip install numpy=={numpy.__version__}"
    else:
        # This system's pybind11 knows NumPy 2, so the mismatch takes a build from an older one.
        installed("python", "-c", ARRAYS.replace(', "numba"', ","))
        facts = packages / "gnuradio/nr_ldpc/_build.json"
        facts.write_text(json.dumps(json.loads(facts.read_text()) | {"pybind11": "2.10.3"}))
        cure = "pybind11 2.12 or later"
    assert "does not work with pybind11" in installed("python", "-c", ARRAYS, status=1).stderr
    cures = [found["cure"] for found in installed.problems() if found["topic"] == "NumPy"]
    assert any(cure in text for text in cures)


def test_missing_highway_headers_name_their_package(source, tmp_path):
    hidden = f"-DCMAKE_FIND_ROOT_PATH={tmp_path}", "-DCMAKE_FIND_ROOT_PATH_MODE_INCLUDE=ONLY"
    done = execute(["cmake", "-S", source, "-B", tmp_path, *hidden], BUILD_VARIABLES, None, 1)
    assert "apt-get install libhwy-dev" in done.stderr
