#!/usr/bin/env bash
# Installs what is missing, builds build/monorun, and runs config/demo.ini into results/demo.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$(readlink -f "$0")")/common.sh"

cd "$root"
mkdir -p build
log=$root/build/quickstart.log
: >"$log"
trap '((!$?)) || { tail -n 60 "$log" && echo "That step failed. These were the last lines of $log"; } >&2' EXIT

echo "1/3 Installing the packages that are missing"
install_packages build report >>"$log" 2>&1
echo "2/3 Building, which takes a few minutes the first time (the log is build/quickstart.log)"
build_program >>"$log" 2>&1
echo "3/3 Running config/demo.ini under mpirun"
allow_local_mpirun
mpirun -n "$(($(nproc) < 4 ? $(nproc) : 4))" build/monorun run config/demo.ini --out results/demo 2>>"$log"
echo "The results are in results/demo. For figures: build/monorun report results/demo"
