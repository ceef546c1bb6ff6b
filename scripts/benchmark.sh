#!/usr/bin/env bash
# Usage: benchmark.sh [PART]...
# The parts: simulation release curves csv flaws rough_potential fiber_equations variables track_peers trajectories
# state_peers state_costs uneven_peers uneven_costs web_peers web_costs ranks gather storage indicators
# lags growth memory large_file scattered_points shared_paths until_rounds escape short_paths many_files xtc
# threads short_series
# Prints each figure beside its target. All parts take 40 to 60 minutes on an idle machine, and 6 GiB of disk.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$(readlink -f "$0")")/common.sh"

install_packages build test benchmark
make_venv benchmark
build monorun -DBUILD_TESTING=ON
build textbook
build bench_kernels
build bench_gather
# Earlier releases are rivals. A copy of the source without its history leaves those rows out.
for commit in 0d23ad4 3c3e451; do
  released=$root/build/release-$commit
  if [[ ! -x $released/build/monorun ]] && git -C "$root" cat-file -e "$commit" 2>/dev/null; then
    mkdir -p "$released"
    git -C "$root" archive "$commit" | tar -x -C "$released"
    root=$released build monorun -DBUILD_TESTING=OFF
  fi
done
allow_local_mpirun
"$root/.venv-benchmark/bin/python" -B "$root/tests/bench/benchmark.py" "$@"
