#include "cli/help.h"

#include <stdio.h>
#include <string.h>

enum { HELP_COLUMN = 26, USAGE_COLUMN = 36 };

static void pad_to(int column, int printed) {
  printf("%*s", printed + 2 > column ? 2 : column - printed, "");
}

static void print_options(const char *heading, uint64_t set) {
  printf("\n%s:\n", heading);
  for (size_t i = 0; i < OPTION_COUNT; i++) {
    const OptionInfo *info = &option_table[i];
    if (!(set >> i & 1))
      continue;
    int printed = info->letter ? printf("  -%c, ", info->letter) : printf("  ");
    printed += printf("--%s %s", info->name, info->argument ? info->argument : "");
    pad_to(HELP_COLUMN, printed);
    printf("%s", info->help);
    if (info->preset)
      printf(" (default %s)", info->preset);
    printf("\n");
  }
}

static void print_examples(const char *lines) {
  printf("\nExamples:\n");
  while (*lines) {
    const size_t length = strcspn(lines, "\n");
    printf("  %.*s\n", (int)length, lines);
    lines += length + (lines[length] == '\n');
  }
}

static void print_overview(void) {
  printf("Usage: c8opt [COMMAND] OPERAND... [OPTION...]\n\n"
         "Finds the shortest program that meets a spec, and proves it right. A SPEC is a\n"
         "model in C, a JSON file, or a table of examples.\n"
         "Without a command it searches. 'c8opt COMMAND --help' tells more of each.\n\n"
         "Commands:\n");
  for (uint32_t i = 0; command_at(i); i++) {
    pad_to(USAGE_COLUMN, printf("  %s %s", command_at(i)->name, command_at(i)->operands));
    printf("%s\n", command_at(i)->summary);
  }
  print_options("Options", COMMON_OPTIONS | command_find("search")->options);
  print_examples("c8opt specs/examples/max0.json\n"
                 "c8opt solve specs/puzzles/sum.json --time 10 -o sum.asm\n"
                 "c8opt run sum.asm --input 3,10,20,30 --trace\n"
                 "c8opt verify specs/puzzles/sum.json sum.asm\n"
                 "c8opt show specs/puzzles/sum.json sum.asm -o sum.html\n"
                 "c8opt improve specs/puzzles/gcd.json --time 10\n");
  printf("\nExit status:\n"
         "  0  a program was found; the program is correct; the run halted\n"
         "  1  a definite no: none in this space; a counterexample; a run-time fault\n"
         "  2  bad usage or input\n"
         "  3  undecided: time, memory or threads ran out, or an interrupt came first\n"
         "\nEnvironment:\n"
         "  C8OPT_SIMD  force a vector back end: avx512, avx2 or portable\n"
         "  NO_COLOR    print no colours\n");
}

void help_print(const Command *command) {
  if (!command) {
    print_overview();
    return;
  }
  printf("Usage: c8opt %s %s [OPTION...]\n\n%s", command->name, command->operands,
         command->details ? command->details : "");
  print_options("Options", command->options | COMMON_OPTIONS);
  if (command->examples)
    print_examples(command->examples);
}
