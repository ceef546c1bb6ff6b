#!/usr/bin/env bash
# Installs what is missing, builds build/monorun, and runs config/demo.ini into results/demo.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$(readlink -f "$0")")/common.sh"

install_packages report
build_program
allow_local_mpirun
cd "$root"
mpirun -n "$(($(nproc) < 4 ? $(nproc) : 4))" build/monorun run config/demo.ini --out results/demo
