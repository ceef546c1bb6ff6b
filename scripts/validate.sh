#!/usr/bin/env bash
# Usage: validate.sh [--quick | DIR]
# Reruns the validation study of docs/validation.md into DIR (results/validation), in two or three core-hours.
# It resumes an earlier run there, so remove DIR after changing the code.
# --quick runs a seeded sample of the hard cases instead, in about two minutes.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$(readlink -f "$0")")/common.sh"

run_python() { OMP_NUM_THREADS=1 "$root/.venv-validation/bin/python" -B "$root/tests/validation/$1" "${@:2}"; }

install_packages build test
make_venv validation
build monorun -DBUILD_TESTING=ON
allow_local_mpirun

if [[ ${1:-} == --quick ]]; then
  out=$(mktemp -d)
  trap 'rm -r "$out"' EXIT
  run_python check_motions.py --quick
  run_python check_frozen.py --quick
  run_python check_uneven.py --quick
  run_python check_designs.py --quick
  run_python check_fiber_map.py "$out/fiber-map" --quick
  exit
fi

out=${1:-$root/results/validation}
install_packages benchmark
build validate_series
build validate_tracks
build vary_hidden_steps

mpirun -n "$(nproc)" "$root/build/monorun" run "$root/config/validation.ini" --out "$out/fibers" >/dev/null
mpirun -n "$(nproc)" "$root/build/monorun" run "$root/config/validation-smooth.ini" --out "$out/smooth" >/dev/null
"$root/build/tests/validate_series" <"$root/config/validation-series.txt" >"$out/series.csv"
"$root/build/tests/validate_tracks" <"$root/config/validation-tracks.txt" >"$out/tracks.csv"
run_python estimate_random.py monorun "$out"
run_python estimate_random.py stacie "$out"
run_python ringing.py "$out"
run_python check_steps.py "$out/steps"
run_python check_by_state.py
run_python check_motions.py
run_python check_frozen.py
run_python check_uneven.py
run_python check_designs.py
run_python check_webs.py "$out/webs"
run_python check_measured_webs.py "$out/measured"
run_python check_traces.py "$out/traces"
PYTHONPATH=$root/scripts run_python check_short_fibers.py
run_python check_fiber_map.py "$out/fiber-map"
run_python fit_constants.py
run_python check_validation.py "$out"
