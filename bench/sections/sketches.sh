# shellcheck shell=sh disable=SC2154
# Fills three instructions that were blanked out of each puzzle's program. BLANKS sets how many
# random triples each program gets.

# blank PROGRAM SEED: prints the program with three of its computing or loading instructions as holes.
blank() {
  awk -v seed="$2" '
    { line[NR] = $0 }
    $1 ~ /^(MOV|CMP|ADD|SUB|NOT|AND|OR|XOR|SHL|SHR|MUL|MOD|LOAD)$/ { place[count++] = NR }
    END {
      srand(seed)
      for (left = 3; left && count; left--) {
        pick = int(rand() * count)
        line[place[pick]] = "?"
        place[pick] = place[--count]
      }
      for (i = 1; i <= NR; i++) print line[i]
    }' "$1"
}

section_sketches() {
  heading "Three blanked instructions, filled again"
  blanks=${BLANKS:-$([ -n "${FULL:-}" ] && echo 10 || echo 1)} most=$(limit 5 30)
  table puzzle "filled within $(seconds "$most")" median slowest
  for spec in specs/puzzles/*.json; do
    name=$(basename "$spec" .json)
    length=$(grep -c '^ ' "results/puzzles/$name.asm")
    for seed in $(seq "$blanks"); do
      blank "results/puzzles/$name.asm" "$seed" >"$work/sketch.asm"
      c8opt solve "$spec" --sketch "$work/sketch.asm" --target "$length" --time "$most"
      [ "$status" != 0 ] || field best_seconds
    done | sort -g >"$work/times"
    filled=$(wc -l <"$work/times")
    row "$name" "$filled of $blanks" \
      "$(seconds "$(awk -v n="$filled" 'NR == int((n + 1) / 2)' "$work/times")")" \
      "$(seconds "$(tail -n 1 "$work/times")")"
  done
}
