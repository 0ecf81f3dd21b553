#!/bin/sh
# `install.sh PYTHON EXTRA` makes .venv with that Python, and installs the project there with that extra.
set -eu

# Homebrew's headers are off the compiler's default path, and pycddlib is built from source.
if command -v brew >/dev/null 2>&1; then
    export CFLAGS="${CFLAGS:-} -I$(brew --prefix)/include" LDFLAGS="${LDFLAGS:-} -L$(brew --prefix)/lib"
fi
sh scripts/system-packages.sh cdd "$1"
[ -x .venv/bin/pip ] || "$1" -m venv .venv
.venv/bin/python -m pip install --quiet --disable-pip-version-check --no-compile --editable ".[$2]"

# pip would compile every file on one core. The libraries' own tests never run, and the demo needs no SymPy.
[ "$2" = cdd ] && unused='/(tests|sympy|mpmath|lexers)/' || unused='/tests/'
.venv/bin/python -W ignore -m compileall -qq -j 0 -x "$unused" .venv/lib exactfacet || true
