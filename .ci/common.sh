# Sourced by each CI step, which can also be run alone.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/setup.sh
./run python -c pass

# Builds the C++ targets named after "--" in build/NAME, with the CMake options before it.
build_variant() {
    local folder=build/$1 options=()
    while shift && [[ $1 != -- ]]; do options+=("$1"); done
    quietly cmake -S . -B "$folder" -G Ninja -DNR_LDPC_PYTHON=OFF -DNR_LDPC_NATIVE_TESTS=ON \
        -DCMAKE_CXX_COMPILER_LAUNCHER="$(command -v ccache || true)" "${options[@]}"
    quietly cmake --build "$folder" --parallel "$(nproc)" --target "${@:2}"
}
