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

# Builds C++ tests against the usual build.
build_native() {
    quietly cmake -B build/cmake -DNR_LDPC_NATIVE_TESTS=ON
    quietly cmake --build build/cmake --parallel "$(nproc)" --target "$@"
}

# Leaves this machine's digests in build/digests.txt.
native_digests() {
    build_native test_digests
    build/cmake/tests/native/test_digests >build/digests.txt
}

# A folder with Highway's headers and no others, for a cross compiler.
highway_alone() {
    mkdir -p build/highway
    ln -sfn /usr/include/hwy build/highway/hwy
    echo "$PWD/build/highway"
}
