# shellcheck shell=sh disable=SC2154
# `solve` on every bit trick from its formula alone, and on every spec of the other machines. Only
# those that end without a proof are listed. TASKS names other specs.

section_proofs() {
  heading "Proved programs from formulas"
  proved=0 tried=0 total=0
  for spec in ${TASKS:-specs/bits/p*.json specs/nebula/* specs/risa/* specs/sphinx/* specs/synacor/*}; do
    case $spec in
    *.c) set -- "$spec" --isa "$(basename "$(dirname "$spec")")" ;;
    *)
      [ ! -e "${spec%.json}.c" ] || continue
      tr -d '\n' <"$spec" | sed 's/, *"reference": *"[^"]*"//' >"$work/formula.json"
      set -- "$work/formula.json"
      ;;
    esac
    # Only those that need it get the whole minute.
    for most in "$(limit 3 60)" 60; do
      c8opt solve "$@" --time "$most"
      [ "$(field verification)" != proved ] || break
    done
    tried=$((tried + 1)) length=$(field length '"status"')
    if [ "$(field verification)" = proved ]; then
      proved=$((proved + 1)) total=$((total + length))
    else
      note "$spec: ${length:-no} instructions, $(field verification)."
    fi
  done
  note "$proved of $tried are proved, with $total instructions in all."
}
