#!/usr/bin/env bash
# Installs what is missing, builds, and runs the tests on all cores. Arguments go to ctest, as in
# `scripts/test.sh -R unit` or `scripts/test.sh --parallel 1`.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$(readlink -f "$0")")/common.sh"

install_packages build test
build all -DBUILD_TESTING=ON -DMONORUN_WERROR=ON
# One more than the cores, as many tests wait for SLURM or for a signal.
CTEST_PARALLEL_LEVEL=${CTEST_PARALLEL_LEVEL:-$(($(nproc) + 1))} ctest --test-dir "$root/build" --output-on-failure --no-tests=error "$@"
