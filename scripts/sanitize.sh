#!/usr/bin/env bash
# Builds the unit tests with Clang, and runs them under the address and undefined-behaviour sanitizers.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$(readlink -f "$0")")/common.sh"

install_packages build test clang
cd "$root"
cmake --preset sanitize --log-level=WARNING
cmake --build --preset sanitize --parallel "$(nproc)"
ctest --preset sanitize --parallel "$(nproc)"
