# shellcheck shell=sh
# Running c8opt, reading its JSON and printing Markdown, for bench/bench.sh.

# The default pool, named so that no pass beyond it is timed with it.
# shellcheck disable=SC2034
pool=1,-1,15,2,0,8,-32768,32767
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
trap 'exit 130' INT TERM

# limit SHORT FULL: the seconds that a run gets.
limit() {
  if [ -n "${FULL:-}" ]; then echo "$2"; else echo "$1"; fi | awk -v scale="${SCALE:-1}" '{print $1 * scale}'
}

now() { date +%s.%N; }

# timed COMMAND...: leaves its output in $work/out, its exit code in $status and its time in $wall.
timed() {
  began=$(now)
  status=0
  "$@" >"$work/out" 2>"$work/err" </dev/null || status=$?
  wall=$(calc "$(now) - $began")
}

c8opt() {
  timed "$BUILD/c8opt" "$@" --json --quiet
  case $status in
  0 | 1 | 3) ;;
  *) cat "$work/err" >&2 && echo "bench: c8opt $* failed" >&2 && exit 1 ;;
  esac
}

# median RUNNER ARGUMENT...: five runs of something too short to time once; $wall is the middle one.
median() {
  for _ in 1 2 3 4 5; do
    "$@"
    echo "$wall"
  done >"$work/walls"
  wall=$(sort -g "$work/walls" | sed -n 3p)
}

# field KEY [AFTER]: the first such value in the last result, or the first after the text AFTER.
field() {
  awk -v key="\"$1\": " -v after="${2:-}" '{
    if (after != "") { if (!index($0, after)) exit; $0 = substr($0, index($0, after)) }
    if (!index($0, key)) exit
    $0 = substr($0, index($0, key) + length(key))
    sub(/[],}].*/, ""); gsub(/"/, "")
    if ($0 != "null") print
  }' "$work/out"
}

# at_length N KEY: a figure of one length.
at_length() { field "$2" "{\"length\": $1, \"candidates\""; }

calc() { awk "BEGIN { printf \"%.6g\", $1 }"; }

# These print "-" for a figure that is missing.
seconds() {
  awk -v x="$1" 'BEGIN { if (x == "") printf "-"; else printf(x < 0.001 ? "%.4f s" : x < 100 ? "%.3g s" : "%.0f s", x) }'
}
duration() {
  awk -v x="$1" 'BEGIN { split("s min h days years", unit); split("60 60 24 365", step)
    for (i = 1; i < 5 && x >= 2 * step[i]; i++) x /= step[i]
    printf(x < 10 ? "%.1f %s" : "%.0f %s", x, unit[i]) }'
}
count() {
  awk -v x="$1" 'BEGIN { if (x == "") { printf "-"; exit }
    s = sprintf(x < 1e5 ? "%d" : "%.2e", x); sub(/e\+0?/, "e", s); printf "%s", s }'
}
quotient() { awk -v x="$1" -v y="$2" 'BEGIN { if (x != "" && y + 0 > 0) printf "%.6g", x / y }'; }
ratio() {
  awk -v x="$(quotient "$1" "$2")" 'BEGIN { if (x == "") printf "-"; else printf(x < 100 ? "%.3g" : "%.0f", x) }'
}
mebibytes() { awk -v x="$(field peak_memory_bytes)" 'BEGIN { printf "%.0f MiB", x / 1048576 }'; }

# The last run's whole time, if it ended by itself.
finished_in() { if [ "$(field finished)" = true ]; then echo "$wall"; fi; }
rate() { quotient "$(field candidates)" "$(field cpu_seconds)"; }

row() {
  printf '| %s ' "$@"
  echo '|'
}

table() {
  echo
  row "$@"
  printf '|%.0s---' "$@"
  echo '|'
}

heading() { printf '\n### %s\n' "$1"; }
note() { printf '\n%s\n' "$*"; }
