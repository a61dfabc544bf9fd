// Picks the command, checks its usage and the files that it will write, and runs it.
#include "base/alloc.h"
#include "base/file.h"
#include "base/invariant.h"
#include "base/suggest.h"
#include "cli/help.h"
#include "cli/load.h"
#include "cli/process.h"
#include "cli/report/print.h"
#include "search/cluster/cluster.h"
#include "vm/lanes/simd.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MAX_OPERANDS = 4 };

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

// Finds out before the work, not after it, that a result would be lost or would destroy an input.
static bool declare_outputs(const Command *command, Options *options, Error *error) {
  static const OptionId flags[] = {OPTION_OUTPUT, OPTION_EMIT_SMT, OPTION_CHECKPOINT};
  for (size_t i = 0; i < COUNT_OF(flags); i++) {
    const char *path = options->typed[flags[i]];
    if (!path)
      continue;
    const FileKind kind = file_kind(path);
    if (flags[i] == OPTION_CHECKPOINT && kind != FILE_REGULAR && kind != FILE_DEVICE)
      return error_in(error, path, "a checkpoint is read back, so it cannot be a stream");
    for (size_t k = 0; k < i && kind == FILE_REGULAR; k++)
      if (options->typed[flags[k]] && file_same(path, options->typed[flags[k]]))
        return error_in(error, path, "two options would write this one file");
    if (!file_check_writable(path, error))
      return false;
    // Without a PROGRAM, the start is the spec's reference, and no other program is read.
    const bool may_be_start = flags[i] == OPTION_OUTPUT && command->may_replace_start &&
                              kind == FILE_REGULAR &&
                              (options->operand_count < 2 || file_same(path, options->operands[1]));
    if (strcmp(path, "-") != 0)
      file_declare_output(path, option_table[flags[i]].name, may_be_start);
  }
  // The result goes to standard output anyway, and once is enough.
  if (options->output && file_kind(options->output) == FILE_STANDARD_OUTPUT &&
      (!options->json || strcmp(options->output, "-") == 0))
    options->output = NULL;
  return true;
}

static bool reads_standard_input(const Options *options) {
  for (uint32_t i = 0; i < options->operand_count; i++)
    if (strcmp(options->operands[i], "-") == 0 || strcmp(options->operands[i], "/dev/stdin") == 0)
      return true;
  return false;
}

// A SPEC is looked up when it is loaded, since it may go by a shorter name.
static void use_bundled_operands(const Command *command, Options *options) {
  static char *found[MAX_OPERANDS]; // kept until the process ends
  const bool starts_with_spec = starts_with(command->operands, "SPEC");
  INVARIANT(options->operand_count <= MAX_OPERANDS);
  for (uint32_t i = starts_with_spec; i < options->operand_count; i++) {
    found[i] = cli_find_bundled(options->operands[i]);
    if (!found[i])
      continue;
    options->operands[i] = found[i];
    cli_note(options, "using the bundled %s\n", found[i]);
  }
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
  // The commands that keep a checkpoint are those that a cluster shares. Rank 0 alone runs the
  // rest.
  const bool is_shared = command->options & OPTION(CHECKPOINT);
  if (cluster_rank() && !is_shared)
    return EXIT_YES;
  if (is_shared && reads_standard_input(options))
    cluster_share_standard_input();
  use_bundled_operands(command, options);
  if (!simd_force_from_environment(&error) ||
      (!cluster_rank() && !declare_outputs(command, options, &error)))
    return cli_fail(&error);
  if (command->options & OPTION(THREADS))
    process_fit_resources(options);
  const ExitCode code = command->run(options);
  return cli_finish_saving(options) ? code : EXIT_BAD_INPUT;
}

int main(int argc, char **argv) {
  process_begin();
  Options options;
  Error error;
  if (!cluster_start(&error))
    return process_end(cli_fail(&error));
  const bool parsed = options_parse(argc, argv, &options, &error);
  const ExitCode code = parsed ? dispatch(&options) : fail_usage(NULL, &error);
  cluster_finish();
  return process_end(cluster_rank() ? EXIT_YES : code);
}
