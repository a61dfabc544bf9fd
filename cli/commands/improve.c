// `c8opt improve`: shortens a right program.
#include "cli/session.h"

static ExitCode run_improve(const Options *options) {
  return session_run(
      options, "improve",
      (SearchOptions){.max_length = MAX_SEARCH_LENGTH, .explores = true, .improves = true});
}

COMMAND(improve, .operands = "SPEC [PROGRAM]", .summary = "shorten a right program",
        .run = run_improve, .may_replace_start = true,
        .options = SESSION_OPTIONS | OPTION(WORK) | OPTION(TARGET) | OPTION(MAX_STEPS),
        .details =
            "Starts from PROGRAM, or from the spec's reference, and rewrites it until the\n"
            "time is up. The result is verified, and never longer than the start. A wrong\n"
            "starting program is refused with an input that breaks it.\n"
            "\n"
            "With -o, each new best is saved at once. With --threads 1 and --work, the same\n"
            "--seed repeats a run exactly; a unit of work is about a millisecond.\n",
        .examples = "c8opt improve specs/puzzles/gcd.json --time 5\n"
                    "c8opt improve specs/puzzles/rle.json --threads 1 --work 2000 -o rle.asm\n")
