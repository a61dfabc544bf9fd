#!/bin/sh
# Checks for, or installs, the Debian packages that a make target needs.
#   packages.sh check PACKAGE...     says what is missing and how to get it
#   packages.sh install PACKAGE...   installs what is missing, and says so
set -eu

# Asks for the thing itself where that is easy, so that other systems and private copies count.
present() {
  case $1 in
  gcc) echo '#include <stdio.h>' | ${CC:-cc} -E - ;;
  libomp-dev) echo '#include <omp.h>' | clang -fopenmp -E - ;;
  libclang-rt-dev) ls "$(clang -print-runtime-dir)"/libclang_rt.fuzzer* ;;
  libz3-dev) pkg-config --exists z3 ;;
  libxxhash-dev) pkg-config --exists libxxhash ;;
  libjansson-dev) pkg-config --exists jansson ;;
  libcsv-dev) echo '#include <csv.h>' | ${CC:-cc} -E - ;;
  nodejs) command -v node ;;
  check) pkg-config --exists check ;;
  pkg-config | clang | clang-format | clang-tidy | shellcheck | z3 | cvc5 | chromium) command -v "$1" ;;
  *) dpkg-query -W -f '${Status}' "$1" | grep 'ok installed' ;;
  esac >/dev/null 2>&1
}

find_missing() {
  missing=
  for package in "$@"; do
    if ! present "$package"; then
      missing="$missing $package"
      [ "$package" != gcc ] || missing="$missing libc6-dev"
    fi
  done
}

give_up() {
  echo "c8opt needs these packages, which are missing:$missing" >&2
  echo "On Debian or Ubuntu, install them with:" >&2
  echo "  sudo apt-get update && sudo apt-get install$missing" >&2
  exit 1
}

as_root() {
  if [ "$(id -u)" = 0 ]; then
    "$@"
  elif [ -t 0 ]; then
    sudo "$@"
  else
    sudo -n "$@"
  fi
}

action=$1
shift
find_missing "$@"
[ -n "$missing" ] || exit 0
[ "$action" = install ] || give_up
command -v apt-get >/dev/null || give_up
[ "$(id -u)" = 0 ] || command -v sudo >/dev/null || give_up

echo "Installing the missing packages with apt-get:$missing" >&2
# One broken source must not stop us: the install below says whether the lists were good enough.
as_root apt-get -qq update || true
# shellcheck disable=SC2086 # the list is meant to split
as_root env DEBIAN_FRONTEND=noninteractive apt-get -qq -y --no-install-recommends install \
  $missing >/dev/null || give_up
find_missing "$@"
[ -z "$missing" ] || give_up
