#!/usr/bin/env bash
# Usage: validate.sh [DIR]
# Reruns the validation study of docs/validation.md into DIR (results/validation), in about half a core-hour.
# It resumes an earlier run there, so remove DIR after changing the code.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$(readlink -f "$0")")/common.sh"

out=${1:-$root/results/validation}
install_packages build test
build monorun -DBUILD_TESTING=ON
build validate_series
allow_local_mpirun

mpirun -n "$(nproc)" "$root/build/monorun" run "$root/config/validation.ini" --out "$out/fibers" >/dev/null
mpirun -n "$(nproc)" "$root/build/monorun" run "$root/config/validation-smooth.ini" --out "$out/smooth" >/dev/null
"$root/build/tests/validate_series" <"$root/config/validation-series.txt" >"$out/series.csv"
python3 "$root/tests/validation/check_validation.py" "$out"
