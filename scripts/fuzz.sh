#!/usr/bin/env bash
# Usage: fuzz.sh [SECONDS]
# Fuzzes the readers of data and study files under the address and undefined-behaviour sanitizers.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$(readlink -f "$0")")/common.sh"

install_packages build test clang
cd "$root"
cmake -S . -B build-fuzz --log-level=WARNING -DCMAKE_BUILD_TYPE=None -DCMAKE_CXX_COMPILER=clang++ -DMONORUN_JOIN_SOURCES=ON \
  -DCMAKE_CXX_FLAGS="-O1 -g1 -march=native -DHWY_COMPILE_ONLY_STATIC -D_GLIBCXX_ASSERTIONS -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all"
cmake --build build-fuzz --parallel "$(nproc)" --target fuzz
mkdir -p build-fuzz/corpus
python=$(scripts/find-python.sh pytest h5py pandas)
seconds=${1:-600}
"$python" -B tests/fuzz/write_seeds.py build-fuzz/corpus
"$python" -B tests/fuzz/fuzz_hdf5.py build-fuzz/tests/fuzz build-fuzz/hdf5 $((seconds / 10))
build-fuzz/tests/fuzz build-fuzz/corpus -max_total_time=$((seconds * 9 / 10)) -max_len=8192 -timeout=30 -artifact_prefix=build-fuzz/
