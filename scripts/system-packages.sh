#!/bin/sh
# Installs what pip cannot, if it is missing: `cdd [PYTHON]` for building pycddlib, `peers` for the benchmarks,
# and `kernel` for the checker that is proven correct.
set -eu

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

has() {
    command -v "$1" >/dev/null 2>&1
}

apt_install() {
    as_root apt-get update -qq
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "$@"
}

has_cdd_headers() {
    printf '#include <gmp.h>\n#include <cddlib/setoper.h>\n' | "${CC:-cc}" ${CFLAGS:-} -E - >/dev/null 2>&1
}

python_is_complete() {
    "$1" -c 'import ensurepip, os, sysconfig; os.stat(sysconfig.get_path("include") + "/Python.h")' 2>/dev/null
}

if [ "$1" = peers ]; then
    has esolver && has lrs && has normaliz && [ -x /usr/bin/time ] && exit 0
    if has apt-get; then
        apt_install qsopt-ex lrslib normaliz time
    else
        echo "Install QSopt_ex, lrslib and Normaliz to compare with them; a missing peer is left out." >&2
    fi
    exit 0
fi

if [ "$1" = kernel ]; then
    has coqc && has ocamlfind && ocamlfind query zarith yojson >/dev/null 2>&1 && exit 0
    if has apt-get; then
        apt_install --no-install-recommends coq ocaml ocaml-findlib libzarith-ocaml-dev libyojson-ocaml-dev gcc libgmp-dev
        exit 0
    fi
    echo "Install Coq 8.16, and OCaml with ocamlfind, Zarith and Yojson, then run make again." >&2
    exit 1
fi

python=${2:-python3}
has_cdd_headers && python_is_complete "$python" && exit 0
if has apt-get; then
    python_is_complete "$python" && more="" || more="python3-dev python3-venv"
    apt_install gcc libc6-dev libcdd-dev libgmp-dev $more
elif has dnf; then
    as_root dnf install -y gcc cddlib-devel gmp-devel python3-devel
elif has pacman; then
    as_root pacman -S --needed --noconfirm gcc cddlib gmp
elif has brew; then
    brew install cddlib gmp
else
    echo "Install the headers of cddlib and GMP with your package manager, then run make again." >&2
    exit 1
fi
