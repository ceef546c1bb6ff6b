#!/usr/bin/env bash
# Runs every linter on all code.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$(readlink -f "$0")")/common.sh"

install_packages build test lint
make_venv lint
cd "$root"
files() { git ls-files -z --cached --others --exclude-standard -- "$@"; }

files '*.cpp' '*.hpp' | xargs -0 clang-format --dry-run --Werror
files '*.sh' '*.bash' '*.sbatch' .ci/run | xargs -0 shellcheck --external-sources
.venv-lint/bin/ruff check
.venv-lint/bin/ruff format --check
.venv-lint/bin/mypy
cmake -S . -B build-lint --log-level=WARNING -DBUILD_TESTING=ON -DMONORUN_JOIN_SOURCES=ON
sed -n 's/^ *"file": "\(.*\)",\?$/\1/p' build-lint/compile_commands.json |
  xargs -d '\n' -n 1 -P "$(nproc)" clang-tidy -p build-lint --quiet 2>&1 | sed '/ warnings\? generated\.$/d'
echo "All linters pass."
