# shellcheck shell=sh disable=SC2154
# Programs from examples alone. TASKS names other specs, and SEEDS another number of seeds.

# from_examples SPEC SEED SECONDS: solves the spec from 200 random examples. Prints when the first
# program came and the last one's length, if that is right for the real spec, and else nothing.
from_examples() {
  "$BUILD/c8opt-bench" examples "$1" 200 "$2" >"$work/examples.json"
  rm -f "$work/found.asm"
  c8opt solve "$work/examples.json" --seed "$2" --time "$3" -o "$work/found.asm"
  [ -s "$work/found.asm" ] || return 0
  found="$(field seconds '"records"') $(field length)"
  c8opt verify "$1" "$work/found.asm" --time 3
  [ "$status" != 0 ] || echo "$found"
}

# examples_table SECONDS SPEC...
examples_table() {
  most=$1 seeds=${SEEDS:-$([ -n "${FULL:-}" ] && echo 5 || echo 1)} solved=0
  shift
  table spec "seeds that succeed" "first program, median" "shortest"
  for spec; do
    for seed in $(seq "$seeds"); do from_examples "$spec" "$seed" "$most"; done >"$work/found"
    right=$(wc -l <"$work/found")
    solved=$((solved + right))
    row "$(basename "$spec" .json)" "$right of $seeds" \
      "$(seconds "$(sort -g "$work/found" | awk -v n="$right" 'NR == int((n + 1) / 2) { print $1 }')")" \
      "$(sort -k2,2n "$work/found" | awk 'NR == 1 { print $2 } END { if (!NR) print "-" }')"
  done
  note "$solved of $((seeds * $#)) runs of $(seconds "$most") end with a program that is right for the real spec."
}

section_examples() {
  heading "Programs from 200 examples"
  # shellcheck disable=SC2086
  examples_table "$(limit 3 45)" ${TASKS:-specs/tasks/*.json}
  [ -n "${TASKS:-}" ] || examples_table "$(limit 3 300)" specs/puzzles/*.json
}
