#!/bin/sh
# Runs c8opt and keeps its result, under a header that says how it came about. A search that rules
# out every length up to its limit is a result too. From the project's root:
#   results/record.sh results/puzzles/gcd.asm improve specs/puzzles/gcd.json
#
# If the command starts from FILE itself and does not shorten it, the lines that say how it was found
# are kept, and only its verdict and lower bound are renewed.
set -eu

if [ $# -lt 2 ]; then
  echo "usage: results/record.sh FILE ARGUMENT..." >&2
  exit 2
fi
file=$1
shift

case "$* " in
*" $file "*) start="the record before it" ;;
improve*/start/*) start="model-written program" ;;
improve*) start="reference" ;;
solve*".c "* | solve*/tasks/*) start="model" ;;
solve*) start="spec" ;;
*) start="nothing" ;;
esac

length_of() {
  sed -E -n 's/^[;#/]+ [^ ]+: ([0-9]+) instructions?[ ,].*/\1/p' "$1"
}

scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT
"${C8OPT:-build/c8opt}" "$@" >"$scratch/program" || grep -q ': no program$' "$scratch/program"
times >"$scratch/times"
comment=$(sed 's/ .*//; q' "$scratch/program")
if [ "$start" = "the record before it" ] && [ "$(length_of "$file")" = "$(length_of "$scratch/program")" ]; then
  head -n 3 "$file"
else
  echo "$comment Command: c8opt $*"
  echo "$comment Start: $start"
  # The second line has the children's user and system time, as in 1m2.5s.
  awk -F '[ms ]+' -v comment="$comment" \
    'NR == 2 { printf "%s CPU seconds: %.1f\n", comment, $1 * 60 + $2 + $3 * 60 + $4 }' "$scratch/times"
fi >"$scratch/result"
cat "$scratch/program" >>"$scratch/result"
mv "$scratch/result" "$file"
