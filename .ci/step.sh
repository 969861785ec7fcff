# Sourced by the two lists of checks, .ci/run and .ci/release.
set -euo pipefail
cd "$(dirname "$0")/.."
export CI=true

# Runs a command, and says what it cost.
step() {
    local TIMEFORMAT="ci: $* took %0R s, and %0U + %0S s of the processors"
    time "$@"
}
