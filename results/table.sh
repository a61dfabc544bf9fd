#!/bin/sh
# Prints results/README.md from the headers of the result files. Run it from the project's root.
set -eu

# The challenge's best published solutions.
published="sum=8 reverse=11 fibonacci=9 sort=24 primes=18 matmul=22 gcd=13 bsearch=15 rle=15 isqrt=11"

cat <<'TEXT'
# Results for Cosmo-8

Each file's header gives the command that found it, and what is proved of it. A lower bound, and so
`optimal`, holds in the space that its file states. `results/record.sh` writes such a file, and
`results/table.sh > results/README.md` writes this page. The tests verify every program again, to
the level that it claims.

| folder | holds |
|---|---|
| `puzzles/`, `bits/` | The best known programs. |
| `tasks/` | What a short run of `solve` makes of each [loop task](../specs/tasks/README.md). |
| `tasks/best/` | Shorter programs for tasks that are set aside, from the model-written ones in its `start/`. |
| `puzzles/model/` | What one run of `solve` makes of each puzzle's model. |
| `puzzles/start/`, `bits/start/` | Model-written programs that some records started from. |
| `bounds/` | Searches that rule out more lengths than the run that gave the program. |
| `sketches/` | [Sketches](sketches/README.md) that were searched in vain for an rle of 13. |
| `further/` | Ten of the tasks as JSON specs with plain programs, and what `improve` made of those. |
| `synacor/`, `risa/`, `sphinx/`, `nebula/` | The [other machines'](../docs/machines.md) programs. |

TEXT

awk -v published="$published" '
/^ +[A-Z]/ { lines[FILENAME]++ }
FNR == 1 { files[++file_count] = FILENAME }
match($0, /"gold": *[0-9]+/) { gold[FILENAME] = substr($0, RSTART + 7, RLENGTH - 7) + 0 }
sub(/^; Command: /, "") { command[FILENAME] = $0 }
sub(/^; Start: /, "") { start[FILENAME] = $0 }
sub(/^; CPU seconds: /, "") { seconds[FILENAME] = $0 }
/^; [a-z0-9-]+: [0-9]+ instructions?, / {
  size[FILENAME] = $3
  level[FILENAME] = $5
  sub(/,/, "", level[FILENAME])
}
/^; No program has [0-9]+ / { bound[FILENAME] = $5 + 1 }

function link(file, text) { return "[" text "](" substr(file, length("results/") + 1) ")" }

function origin(file,   from, given) {
  from = start[file]
  if (match(command[file], /results\/[a-z]+\/start\/[^ ]+/)) {
    given = substr(command[file], RSTART, RLENGTH)
    from = link(given, from) (lines[given] == size[file] ? ", not shortened" : " of " lines[given])
  }
  return from " | " seconds[file] " | `" command[file] "` |"
}

# From the result itself, or from a search of the same name that went further.
function lower_bound(file,   search, most) {
  search = file
  sub(/^.*\//, "results/bounds/", search)
  sub(/asm$/, "txt", search)
  most = bound[search] > bound[file] ? search : file
  return (most == file ? bound[file] : link(search, bound[search])) \
    (bound[most] >= size[file] ? " (optimal)" : "")
}

function puzzles(   count, pairs, pair, i, best, solved, spec, sums, origins) {
  print "## Puzzles\n"
  print "| puzzle | from the model | best known | published best | gold | verification | lower bound |"
  print "|---|--:|--:|--:|--:|---|---|"
  count = split(published, pairs, " ")
  for (i = 1; i <= count; i++) {
    split(pairs[i], pair, "=")
    spec = "specs/puzzles/" pair[1] ".json"
    best = "results/puzzles/" pair[1] ".asm"
    solved = "results/puzzles/model/" pair[1] ".asm"
    origins = origins "| " link(best, pair[1]) " | " size[best] " | " level[best] " | " origin(best) "\n"
    print "| " pair[1] " | " link(solved, size[solved]) " | " size[best] " | " pair[2] " | " gold[spec] " | " \
      level[best] " | " lower_bound(best) " |"
    sums[1] += size[solved]
    sums[2] += size[best]
    sums[3] += pair[2]
    sums[4] += gold[spec]
  }
  print "| total | " sums[1] " | " sums[2] " | " sums[3] " | " sums[4] " | | |\n"
  print "\"From the model\" is one run of `c8opt solve specs/puzzles/NAME.c --rules judge`, with the"
  print "default minute on two cores. The best known programs came about as follows.\n"
  print "| program | length | verification | start | CPU seconds | command |"
  print "|---|--:|---|---|--:|---|"
  print origins
}

function bit_tricks(   i, file) {
  print "## Bit tricks\n"
  print "| program | length | verification | lower bound | start | CPU seconds | command |"
  print "|---|--:|---|---|---|--:|---|"
  for (i = 1; i <= file_count; i++)
    if ((file = files[i]) ~ /^results\/bits\/p/)
      print "| " link(file, substr(file, length(file) - 6, 3)) " | " size[file] " | " level[file] \
        " | " lower_bound(file) " | " origin(file)
}

function tasks(   i, file, name) {
  print "\n## Loop tasks\n"
  print "| program | length | verification | lower bound | start | CPU seconds | command |"
  print "|---|--:|---|---|---|--:|---|"
  for (i = 1; i <= file_count; i++)
    if ((file = files[i]) ~ /^results\/tasks\//) {
      name = file
      gsub(/^.*\/|\.asm$/, "", name)
      print "| " link(file, name) " | " size[file] " | " level[file] " | " lower_bound(file) " | " origin(file)
    }
}

END {
  puzzles()
  bit_tricks()
  tasks()
}' specs/puzzles/*.json results/puzzles/*.asm results/puzzles/model/*.asm results/bits/*.asm \
  results/tasks/*.asm results/*/start/*.asm results/bounds/*.txt
