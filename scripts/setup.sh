# Shell functions that install what a checkout needs. Sourced by ./run and the CI scripts.

say() { echo "run: $*" >&2; }
die() { say "$@"; exit 1; }

# Runs a command, and shows its output only if it fails.
quietly() {
    local output
    output=$("$@" 2>&1 </dev/null) || { echo "$output" >&2; die "failed: $*"; }
}

need_packages() {
    # Without apt, CMake names whatever is missing.
    command -v dpkg-query >/dev/null || return 0
    local installed package missing=() sudo=()
    installed=$(dpkg-query -W -f '${db:Status-Status} ${Package}\n' "$@" 2>/dev/null || true)
    for package; do
        grep -qxF "installed $package" <<<"$installed" || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    if ((EUID != 0)); then
        command -v sudo >/dev/null || die "no sudo here; as root: apt-get install ${missing[*]}"
        sudo=(sudo)
    fi
    say "installing with ${sudo[*]:+sudo }apt-get: ${missing[*]}"
    "${sudo[@]}" apt-get update -qq >&2 || say "apt-get update failed; using the lists on disk"
    quietly "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get -o DPkg::Lock::Timeout=300 install -y --no-install-recommends "${missing[@]}"
}

# GNU Radio's bindings belong to one Python, which need not be the first on PATH.
gnuradio_python() {
    local python
    for python in /usr/bin/python3 $(type -ap python3); do
        if "$python" -c 'import gnuradio.gr' 2>/dev/null; then
            echo "$python"
            return
        fi
    done
    die "no python3 here can import gnuradio.gr; install GNU Radio 3.10"
}

need_requirements() {
    local venv=$1 requirements=$2 stamp
    stamp=$venv/installed-$(cksum <"$requirements" | cut -d' ' -f1)
    [[ -e $stamp ]] && return
    say "installing $requirements with pip into $venv"
    # Another NumPy would break GNU Radio's bindings.
    quietly "$venv/bin/python" -m pip install -r "$requirements" \
        "numpy==$("$venv/bin/python" -c 'import numpy; print(numpy.__version__)')"
    touch "$stamp"
}
