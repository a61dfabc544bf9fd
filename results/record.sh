#!/bin/sh
# Runs a search or an improvement and keeps its result, under a header that says how it came about.
# A search that rules out every length up to its limit is a result too.
# From the project's root: results/record.sh results/puzzles/gcd.asm improve specs/puzzles/gcd.json
set -eu

if [ $# -lt 2 ]; then
  echo "usage: results/record.sh FILE ARGUMENT..." >&2
  exit 2
fi
file=$1
shift

case "$1 $*" in
improve*/start/*) start="model-written program" ;;
improve*) start="reference" ;;
*) start="nothing" ;;
esac

scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT
"${C8OPT:-build/c8opt}" "$@" >"$scratch/program" || grep -q ': no program$' "$scratch/program"
times >"$scratch/times"
{
  echo "; Command: c8opt $*"
  echo "; Start: $start"
  # The second line has the children's user and system time, as in 1m2.5s.
  awk -F '[ms ]+' 'NR == 2 { printf "; CPU seconds: %.1f\n", $1 * 60 + $2 + $3 * 60 + $4 }' \
    "$scratch/times"
  cat "$scratch/program"
} >"$scratch/result"
mv "$scratch/result" "$file"
