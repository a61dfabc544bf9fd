// Every flag, listed once. Parsing, help, the man page and shell completion derive from the list.
//
// To add a flag, add a row to OPTIONS, put OPTION(ID) in the `options` of each command that takes
// it, and describe it in docs/reference.md. The command finds its value in `options->field`. If the
// flag names a file to write, also list it in declare_outputs (cli/main.c).
#ifndef CLI_OPTIONS_H
#define CLI_OPTIONS_H

#include "base/source.h"

// X(ID, field, kind, name, letter, argument, least, most, default, help)
// The kind gives the field's type (see TYPE_OF_ below). `least` and `most` bound a number, and the
// default is written as a user would type it.
// clang-format off
#define OPTIONS(X) \
  X(MAX_LEN, max_len, COUNT, "max-len", 0, "N", 0, 256, "8", "longest program to try; every instruction counts") \
  X(ALL, all, SWITCH, "all", 0, NULL, 0, 0, NULL, "list every shortest program, up to register renaming") \
  X(SKETCH, sketch, TEXT, "sketch", 0, "FILE", 0, 0, NULL, "fill the holes, each a '?', of this partly written program") \
  X(STRAIGHT_LINE, straight_line, SWITCH, "straight-line", 0, NULL, 0, 0, NULL, "no jumps, stack or memory") \
  X(NO_STRAIGHT_LINE, no_straight_line, SWITCH, "no-straight-line", 0, NULL, 0, 0, NULL, "allow them, whatever the spec says") \
  X(CONSTANTS, constants, TEXT, "constants", 0, "LIST", 0, 0, NULL, "the constants to try, as in 0,1,-1, or 'any'") \
  X(OPS, ops, TEXT, "ops", 0, "LIST", 0, 0, NULL, "the mnemonics allowed, as in READ,ADD,WRITE") \
  X(REGISTERS, registers, TEXT, "registers", 0, "N", 0, 0, NULL, "how many registers a program may name") \
  X(STEPS, steps, COUNT, "steps", 0, "N", 1, UINT32_MAX, NULL, "steps that one run may take") \
  X(WITHOUT, without, TEXT, "without", 0, "RULE,...", 0, 0, NULL, "switch pruning rules off, to measure or check them") \
  X(TARGET, target, COUNT, "target", 0, "N", 0, 256, NULL, "stop once the program is this short") \
  X(MAX_STEPS, max_steps, COUNT, "max-steps", 0, "N", 1, UINT32_MAX, NULL, "no result may take more steps on any input tried") \
  X(WORK, work, BIG, "work", 0, "N", 1, UINT64_MAX, NULL, "a budget in work, not seconds, so that a run repeats exactly") \
  X(INPUT, input, TEXT, "input", 0, "LIST", 0, 0, NULL, "the input values, as in 3,10,20,30") \
  X(STREAM, stream, TEXT, "stream", 0, "LIST", 0, 0, NULL, "values on the input stream, where inputs start in registers") \
  X(SET, set, TEXT, "set", 0, "LIST", 0, 0, NULL, "registers, flags and cells at the start, as in R1=5,Z=1,@12=7") \
  X(FRAGMENT, fragment, SWITCH, "fragment", 0, NULL, 0, 0, NULL, "run as a fragment, which ends by running off its end") \
  X(MEMORY_SEED, memory_seed, COUNT, "memory-seed", 0, "N", 0, UINT32_MAX, NULL, "fill memory with this seed's noise") \
  X(TRACE, trace, SWITCH, "trace", 0, NULL, 0, 0, NULL, "show each step on standard error") \
  X(TEXT, text, SWITCH, "text", 0, NULL, 0, 0, NULL, "input and output are characters, not numbers") \
  X(BINARY, binary, SWITCH, "binary", 0, NULL, 0, 0, NULL, "the program is in the machine's binary form") \
  X(EMIT_SMT, emit_smt, TEXT, "emit-smt", 0, "FILE", 0, 0, NULL, "write the solver's queries as SMT-LIB 2") \
  X(TIME, time, SECONDS, "time", 0, "SECONDS", 0, 0, "60", "time limit, as in 90, 10m or 8h; 0 is none") \
  X(THREADS, threads, COUNT, "threads", 0, "N", 1, 1024, NULL, "threads to use; by default one a core") \
  X(MEMORY, memory, SIZE, "memory", 0, "SIZE", 1 << 20, UINT64_MAX, "2G", "cap on the search's tables, as in 512M") \
  X(SEED, seed, BIG, "seed", 0, "N", 0, UINT64_MAX, "1", "seed of every random choice") \
  X(CHECKPOINT, checkpoint, TEXT, "checkpoint", 0, "FILE", 0, 0, NULL, "record progress here; the same command resumes from it") \
  X(ISA, isa, TEXT, "isa", 0, "NAME", 0, 0, NULL, "the machine: cosmo8, synacor, risa, sphinx or nebula") \
  X(RULES, rules, TEXT, "rules", 0, "isa|judge", 0, 0, NULL, "Cosmo-8 as its document says, or as the challenge's judge runs it") \
  X(OUTPUT, output, TEXT, "output", 'o', "FILE", 0, 0, NULL, "save the result in this file") \
  X(JSON, json, SWITCH, "json", 0, NULL, 0, 0, NULL, "print the result as one JSON object") \
  X(QUIET, quiet, SWITCH, "quiet", 'q', NULL, 0, 0, NULL, "print only the result and errors") \
  X(HELP, help, SWITCH, "help", 'h', NULL, 0, 0, NULL, "show help") \
  X(VERSION, version, SWITCH, "version", 0, NULL, 0, 0, NULL, "show the version")

typedef enum {
#define X(id, ...) OPTION_##id,
  OPTIONS(X)
#undef X
  OPTION_COUNT
} OptionId;
// clang-format on

// Sets of options are bit masks.
#define OPTION(id) (UINT64_C(1) << OPTION_##id)
#define MACHINE_OPTIONS (OPTION(ISA) | OPTION(RULES))
#define SPACE_OPTIONS                                                                              \
  (OPTION(STRAIGHT_LINE) | OPTION(NO_STRAIGHT_LINE) | OPTION(CONSTANTS) | OPTION(OPS) |            \
   OPTION(REGISTERS) | OPTION(STEPS))
#define EFFORT_OPTIONS (OPTION(TIME) | OPTION(THREADS) | OPTION(SEED))
// Every command takes these.
#define COMMON_OPTIONS (OPTION(JSON) | OPTION(QUIET) | OPTION(HELP) | OPTION(VERSION))

typedef enum { KIND_SWITCH, KIND_TEXT, KIND_COUNT, KIND_BIG, KIND_SIZE, KIND_SECONDS } OptionKind;
#define TYPE_OF_SWITCH bool
#define TYPE_OF_TEXT const char *
#define TYPE_OF_COUNT uint32_t
#define TYPE_OF_BIG uint64_t
#define TYPE_OF_SIZE uint64_t
#define TYPE_OF_SECONDS double

enum { MAX_REPEATS = 32 };

// A field holds the flag's value, else its default, else zero. `threads` is never zero.
typedef struct {
#define X(id, field, kind, ...) TYPE_OF_##kind field;
  OPTIONS(X)
#undef X
  uint64_t given;                  // the flags on the command line
  const char *typed[OPTION_COUNT]; // their values as typed
  char **operands;                 // after the command's name
  uint32_t operand_count;
  const char *inputs[MAX_REPEATS]; // every --input, for `show`; `input` is the last
  uint32_t input_count;
} Options;

#define OPTION_GIVEN(options, id) (((options)->given & OPTION(id)) != 0)

typedef struct {
  const char *name, *argument, *preset, *help;
  uint64_t least, most;
  size_t offset; // in Options
  OptionKind kind;
  char letter;
} OptionInfo;

extern const OptionInfo option_table[OPTION_COUNT];

// Reorders `argv`, which the result points into.
bool options_parse(int argc, char **argv, Options *options, Error *error);

#endif
