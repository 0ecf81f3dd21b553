#!/bin/sh
# Installs the project, with every extra, for the given Python.
set -eu

# Homebrew's headers are off the compiler's default path, and pycddlib is built from source.
if command -v brew >/dev/null 2>&1; then
    export CFLAGS="${CFLAGS:-} -I$(brew --prefix)/include" LDFLAGS="${LDFLAGS:-} -L$(brew --prefix)/lib"
fi
"$1" -m pip install --quiet --disable-pip-version-check --editable ".[dev]"
