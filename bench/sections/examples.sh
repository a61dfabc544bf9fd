# shellcheck shell=sh disable=SC2154
# Programs from examples alone. TASKS names other specs, and SEEDS another number of seeds. A run ends
# with its first program, unless WHOLE=1 lets it shorten that until the time is up.

# from_examples SPEC SEED SECONDS: solves the spec from 200 random examples. Prints when the first
# program came and the last one's length, if that is right for the real spec, and else nothing.
from_examples() {
  "$BUILD/c8opt-bench" examples "$1" 200 "$2" >"$work/examples.json"
  rm -f "$work/found.asm"
  target=--target=256
  [ -z "${WHOLE:-}" ] || target=
  c8opt solve "$work/examples.json" --seed "$2" --time "$3" -o "$work/found.asm" ${target:+"$target"}
  [ -s "$work/found.asm" ] || return 0
  found="$(field seconds '"records"') $(field length)"
  c8opt verify "$1" "$work/found.asm" --time 0.5
  [ "$status" != 0 ] || echo "$found"
}

# examples_table TITLE SPEC...
examples_table() {
  [ $# -gt 1 ] || return 0
  seeds=${SEEDS:-$([ -n "${FULL:-}" ] && echo 5 || echo 1)} solved=0
  table "$1" "seeds that succeed" "first program, median" "shortest"
  shift
  most=$(case $1 in specs/puzzles/*) limit 3 300 ;; *) limit 3 45 ;; esac)
  for spec; do
    for seed in $(seq "$seeds"); do from_examples "$spec" "$seed" "$most"; done >"$work/found"
    right=$(wc -l <"$work/found")
    solved=$((solved + right))
    row "$(basename "$spec" .json)" "$right of $seeds" \
      "$(seconds "$(sort -g "$work/found" | awk -v n="$right" 'NR == int((n + 1) / 2) { print $1 }')")" \
      "$(sort -k2,2n "$work/found" | awk 'NR == 1 { print $2 } END { if (!NR) print "-" }')"
  done
  note "$solved of $((seeds * $#)) runs of at most $(seconds "$most") end with a program that is right for the real spec."
}

section_examples() {
  heading "Programs from 200 examples"
  tasks='' aside='' puzzles=''
  sed -n '/Do not tune on these/,/\.$/p' specs/tasks/README.md >"$work/aside"
  for spec in ${TASKS:-specs/tasks/*.json specs/puzzles/*.json}; do
    if [ "$(dirname "$spec")" = specs/puzzles ]; then
      puzzles="$puzzles $spec"
    elif grep -qF "\`$(basename "$spec" .json)\`" "$work/aside"; then
      aside="$aside $spec"
    else
      tasks="$tasks $spec"
    fi
  done
  # shellcheck disable=SC2086
  {
    examples_table task $tasks
    examples_table "task set aside" $aside
    examples_table puzzle $puzzles
  }
}
