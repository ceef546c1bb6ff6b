#!/bin/sh
# Usage: find-python.sh MODULE...
# Prints a Python that has all the modules. The first one on PATH often can't see the system's packages.
for python in "${MONORUN_PYTHON:-python3}" /usr/bin/python3; do
  if "$python" -c 'import importlib, sys; [importlib.import_module(m) for m in sys.argv[1:]]' "$@" 2>/dev/null; then
    command -v "$python"
    exit
  fi
done
echo "No Python has all of: $*. Install them, or set MONORUN_PYTHON to one that has." >&2
exit 1
