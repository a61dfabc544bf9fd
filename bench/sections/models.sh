# shellcheck shell=sh disable=SC2154
# `solve` from models and formulas alone. TASKS names other specs.

# models_table SECONDS FLAGS SPEC...
models_table() {
  most=$1 flags=$2 total=0 solved=0
  shift 2
  table spec "first program" "its length" "shortest" "found after" verification
  for spec; do
    # shellcheck disable=SC2086
    c8opt solve "$spec" --time "$most" $flags
    length=$(field length '"status"')
    [ "$(field status)" != found ] || total=$((total + length)) solved=$((solved + 1))
    row "$(basename "$spec")" "$(seconds "$(field seconds '"records"')")" "$(field length '"records"')" \
      "$length" "$(seconds "$(field best_seconds)")" "$(field verification)"
  done
  note "$solved of $# are solved in $(seconds "$most") each, with $total instructions in all."
}

section_models() {
  heading "Programs from models"
  # shellcheck disable=SC2086
  models_table "$(limit 2 60)" "--rules judge" ${TASKS:-specs/puzzles/*.c}
  [ -n "${TASKS:-}" ] || models_table "$(limit 1 60)" "" specs/tasks/*.json
}
