#!/bin/sh
# Turns the tree that `make install` left in WORK/root into a Debian package in OUT.
#   deb.sh WORK VERSION OUT
set -eu
work=$1 version=$2 out=$3
root=$work/root
umask 022

# The MPI binary would make everyone install Open MPI, and is best built against a cluster's own.
rm -f "$root/usr/bin/c8opt-mpi"
strip "$root/usr/bin/c8opt"
gzip -9n "$root/usr/share/man/man1/c8opt.1"

# dpkg-shlibdeps works out the libraries from the binary, but only beside a debian/control.
mkdir -p "$work/debian" "$root/DEBIAN"
: >"$work/debian/control"
depends=$(cd "$work" && dpkg-shlibdeps -O root/usr/bin/c8opt)

cat >"$root/DEBIAN/control" <<EOF
Package: c8opt
Version: $version
Architecture: $(dpkg --print-architecture)
Maintainer: ${DEBFULLNAME:-c8opt} <${DEBEMAIL:-root@localhost}>
Installed-Size: $(du -sk "$root/usr" | cut -f 1)
Depends: ${depends#shlibs:Depends=}
Suggests: bash-completion
Section: devel
Priority: optional
Description: superoptimizer for Cosmo-8 and other small machines
 Finds the shortest program that meets a spec, loops included, and proves it
 right. A spec is a few lines of C, a formula or a table of examples. It also
 verifies, shortens and steps through programs that you wrote.
EOF
(cd "$root" && find usr -type f -exec md5sum {} + | LC_ALL=C sort -k 2 >DEBIAN/md5sums)
dpkg-deb --root-owner-group --build "$root" "$out"
