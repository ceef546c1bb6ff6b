#!/usr/bin/env bash
# Installs what is missing, builds, and runs the tests. Arguments go to ctest, as in `scripts/test.sh -R unit`.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$(readlink -f "$0")")/common.sh"

install_packages build test
build all -DBUILD_TESTING=ON -DMONORUN_WERROR=ON
ctest --test-dir "$root/build" --output-on-failure --no-tests=error "$@"
