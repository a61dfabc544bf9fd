// `c8opt search`: finds a shortest program.
#include "cli/session.h"

// Up to this length, enumeration alone usually ends with a verdict.
enum { ENUMERABLE_LENGTH = 8 };

static ExitCode search(const Options *options) {
  const bool explores = options->max_len > ENUMERABLE_LENGTH;
  return session_run(options, "search",
                     (SearchOptions){.max_length = options->max_len,
                                     .explores = explores,
                                     .enumerates_first = explores});
}

COMMAND(
    search, .operands = "SPEC", .summary = "find a shortest program", .run = search,
    .options = SESSION_OPTIONS | OPTION(MAX_LEN) | OPTION(ALL) | OPTION(SKETCH) | OPTION(WITHOUT),
    .details = "Tries cheap kinds of program first, at every length up to --max-len, so that a\n"
               "good answer shows early, and then rules out the shorter lengths. The result\n"
               "assembles as it stands. Its comments say how far it is verified, and in which\n"
               "space of programs nothing is shorter.\n"
               "\n"
               "A time-out or Ctrl-C prints the best program so far. With --checkpoint, the\n"
               "same command goes on from there. The word 'search' may be left out.\n",
    .examples = "c8opt specs/examples/max0.json\n"
                "c8opt specs/bits/p01.json --straight-line --all\n"
                "c8opt specs/puzzles/sum.json --time 10m --checkpoint sum.ckpt -o sum.asm\n")
