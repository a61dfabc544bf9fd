// What every command shares: picking it, checking its usage, signals, and how the process ends.
#include "base/alloc.h"
#include "base/clock.h"
#include "base/file.h"
#include "base/invariant.h"
#include "base/suggest.h"
#include "cli/help.h"
#include "cli/load.h"
#include "cli/report/print.h"
#include "vm/lanes/simd.h"

#include <errno.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// `timeout` and job schedulers often signal twice at once, so only a later repeat kills.
static void on_signal(int number) {
  static _Atomic int64_t first_second;
  const int64_t second = (int64_t)clock_now();
  if (!clock_interrupted()) {
    atomic_store(&first_second, second);
    clock_interrupt();
  } else if (second > atomic_load(&first_second) + 1) {
    (void)signal(number, SIG_DFL);
    (void)raise(number);
  }
}

static void on_no_memory(void) {
  (void)fflush(stdout);
  (void)fputs("c8opt: out of memory; try a lower --memory or fewer --threads\n", stderr);
  _exit(EXIT_UNDECIDED);
}

static void on_broken_invariant(const char *place, const char *condition) {
  (void)fprintf(stderr, "c8opt: internal error at %s: `%s` does not hold; please report it\n",
                place, condition);
}

static void install_handlers(void) {
  // Without SA_RESTART, so that Ctrl-C also ends a wait for standard input.
  const struct sigaction action = {.sa_handler = on_signal};
  sigaction(SIGINT, &action, NULL);
  sigaction(SIGTERM, &action, NULL);
  (void)signal(SIGXFSZ, SIG_IGN); // the write then fails, and is reported
  alloc_on_failure(on_no_memory);
  invariant_on_failure(on_broken_invariant);
}

// Takes the command's name off the operands. NULL if the first operand names none.
static const Command *take_command(Options *options) {
  if (options->operand_count && strcmp(options->operands[0], "help") == 0) {
    options->help = true;
    options->operands++;
    options->operand_count--;
  }
  const Command *command = options->operand_count ? command_find(options->operands[0]) : NULL;
  if (command) {
    options->operands++;
    options->operand_count--;
  }
  return command;
}

// A first word that is no command is a spec, unless it is no file and looks like a misspelling.
static const Command *default_command(const char *word, Error *error) {
  Suggestion suggestion = {.typed = word};
  char *path = cli_find_spec(word);
  if (access(path, F_OK) != 0 && !strpbrk(word, "./"))
    for (uint32_t i = 0; command_at(i); i++)
      suggest_offer(&suggestion, command_at(i)->name);
  free(path);
  const Command *search = suggestion.best ? NULL : command_find("search");
  if (!search)
    error_in(error, "c8opt", "unknown command '%s'%s", word, suggest_sentence(&suggestion));
  return search;
}

static bool check_operands(const Command *command, const Options *options, Error *error) {
  uint32_t least = 0;
  uint32_t most = 0;
  for (const char *at = command->operands; *at; at++)
    if (at == command->operands || at[-1] == ' ') {
      most++;
      least += *at != '[';
    }
  if (options->operand_count < least)
    return error_in(error, "c8opt", "%s needs %s", command->name, command->operands);
  if (options->operand_count > most)
    return error_in(error, "c8opt", "unexpected '%s': usage is c8opt %s %s",
                    options->operands[most], command->name, command->operands);
  uint32_t from_stdin = 0;
  for (uint32_t i = 0; i < options->operand_count; i++)
    from_stdin += strcmp(options->operands[i], "-") == 0;
  return from_stdin < 2 || error_in(error, "c8opt", "only one file can come from standard input");
}

static bool check_options(const Command *command, const Options *options, Error *error) {
  const uint64_t stray = options->given & ~(command->options | COMMON_OPTIONS);
  if (stray)
    return error_in(error, "c8opt", "--%s does not apply to %s",
                    option_table[__builtin_ctzll(stray)].name, command->name);
  if (options->straight_line && options->no_straight_line)
    return error_in(error, "c8opt", "--straight-line and --no-straight-line contradict each other");
  return true;
}

static bool same_path(const char *path, const char *other) {
  return path && other && (strcmp(path, other) == 0 || file_same(path, other));
}

// Finds out before the work, not after it, that a result would be lost or would destroy an input.
static bool check_destinations(const Options *options, Error *error) {
  const char *const paths[] = {options->output, options->emit_smt, options->checkpoint};
  for (size_t i = 0; i < COUNT_OF(paths); i++) {
    if (!paths[i] || strcmp(paths[i], "-") == 0)
      continue;
    // -o may replace the program that `improve` starts from, but never the first operand.
    for (uint32_t k = 0; k < options->operand_count && (i > 0 || k == 0); k++)
      if (same_path(paths[i], options->operands[k]))
        return error_in(error, paths[i], "this is an input, and would be overwritten");
    for (size_t k = 0; k < i; k++)
      if (same_path(paths[i], paths[k]))
        return error_in(error, paths[i], "two options would write this one file");
    if (!file_check_writable(paths[i], error))
      return false;
  }
  return true;
}

static ExitCode fail_usage(const Command *command, const Error *error) {
  cli_fail(error);
  (void)fprintf(stderr, "Try 'c8opt %s%s--help'.\n", command ? command->name : "",
                command ? " " : "");
  return EXIT_BAD_INPUT;
}

static ExitCode dispatch(Options *options) {
  Error error;
  const Command *command = take_command(options);
  if (options->help) {
    help_print(command);
    return EXIT_YES;
  }
  if (options->version) {
    printf("c8opt %s\n", C8OPT_VERSION);
    return EXIT_YES;
  }
  if (!command && !options->operand_count)
    error_in(&error, "c8opt", "give a spec to search for, or a command");
  else if (!command)
    command = default_command(options->operands[0], &error);
  if (!command || !check_options(command, options, &error) ||
      !check_operands(command, options, &error))
    return fail_usage(command, &error);
  if (options->output && strcmp(options->output, "-") == 0)
    options->output = NULL;
  if (!simd_force_from_environment(&error) || !check_destinations(options, &error))
    return cli_fail(&error);
  return command->run(options);
}

int cli_main(int argc, char **argv) {
  install_handlers();
  char **reordered = alloc_copy(argv, (size_t)argc + 1, sizeof *argv);
  Options options;
  Error error;
  const bool parsed = options_parse(argc, reordered, &options, &error);
  options.arguments = argv;
  ExitCode code = parsed ? dispatch(&options) : fail_usage(NULL, &error);
  free(reordered);
  errno = 0;
  if (fflush(stdout) != 0 || ferror(stdout)) {
    error_in(&error, "c8opt", "cannot write to standard output: %s", strerror(errno ? errno : EIO));
    code = cli_fail(&error);
  }
  return (int)code;
}
