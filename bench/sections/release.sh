# shellcheck shell=sh disable=SC2154
# This build against release 41d93a8, on the same spaces with loops.

release=41d93a8

# Builds the release from this repository's history, unless RELEASED names its binary.
build_release() {
  [ -z "${RELEASED:-}" ] || return 0
  RELEASED=$BUILD/release/build/c8opt
  [ ! -x "$RELEASED" ] || return 0
  git cat-file -e "$release^{commit}" 2>/dev/null || return 1
  mkdir -p "$BUILD/release"
  git archive "$release" | tar -x -C "$BUILD/release"
  make -s -C "$BUILD/release" -j "$(nproc)" BUILD=build build/c8opt >&2
}

# exhaust BINARY SPEC LENGTH POOL: leaves the user and system CPU time of the whole command in $cpu.
exhaust() {
  cpu=$(
    "$1" "bench/specs/loops/$2.json" --rules isa --max-len "$3" --constants "$4" --threads 1 \
      --time 0 --json --quiet >"$work/out" </dev/null || [ $? = 1 ]
    times >"$work/times"
    awk 'NR == 2 { split($0, t, /[ms] */); print 60 * (t[1] + t[3]) + t[2] + t[4] }' "$work/times"
  )
}

# against KIND SPEC LENGTH POOL
against() {
  exhaust "$RELEASED" "$2" "$3" "$4"
  before=$cpu bound=$(field lower_bound)
  exhaust "$BUILD/c8opt" "$2" "$3" "$4"
  if [ "$(field lower_bound)" != "$bound" ]; then
    echo "bench: the two builds disagree on $2" >&2 && exit 1
  fi
  quotient "$before" "$cpu" >>"$work/ratios" && echo >>"$work/ratios"
  row "$1" "$2" "$3" "$4" "$(seconds "$before")" "$(seconds "$cpu")" "$(ratio "$before" "$cpu")"
}

section_release() {
  heading "Loops against release $release, CPU time on one thread"
  build_release || { note "Skipped: the git history does not hold $release." && return; }
  table kind spec "up to length" pool release "this build" times
  : >"$work/ratios"
  # At length 7 the release needs up to an hour for a spec with the whole pool.
  if [ -n "${FULL:-}" ]; then long=7 long_pool=1,-1,2; else long=6 long_pool=$pool; fi
  against "counted stream" spread "$long" "$long_pool"
  against "counted stream" falls "$long" "$long_pool"
  against "nested loops" divisors "$long" "$long_pool"
  against "nested loops" coprime 6 "$pool"
  against "function of a word" digits 6 "$pool,10"
  against "function of a word" nibbles 6 "$pool"
  note "Geometric mean: $(awk '{ sum += log($1) } END { printf "%.3g", exp(sum / NR) }' "$work/ratios") times."
}
