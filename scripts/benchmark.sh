#!/usr/bin/env bash
# Usage: benchmark.sh [PART]...
# The parts: simulation curves csv rough_potential fiber_equations variables track_peers trajectories state_peers
# state_costs web_peers web_costs ranks storage indicators growth memory large_file
# Prints the table of docs/performance.md. All parts take about 25 minutes on an idle machine, and 6 GiB of disk.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$(readlink -f "$0")")/common.sh"

install_packages build test benchmark
make_venv benchmark
build monorun -DBUILD_TESTING=ON
build textbook
build bench_kernels
allow_local_mpirun
"$root/.venv-benchmark/bin/python" -B "$root/tests/bench/benchmark.py" "$@"
