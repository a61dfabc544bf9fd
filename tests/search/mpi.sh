#!/bin/sh
# Searches on 1, 2 and 4 ranks of this machine must end as a single process does.
# Usage: tests/search/mpi.sh BUILD_DIR
set -eu
build=$1
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

fail() {
  echo "mpi: $*" >&2
  exit 1
}

ranks() {
  count=$1
  shift
  timeout 300 tests/support/ranks.sh "$count" "$build/c8opt-mpi" "$@"
}

# Its one hard input reaches the search as a counterexample.
echo '{"inputs": ["x"], "outputs": ["unsigned(x * 40503) == 57875 ? 1 : x"]}' >"$work/needle.json"
set -- "$work/needle.json" --constants 1,3333 --ops MOV,ADD,CMP,XOR,JZ,JNZ --threads 1 --time 0 -q
"$build/c8opt" "$@" >"$work/alone"
grep -q 'proved.*optimal' "$work/alone" || fail "the single process found no optimal program"
for count in 1 2 4; do
  ranks "$count" "$@" --checkpoint "$work/$count.ckpt" >"$work/shared"
  cmp "$work/alone" "$work/shared" || fail "$count ranks gave another result"
done

head -n 20 "$work/4.ckpt" >"$work/cut.ckpt"
ranks 2 "$@" --checkpoint "$work/cut.ckpt" | cmp - "$work/alone" || fail "resuming changed the result"
"$build/c8opt" "$@" --checkpoint "$work/4.ckpt" --json | grep -q '"candidates": 0, "search' ||
  fail "a single process could not take over the checkpoint"

status=0
ranks 2 specs/examples/max0.json --checkpoint "$work/4.ckpt" >/dev/null 2>&1 || status=$?
[ "$status" = 2 ] || fail "a foreign checkpoint gave exit $status"

ranks 2 improve specs/examples/countdown.json --target 4 --threads 1 --json -q \
  --checkpoint "$work/pool.ckpt" >"$work/improved"
[ "$(grep -c '"length": 4' "$work/improved")" = 1 ] || fail "improve did not print one result"
grep -q '"record":"pool"' "$work/pool.ckpt" || fail "improve kept no pool"

ranks 3 solve specs/puzzles/rle.json --target 15 --threads 1 --time 20 -q -o "$work/rle.asm" >/dev/null
"$build/c8opt" verify specs/puzzles/rle.json "$work/rle.asm" --time 1 --json |
  grep -q '"length": 1[0-5]' || fail "solve did not save a right program"

printf '%s\n' 'READ R0, 0' 'again: ? 2' 'WRITE 0, R2' '?' 'SUB R0, R0, 1' 'JNZ again' HLT >"$work/sketch.asm"
set -- specs/puzzles/fibonacci.json --sketch "$work/sketch.asm" --threads 1 --time 0 -q
"$build/c8opt" "$@" >"$work/filled"
grep -q 'optimal for the sketch' "$work/filled" || fail "the single process did not fill the sketch"
ranks 3 "$@" --checkpoint "$work/sketch.ckpt" | cmp - "$work/filled" || fail "ranks filled it otherwise"

# Only rank 0 gets what is piped in.
RANKS_INPUT="$work/needle.json" ranks 2 - --constants 1,3333 --ops MOV,ADD,CMP,XOR,JZ,JNZ \
  --threads 1 --time 0 -q 2>"$work/errors" | tail -n +2 >"$work/piped"
tail -n +2 "$work/alone" | cmp - "$work/piped" || fail "a piped spec gave another result"
[ ! -s "$work/errors" ] || fail "a rank did not get the piped spec"

set -- verify specs/examples/average.json specs/examples/average-right.asm --threads 1 --json
[ "$(ranks 3 "$@" | grep -c '"status"')" = 1 ] || fail "verify did not print once"
[ "$(ranks 3 no-such-file.json 2>&1 | grep -c no-such-file.json:)" = 1 ] ||
  fail "an error was not printed once"
echo "mpi: all passed"
