// `c8opt solve`: finds the shortest program that it can, of any length and by any means.
#include "cli/session.h"

static ExitCode solve(const Options *options) {
  const uint32_t most = OPTION_GIVEN(options, MAX_LEN) ? options->max_len : MAX_SEARCH_LENGTH;
  return session_run(options, "solve", (SearchOptions){.max_length = most, .explores = true});
}

COMMAND(solve, .operands = "SPEC", .summary = "find a short program of any length", .run = solve,
        .options = SESSION_OPTIONS | OPTION(MAX_LEN) | OPTION(ALL) | OPTION(SKETCH) |
                   OPTION(WITHOUT) | OPTION(WORK) | OPTION(TARGET) | OPTION(MAX_STEPS),
        .details =
            "SPEC is a task in plain C, a JSON spec or a table of examples. A right program\n"
            "shows within a second or two, and gets shorter while the lower bound rises.\n"
            "The command ends when the two meet, at --target, or when the time is up.\n"
            "There is no limit on the length unless you give --max-len.\n"
            "\n"
            "With -o, each new best is saved at once. With --checkpoint, the same command\n"
            "goes on from where it ended.\n",
        .examples = "c8opt solve specs/puzzles/gcd.json --time 5\n"
                    "c8opt solve specs/puzzles/rle.json --target 15 -o rle.asm\n")
