#!/bin/bash
# Runs the `sh` blocks of the README and the manual, and the examples of --help, as a new user
# would: from the unpacked package DEB, each page in an empty folder.
#   tests/cli/docs.sh DEB [PAGE...]
#
# Searches are cut short, so a command may end with any verdict. It fails only if c8opt calls its
# usage or input bad, or if another command fails.
set -eu
deb=$1
shift
[ $# != 0 ] || set -- README.md docs/*.md --help
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
dpkg-deb --extract "$deb" "$scratch/root"
export REAL=$scratch/root/usr/bin/c8opt SECONDS_EACH=${SECONDS_EACH:-1}
export C_INCLUDE_PATH=$scratch/root/usr/include
mkdir "$scratch/bin"

# The last --time counts, and only commands that take one get it.
cat >"$scratch/bin/c8opt" <<'EOF'
#!/bin/bash
limit=()
[[ $1 == -* && $1 != - ]] || ! "$REAL" "$@" --help | grep -q -e '--time SECONDS' ||
  limit=(--time "$SECONDS_EACH")
"$REAL" "$@" "${limit[@]}"
status=$?
# A later command may need the file that this one saves.
if [[ $status == 3 && " $* " == *" -o "* ]]; then
  "$REAL" "$@" --time 30
  status=$?
fi
[[ $status == [013] ]] || { echo "exit $status: c8opt $*" >>"$FAILURES"; exit "$status"; }
EOF
# These need the checkout, root or a cluster, and have tests of their own.
for tool in make sudo git mpirun srun sbatch xdg-open; do
  printf '#!/bin/sh\necho "skipped: %s $*"\n' $tool >"$scratch/bin/$tool"
done
chmod +x "$scratch"/bin/*

commands_of() {
  if [ "$1" = --help ]; then
    for command in '' $("$REAL" --help | awk '/^$/ { on = 0 } on { print $1 } /^Commands:/ { on = 1 }'); do
      "$REAL" ${command:+"$command"} --help | awk '/^$/ { on = 0 } on; /^Examples:/ { on = 1 }'
    done
  else
    awk '/^```/ { on = $0 == "```sh"; next } on' "$1"
  fi
}

failed=0
for page in "$@"; do
  folder=$(mktemp -d -p "$scratch")
  export FAILURES=$folder.failures
  commands_of "$page" >"$folder.sh"
  if (cd "$folder" && PATH=$scratch/bin:$PATH bash -ex "$folder.sh") </dev/null >"$folder.log" 2>&1 &&
    [ ! -e "$FAILURES" ]; then
    echo "$page: $(grep -c '^+ c8opt' "$folder.log") commands ran, $(grep -c '^skipped: ' "$folder.log") skipped"
  else
    echo "$page: FAILED"
    tail -n 8 "$folder.log" | cat - "$FAILURES" 2>/dev/null | sed 's/^/    /'
    failed=1
  fi
done
exit $failed
