#!/bin/sh
# The verifier's checks that are too slow for `make test`, or that need other solvers.
# Arguments pick some of: proved induction lanes flawed solvers.
set -eu
c8opt=${C8OPT:-build/c8opt}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

fail() {
  echo "FAILED: $*" >&2
  exit 1
}

# expect PATTERN SPEC PROGRAM [FLAG...]: a line of the verdict must match.
expect() {
  pattern=$1
  shift
  "$c8opt" verify "$@" --time 0 --threads 1 -q >"$work/verdict" || true
  grep -Eq "$pattern" "$work/verdict" || fail "$2 gave: $(cat "$work/verdict")"
  echo "$2: $(grep -E "$pattern" "$work/verdict")"
}

spec_of() {
  name=${1##*/}
  echo "specs/puzzles/${name%%.*}.json"
}

# Without a deadline a verdict does not depend on the machine's speed.
check_proved() {
  for answer in tests/data/answers/bsearch.*.asm; do
    expect '^correct: proved' "$(spec_of "$answer")" "$answer"
  done
  "$c8opt" verify specs/bits/p25.json results/bits/p25.asm --time 0 -q | grep '^correct: proved' ||
    fail "results/bits/p25.asm is not proved"
}

check_induction() {
  for program in results/puzzles/sort.asm tests/data/answers/sort.carry.asm; do
    expect '^correct: proved.*induction' specs/puzzles/sort.json "$program"
  done
  for name in best-stretch.prefix digit-sums divisor-sums ended-words reverse-words second-largest; do
    expect '^correct: proved' "tests/data/loops/${name%%.*}.c" "tests/data/loops/$name.asm"
  done
}

# Z3 leaves this open, so all 2^28 inputs must run.
check_lanes() {
  echo '{"inputs": ["x", {"name": "y", "min": -2048, "max": 2047}], "assume": "y != 0", "outputs": ["x - x / y * y"]}' >"$work/mod.json"
  printf 'READ R0, 0\nREAD R1, 0\nMOD R0, R0, R1\nWRITE 1, R0\n' >"$work/mod.asm"
  expect '^correct: proved' "$work/mod.json" "$work/mod.asm"
}

# A sort that compares with JN is right only while differences fit in a word.
check_flawed() {
  awk '/CMP R0, R3/ { print "XOR R6, R0, -32768\nXOR R7, R3, -32768\nCMP R6, R7"; next }
       { sub(/JN keep/, "JC keep"); print }' tests/data/answers/sort.select.asm >"$work/sort.asm"
  echo '{"inputs": [{"name": "n", "min": 1, "max": 32}, {"name": "a", "count": "n"}],
         "reference": "sort.asm"}' >"$work/sort.json"
  expect 'input +n = 2, a = \[16384, -16384\]' "$work/sort.json" tests/data/answers/sort.select.asm
  for answer in tests/data/flawed/*.asm; do
    expect '^  input' "$(spec_of "$answer")" "$answer"
  done
}

# agree ANSWER PROGRAM: both solvers must give this answer to every query.
agree() {
  "$c8opt" verify "$(spec_of "$2")" "$2" --time 0 --emit-smt "$work/queries.smt2" >/dev/null || true
  grep -q "answer: $1\$" "$work/queries.smt2" || fail "c8opt did not answer $1 for $2"
  queries=$(grep -c '^(check-sat)' "$work/queries.smt2")
  for solver in z3 cvc5; do
    command -v "$solver" >/dev/null || fail "$solver is missing: apt-get install $solver"
    agreed=$("$solver" "$work/queries.smt2" | grep -cx "$1" || true)
    [ "$agreed" = "$queries" ] || fail "$solver said $1 to $agreed of $queries queries for $2"
    echo "$2: $solver says $1 to all $queries queries"
  done
}

check_solvers() {
  agree unsat tests/data/answers/sum.stack.asm
  agree unsat tests/data/answers/fibonacci.subtract.asm
  agree unsat tests/data/answers/bsearch.halving.asm
  agree unsat tests/data/answers/rle.eager.asm
  agree sat tests/data/flawed/sum.needle.asm
  agree sat tests/data/flawed/reverse.overflow.asm
}

[ $# -gt 0 ] || set -- proved induction lanes flawed solvers
for part in "$@"; do
  "check_$part"
done
