# shellcheck shell=sh disable=SC2154
# Fills three instructions that were blanked out of each puzzle's program. BLANKS sets how many
# triples each program gets at most: 220 takes them all.

# triples PROGRAM MOST: prints the line numbers of triples of computing or loading instructions,
# evenly spread over all that there are.
triples() {
  awk -v most="$2" '
    $1 ~ /^(MOV|CMP|ADD|SUB|NOT|AND|OR|XOR|SHL|SHR|MUL|MOD|LOAD)$/ { place[++count] = NR }
    END {
      count = count < 3 ? 3 : count
      total = count * (count - 1) * (count - 2) / 6
      for (a = 1; a <= count; a++) for (b = a + 1; b <= count; b++) for (c = b + 1; c <= count; c++) {
        due += most
        if (2 * due >= total) { print place[a], place[b], place[c]; due -= total }
      }
    }' "$1"
}

section_sketches() {
  heading "Three blanked instructions, filled again"
  blanks=${BLANKS:-$([ -n "${FULL:-}" ] && echo 20 || echo 1)} most=$(limit 5 30)
  table puzzle "filled within $(seconds "$most")" median slowest
  for spec in specs/puzzles/*.json; do
    name=$(basename "$spec" .json)
    program=results/puzzles/$name.asm
    triples "$program" "$blanks" >"$work/triples"
    while read -r triple; do
      awk -v triple=" $triple " '{ print index(triple, " " NR " ") ? "?" : $0 }' "$program" >"$work/sketch.asm"
      c8opt solve "$spec" --sketch "$work/sketch.asm" --target "$(grep -c '^ ' "$program")" --time "$most"
      [ "$status" != 0 ] || field best_seconds
    done <"$work/triples" | sort -g >"$work/times"
    filled=$(wc -l <"$work/times")
    row "$name" "$filled of $(wc -l <"$work/triples")" \
      "$(seconds "$(awk -v n="$filled" 'NR == int((n + 1) / 2)' "$work/times")")" \
      "$(seconds "$(tail -n 1 "$work/times")")"
  done
}
