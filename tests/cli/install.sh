#!/bin/sh
# Installs the binary of the folder BUILD, and unpacks its .deb and tarball, all in a scratch
# folder. Each installed copy must solve a bundled spec from elsewhere.
#   tests/cli/install.sh BUILD
set -eu
build=$1
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

fail() {
  echo "tests/cli/install.sh: $*" >&2
  exit 1
}

check_prefix() {
  for file in share/bash-completion/completions/c8opt share/c8opt/spec.schema.json \
    share/c8opt/results/puzzles/sum.asm share/doc/c8opt/docs/specs.md; do
    [ -s "$1/$file" ] || fail "$1/$file is missing"
  done
  zcat -f "$1"/share/man/man1/c8opt.1* | grep -q '^\.SH SYNOPSIS' || fail "no man page in $1"
  (cd / && "$1/bin/c8opt" examples/max0 --json 2>"$scratch/log") | grep -q '"length": 4,' ||
    fail "$1/bin/c8opt did not solve max0"
  grep -qF "$(realpath "$1")/share/c8opt/specs" "$scratch/log" || fail "$1 used other specs"
}

make -s install BUILD="$build" DESTDIR="$scratch/with space" PREFIX=/opt/c8
check_prefix "$scratch/with space/opt/c8"
make -s uninstall DESTDIR="$scratch/with space" PREFIX=/opt/c8
[ -z "$(find "$scratch/with space" -type f)" ] || fail "uninstall left files"

version=$("$build/c8opt" --version | cut -d ' ' -f 2)
deb=$build/c8opt_${version}_$(dpkg --print-architecture).deb
for library in libz3 libjansson libxxhash libcsv libgomp; do
  dpkg-deb --field "$deb" Depends | grep -q $library || fail "the .deb does not depend on $library"
done
dpkg-deb --extract "$deb" "$scratch/deb"
check_prefix "$scratch/deb/usr"

tar -xzf "$build/c8opt-$version.tar.gz" -C "$scratch"
make -n -C "$scratch/c8opt-$version" install >/dev/null || fail "the tarball lacks files"

# With the libraries hidden, plain make must only say what is missing.
mkdir "$scratch/bin"
printf '#!/bin/sh\necho "$@" >>"%s/apt.log"\n' "$scratch" >"$scratch/bin/apt-get"
# shellcheck disable=SC2016 # the mock's own arguments
printf '#!/bin/sh\n[ "$1" != -n ] || shift\nexec "$@"\n' >"$scratch/bin/sudo"
chmod +x "$scratch/bin/apt-get" "$scratch/bin/sudo"
make_without_libraries() {
  ! PATH=$scratch/bin:$PATH PKG_CONFIG_PATH='' PKG_CONFIG_LIBDIR=$scratch \
    make BUILD="$scratch/build" "$@" >"$scratch/log" 2>&1 &&
    grep -q 'sudo apt-get install libz3-dev libxxhash-dev libjansson-dev' "$scratch/log"
}
make_without_libraries || fail "make did not name the missing packages"
[ ! -e "$scratch/apt.log" ] || fail "plain make ran apt-get"
make_without_libraries test || fail "make test did not give the command after a failed install"
grep -q 'install libz3-dev libxxhash-dev libjansson-dev check' "$scratch/apt.log" ||
  fail "make test did not try to install the packages"
