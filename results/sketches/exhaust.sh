#!/bin/sh
# Searches a sketch of rle to its end, once for each way to set the conditions of the branches that are
# marked "any condition". Prints a line for each. From the project's root:
#   results/sketches/exhaust.sh results/sketches/rle-value-first.asm --threads 1
set -eu

if [ $# -lt 1 ]; then
  echo "usage: results/sketches/exhaust.sh SKETCH [FLAG...]" >&2
  exit 2
fi
sketch=$1
shift

scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT
marked=$(grep -c '; any condition$' "$sketch" || true)
variant=0
while [ $variant -lt $((1 << 2 * marked)) ]; do
  awk -v left=$variant 'BEGIN { split("JZ JNZ JN JC", conditions) }
    /; any condition$/ { sub(/J[A-Z]+/, conditions[left % 4 + 1]); left = int(left / 4) } 1' \
    "$sketch" >"$scratch/sketch.asm"
  status=0
  "${C8OPT:-build/c8opt}" specs/puzzles/rle.json --sketch "$scratch/sketch.asm" --max-len 13 --time 0 \
    --ops MOV,CMP,ADD,SUB,NOT,AND,OR,XOR,SHL,SHR,MUL,MOD --without sketch-guesses --quiet "$@" \
    >"$scratch/result" 2>&1 || status=$?
  branches=$(grep -o 'J[A-Z]* [a-z]*' "$scratch/sketch.asm" | paste -s -d , -)
  if [ $status != 1 ]; then
    echo "$(basename "$sketch") $branches: exit code $status"
    cat "$scratch/result"
    exit $status
  fi
  echo "$(basename "$sketch") $branches: none of 13 or fewer"
  variant=$((variant + 1))
done
