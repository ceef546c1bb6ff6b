#!/usr/bin/env bash
# Runs every linter on all code.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$(readlink -f "$0")")/common.sh"

install_packages build test lint clang
make_venv lint
cd "$root"
files() { git ls-files -z --cached --others --exclude-standard -- "$@"; }

files '*.cpp' '*.hpp' | xargs -0 clang-format --dry-run --Werror
files '*.sh' '*.bash' '*.sbatch' .ci/run | xargs -0 shellcheck --external-sources
.venv-lint/bin/ruff check
.venv-lint/bin/ruff format --check
.venv-lint/bin/mypy
# With Clang, as clang-tidy does not know all the flags that GCC gets.
cmake -S . -B build-lint --log-level=WARNING -DCMAKE_CXX_COMPILER=clang++
sed -n 's/^ *"file": "\(.*\)",\?$/\1/p' build-lint/compile_commands.json |
  xargs -d '\n' -n 1 -P "$(nproc)" clang-tidy -p build-lint --quiet 2>&1 | sed '/ warnings\? generated\.$/d'
echo "All linters pass."
