#!/bin/sh
# The benchmark: prints Markdown for docs/performance.md, which gives the method.
# Usage: bench/bench.sh [SECTION...]; FULL=1 lifts the time limits, and SCALE multiplies them.
set -eu
export LC_ALL=C
BUILD=${BUILD:-build}
# shellcheck source=bench/common.sh
. bench/common.sh

sections="lengths peers backends threads rules constants puzzles bits improve projection"
# Each bench/sections/NAME.sh defines section_NAME, and may use all of common.sh.
for file in bench/sections/*.sh; do
  [ -f "$file" ] || continue
  # shellcheck source=/dev/null
  . "./$file"
  sections="$sections $(basename "$file" .sh)"
done
barren=bench/specs/gray2.json
registers_only=MOV,CMP,ADD,SUB,NOT,AND,OR,XOR,SHL,SHR,MUL,MOD,JMP,JZ,JNZ,JN,JC

straight() { c8opt "$barren" --straight-line --constants "$pool" "$@"; }
small_sum() {
  c8opt specs/puzzles/sum.json --constants 0,1 --steps 200 --ops "$registers_only" "$@"
}
whole_sum() { c8opt specs/puzzles/sum.json "$@"; }
whole_gray() { c8opt "$barren" --constants "$pool" "$@"; }

# series TITLE RUNNER FIRST LAST SECONDS
series() {
  for length in $(seq "$3" "$4"); do
    "$2" --max-len "$length" --time "$5"
    if [ -z "$(finished_in)" ]; then
      left=$(quotient "$(at_length "$length" cpu_seconds_left)" "$(field threads)")
      row "$1" "$length" "over $(seconds "$5"); about $(seconds "$left") more" - - - "$(mebibytes)"
      return
    fi
    row "$1" "$length" "$(seconds "$wall")" "$(seconds "$(field cpu_seconds)")" \
      "$(count "$(field candidates)")" "$(count "$(rate)")" "$(mebibytes)"
    echo "$1|$length|$(field cpu_seconds)" >>"$work/points"
  done
}

section_lengths() {
  heading "Time to exhaust each length"
  table search "up to length" time "CPU in units" candidates "a CPU second" memory
  series "gray2, straight-line" straight 5 8 "$(limit 30 600)"
  series "gray2, whole machine" whole_gray 4 7 "$(limit 10 60)"
  series "small sum" small_sum 5 7 "$(limit 10 120)"
  series "sum, whole machine" whole_sum 5 7 "$(limit 20 600)"
  if [ -s "$work/points" ]; then
    awk -f bench/chart.awk "$work/points" >"$BUILD/lengths.svg"
    echo "bench: the chart is in $BUILD/lengths.svg" >&2
  fi
}

# peer_row TOOL WORK SECONDS CANDIDATES
peer_row() { row "$1" "$2" "$(seconds "$3")" "$(count "$4")" "$(count "$(quotient "$4" "$3")")"; }

section_peers() {
  heading "Against GNU superopt and Aha!, one thread"
  table tool work time candidates "a second"
  gnu_time='' gnu_count='' aha_time=''
  if [ -n "${GNU_SUPEROPT:-}" ]; then
    timed "$GNU_SUPEROPT" -fgray2 -max-cost 5
    gnu_time=$wall
    gnu_count=$(awk '/^test count:/ { n = $3 } END { print n }' "$work/out")
    peer_row "GNU superopt" "gray2: exhaust 5 operations" "$wall" "$gnu_count"
  fi
  median straight --max-len 7 --threads 1 --time 0
  five_time=$wall five_rate=$(quotient "$(field candidates)" "$wall")
  peer_row c8opt "gray2: exhaust 5 operations" "$wall" "$(field candidates)"
  straight --max-len 8 --threads 1 --time "$(limit 30 600)"
  six_rate=$(quotient "$(field candidates)" "$wall")
  peer_row c8opt "gray2: exhaust 6 operations" "$(finished_in)" "$(field candidates)"
  if [ -n "${AHA:-}" ]; then
    # It leaves a file in the folder where it runs.
    timed env -C "$work" "$(realpath "$AHA")" 4
    aha_time=$wall
    peer_row "Aha!" "average: exhaust 4 operations" "$wall" \
      "$(awk '/total = / { print $NF }' "$work/out")"
  fi
  median c8opt specs/bits/p14.json --straight-line --threads 1
  peer_row c8opt "average (p14): $(field verification), optimal at $(field length)" \
    "$(finished_in)" "$(field candidates)"
  gnu_rate=$(quotient "$gnu_count" "$gnu_time")
  table c8opt times
  row "candidates a second at 5 operations, over GNU superopt's" "$(ratio "$five_rate" "$gnu_rate")"
  row "candidates a second at 6 operations, over GNU superopt's" "$(ratio "$six_rate" "$gnu_rate")"
  row "5 operations exhausted sooner than by GNU superopt" "$(ratio "$gnu_time" "$five_time")"
  row "average settled sooner than by Aha!" "$(ratio "$aha_time" "$(finished_in)")"
  if [ -z "$gnu_time" ] || [ -z "$aha_time" ]; then
    note "Set GNU_SUPEROPT and AHA to run both peers."
  fi
}

section_backends() {
  heading "Vector back ends and the ceiling, one thread"
  table "back end" "ceiling, lanes a second" "straight-line, candidates a second" "share of ceiling" \
    "gray2, 5 operations" "sum, length 6"
  "$BUILD/c8opt-bench" ceilings | while read -r backend ceiling; do
    export C8OPT_SIMD="$backend"
    straight --max-len 7 --threads 1 --time "$(limit 5 60)"
    usual=$(rate) five=$(finished_in)
    whole_sum --max-len 6 --threads 1 --time "$(limit 5 60)"
    row "$backend" "$(count "$ceiling")" "$(count "$usual")" "$(ratio "$usual" "$(calc "$ceiling / 100")")%" \
      "$(seconds "$five")" "$(seconds "$(finished_in)")"
  done
}

# scaling TITLE RUNNER ARGUMENT...
scaling() {
  title=$1
  shift
  "$@" --threads 1 --time "$(limit 25 300)"
  one=$(finished_in)
  "$@" --threads 2 --time "$(limit 25 300)"
  row "$title" "$(seconds "$one")" "$(seconds "$(finished_in)")" "$(ratio "$one" "$(finished_in)")"
}

section_threads() {
  heading "One thread against two"
  table search "one thread" "two threads" speed-up
  scaling "gray2, straight-line, length 8" straight --max-len 8
  scaling "small sum, length 7" small_sum --max-len 7
  scaling "sum, whole machine, length 7" whole_sum --max-len 7
  [ ! -x "$BUILD/c8opt-mpi" ] || ranks_against_one
}

ranks_against_one() {
  table search "one rank" "two ranks" speed-up
  for ranks in 1 2; do
    one=$(finished_in)
    timed tests/support/ranks.sh "$ranks" "$BUILD/c8opt-mpi" "$barren" --straight-line --constants "$pool" \
      --threads 1 --time "$(limit 25 300)" --json --quiet
  done
  row "gray2, straight-line, length 8, one thread a rank" "$(seconds "$one")" \
    "$(seconds "$(finished_in)")" "$(ratio "$one" "$(finished_in)")"
}

# A search that the rule bears on, short enough to finish without it.
rule_workload() {
  rule=$1
  shift
  case $rule in
  sketch-*) title="gcd, three holes" && c8opt specs/puzzles/gcd.json --sketch bench/specs/gcd-sketch.asm "$@" ;;
  flow-data | flow-influence | flow-motion) title="spread, length 6" && c8opt bench/specs/loops/spread.json --constants "$pool" --max-len 6 "$@" ;;
  flow-*) title="small sum, length 7" && small_sum --max-len 7 "$@" ;;
  needed-inputs) title="p14, length 7" && c8opt specs/bits/p14.json --straight-line --constants "$pool" --max-len 7 "$@" ;;
  missing-outputs) title="two outputs, length 7" && c8opt bench/specs/two-outputs.json --straight-line --constants "$pool" --max-len 7 "$@" ;;
  solve-immediates) title="affine, any constant" && c8opt specs/examples/affine.json --straight-line --constants any --max-len 4 "$@" ;;
  *) title="gray2, length 7" && straight --max-len 7 "$@" ;;
  esac
}

section_rules() {
  heading "What each rule buys, one thread"
  table rule search "CPU with it" "CPU without" times "candidates with it" "candidates without"
  for name in $("$BUILD/c8opt-bench" rules); do
    rule_workload "$name" --threads 1 --time "$(limit 5 120)"
    with=$(field cpu_seconds) with_count=$(field candidates)
    rule_workload "$name" --threads 1 --time "$(limit 4 30)" --without "$name"
    over=$([ -n "$(finished_in)" ] || echo "over ")
    row "$name" "$title" "$(seconds "$with")" "$over$(seconds "$(field cpu_seconds)")" \
      "$over$(ratio "$(field cpu_seconds)" "$with")" "$(count "$with_count")" \
      "$over$(count "$(field candidates)")"
  done
}

result_table() {
  table spec length verification "lower bound" "first answer" "best answer" optimal memory "$@"
}

result_cells() {
  length=$(field length) level=$(field verification)
  printf '| %s ' "$1" "${length:--}" "${level:--}" "$(field lower_bound)" \
    "$(seconds "$(field first_answer_seconds)")" "$(seconds "$(field best_seconds)")" \
    "$(seconds "$(field optimal_seconds)")" "$(mebibytes)"
}

section_constants() {
  heading "Constants beyond the pool"
  result_table
  for flags in "" "--constants any"; do
    for spec in specs/examples/affine.json bench/specs/third.json; do
      # shellcheck disable=SC2086
      c8opt "$spec" $flags --time "$(limit 5 60)"
      result_cells "$(basename "$spec" .json) $flags" && echo '|'
    done
  done
}

section_puzzles() {
  heading "Puzzles, from nothing"
  result_table limit
  for spec in specs/puzzles/*.json; do
    case $spec in
    */sum.json | */fibonacci.json) most=$(limit 30 300) ;;
    */isqrt.json) most=$(limit 30 600) ;;
    *) most=$(limit 1 60) ;;
    esac
    c8opt "$spec" --time "$most"
    result_cells "$(basename "$spec" .json)" && row "$(seconds "$most")"
  done
}

sygus_time() {
  command -v cvc5 >/dev/null || { echo "not installed" && return; }
  "$BUILD/c8opt-bench" sygus "$1" >"$work/problem.sy"
  timed timeout "$2" cvc5 --lang sygus2 --sygus-enum=fast "$work/problem.sy"
  if grep -q define-fun "$work/out"; then
    seconds "$wall"
  elif [ "$status" = 124 ]; then
    echo "over $(seconds "$2")"
  else
    echo failed
  fi
}

section_bits() {
  most=$(limit 4 60)
  heading "Bit tricks, up to length 16 in $(seconds "$most")"
  result_table "cvc5's answer"
  proved=0
  for spec in specs/bits/p*.json; do
    c8opt "$spec" --max-len 16 --time "$most"
    [ "$(field verification)" != proved ] || proved=$((proved + 1))
    result_cells "$(basename "$spec" .json)" && row "$(sygus_time "$spec" "$most")"
  done
  note "Found and proved: $proved."
}

section_improve() {
  most=$(limit 10 120)
  heading "Improving the references to the kept lengths, one thread for up to $(seconds "$most")"
  table puzzle "proposals a second" "each record, and when"
  for spec in specs/puzzles/*.json; do
    name=$(basename "$spec" .json)
    kept=results/puzzles/model/$name.asm
    c8opt improve "$spec" --threads 1 --seed 1 --time "$most" --target "$(grep -c '^ ' "$kept")"
    records=$(sed 's/.*"records": \[//; s/\].*//' "$work/out" | tr '}' '\n' | awk -F '[:,] ' '
      { for (i = 1; i < NF; i++) { if ($i ~ /"length"$/) n = $(i + 1); if ($i ~ /"seconds"$/) t = $(i + 1) } }
      /"length"/ { printf "%s%d at %.3g s", comma, n, t; comma = ", " }')
    row "$name" "$(count "$(field proposals_per_second)")" "${records:--}"
  done
}

section_projection() {
  heading "Projected cost of ruling out a length, whole machine"
  table spec length units timed "longest, and cut off" "one core" "64 cores" "1,024 cores"
  for name in rle gcd; do
    for length in 8 9; do
      "$BUILD/c8opt-bench" project "specs/puzzles/$name.json" "$length" "$(limit 5 60)" >"$work/out"
      read -r units samples cut_off longest cpu <"$work/out"
      row "$name" "$length" "$(count "$units")" "$samples" "$(seconds "$longest"), $cut_off" \
        "$(duration "$cpu")" "$(duration "$(calc "$cpu / 64")")" "$(duration "$(calc "$cpu / 1024")")"
    done
  done
}

# shellcheck disable=SC2086
[ $# -gt 0 ] || set -- $sections
for section; do
  case " $sections " in
  *" $section "*) ;;
  *) echo "bench: no section is called '$section'; there are: $sections" >&2 && exit 2 ;;
  esac
done
processor=$(sed -n 's/^model name[^:]*: //p' /proc/cpuinfo | head -n 1)
echo "$("$BUILD/c8opt" --version), \`${COMPILER:-cc}\`, on $(nproc) cores of ${processor:-$(uname -m)}."
for section; do
  "section_$section"
done
