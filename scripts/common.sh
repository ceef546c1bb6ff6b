# shellcheck shell=bash
# What the set-up scripts share. Source it.

root=$(cd "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/.." && pwd)

# Usage: install_packages GROUP... with the groups of packages.txt.
install_packages() {
  local group packages package missing=() as_root=()
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian, so nothing is installed. scripts/packages.txt lists what is needed." >&2
    return
  fi
  while read -r group packages; do
    [[ " $* " == *" $group "* ]] || continue
    for package in $packages; do
      [[ $(dpkg-query --show --showformat='${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
    done
  done <"$root/scripts/packages.txt"
  ((${#missing[@]})) || return 0
  echo "Installing ${missing[*]}" >&2
  if ((EUID != 0)); then
    command -v sudo >/dev/null || { echo "That needs root or sudo. Without them, see docs/cluster.md." >&2 && return 1; }
    as_root=(sudo)
  fi
  "${as_root[@]}" apt-get update -qq >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# Usage: build TARGET [CMAKE_OPTION...]
build() {
  cmake -S "$root" -B "$root/build" --log-level=WARNING "${@:2}" >&2
  cmake --build "$root/build" --parallel "$(nproc)" --target "$1" >&2
}

build_program() {
  # An existing build keeps its choice of tests.
  if [[ -f $root/build/CMakeCache.txt ]]; then build monorun; else build monorun -DBUILD_TESTING=OFF; fi
}

# Lets mpirun work as root, without ssh, and where it counts fewer cores than nproc.
allow_local_mpirun() {
  export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
  command -v ssh >/dev/null || export OMPI_MCA_plm=isolated
}

# Usage: make_venv NAME, for the tools in scripts/requirements-NAME.txt.
make_venv() {
  local venv=$root/.venv-$1 requirements=$root/scripts/requirements-$1.txt
  cmp -s "$requirements" "$venv/requirements.txt" && return
  /usr/bin/python3 -m venv --clear "$venv"
  "$venv/bin/pip" install --quiet --requirement "$requirements" >&2
  cp "$requirements" "$venv/requirements.txt"
}
