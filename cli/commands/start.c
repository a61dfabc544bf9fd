#include "cli/commands/start.h"

#include "base/alloc.h"
#include "cli/report/print.h"
#include "vm/image/binary.h"
#include "vm/syntax/scanner.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const Syntax list_syntax = {.punctuation = ",=@[]\"'"};
static const char *const flag_names[] = {"Z", "C", "N"}; // in the order of their bits

typedef struct {
  const Program *program;
  const Machine *machine;
  RunSetup *setup;
  Scanner scanner;
} SetupReader;

// On Sphinx the inputs are read-only words, which a program's text calls by their names.
static bool names_its_inputs(const Machine *machine) {
  return machine->writable_registers < machine->register_count;
}

static bool input_is_stream(const Program *program) {
  return !program->machine->inputs_in_registers || program->reads_stream;
}

static bool next_item(Scanner *scanner) {
  while (scan_next_statement(scanner) && strchr(",[]\"'", *scanner->at))
    scanner->at++;
  return *scanner->at != '\0';
}

static bool read_number(Scanner *scanner, int64_t lowest, int64_t highest, int64_t *value) {
  Scanner ahead = *scanner;
  Span word;
  if (!scan_word(&ahead, &word) || !span_number(word, value))
    return scan_expected(scanner, "a whole number");
  *scanner = ahead;
  return (*value >= lowest && *value <= highest) ||
         scan_fail(scanner, word.text, "%.*s is out of range (%" PRId64 " to %" PRId64 ")",
                   SPAN(word), lowest, highest);
}

static bool read_word(SetupReader *reader, Word *word) {
  const uint32_t bits = reader->machine->bits;
  const int64_t lowest = reader->machine->is_signed ? -(INT64_C(1) << (bits - 1)) : 0;
  int64_t value = 0;
  const bool read = read_number(&reader->scanner, lowest, word_mask(bits), &value);
  *word = word_cut(value, bits);
  return read;
}

static bool read_stream_value(SetupReader *reader) {
  Word word = 0;
  const bool read = read_word(reader, &word);
  LIST_PUSH(&reader->setup->stream, word);
  return read;
}

static bool read_register_input(SetupReader *reader) {
  const Machine *machine = reader->machine;
  const uint32_t number = machine->first_input_register + reader->setup->linkage.input_count;
  if (number == machine->register_count)
    return scan_fail(&reader->scanner, reader->scanner.at,
                     "one input too many: %s takes %" PRIu32 " in registers", machine->name,
                     reader->setup->linkage.input_count);
  reader->setup->linkage.input_count++;
  return read_word(reader, &reader->setup->start.registers[number]);
}

static bool read_argument(SetupReader *reader) {
  Span word;
  if (!scan_word(&reader->scanner, &word))
    return scan_expected(&reader->scanner, "an argument (--text takes any text as one)");
  LIST_PUSH(&reader->setup->arguments, strndup(word.text, word.length));
  return true;
}

static bool read_equals(SetupReader *reader) {
  return scan_symbol(&reader->scanner, "=") || scan_expected(&reader->scanner, "'=' and a value");
}

static bool read_cell(SetupReader *reader) {
  Start *start = &reader->setup->start;
  const int64_t scale = binary_word_cells(reader->machine);
  const char *place = scan_here(&reader->scanner);
  int64_t address = 0;
  if (!read_number(&reader->scanner, reader->program->memory_first * scale,
                   (reader->machine->memory_end - 1) * scale, &address))
    return false;
  if (address % scale)
    return scan_fail(&reader->scanner, place, "the address of a word to set must be even");
  if (start->cell_count == MAX_START_CELLS)
    return scan_fail(&reader->scanner, place, "at most %d cells can be set", MAX_START_CELLS);
  Cell *cell = &start->cells[start->cell_count++];
  cell->address = (Word)(address / scale);
  return read_equals(reader) && read_word(reader, &cell->value);
}

static bool read_assignment(SetupReader *reader) {
  const Machine *machine = reader->machine;
  RunSetup *setup = reader->setup;
  Scanner *scanner = &reader->scanner;
  Span name;
  if (scan_symbol(scanner, "@"))
    return read_cell(reader);
  if (!scan_word(scanner, &name))
    return scan_expected(scanner, "a register, a flag or @address");
  if (!read_equals(reader))
    return false;
  const int32_t number = span_among(name, machine->register_names, machine->writable_registers);
  if (names_its_inputs(machine) && (number < 0 || !setup->start.fragment)) {
    setup->names[setup->linkage.input_count] = strndup(name.text, name.length);
    return read_register_input(reader);
  }
  if (number >= 0)
    return read_word(reader, &setup->start.registers[number]);
  const int32_t flag = span_among(name, flag_names, COUNT_OF(flag_names));
  int64_t bit = 0;
  if (flag < 0)
    return scan_fail(scanner, name.text, "'%.*s' is none of %s to %s, Z, C, N and @address",
                     SPAN(name), machine->register_names[0],
                     machine->register_names[machine->register_count - 1]);
  const bool read = read_number(scanner, 0, 1, &bit);
  setup->start.flags = (uint8_t)((setup->start.flags & ~(1 << flag)) | (bit == 1) << flag);
  return read;
}

// `typed` is the flag's value, or NULL for standard input.
static bool read_list(SetupReader *reader, const char *flag, const char *typed,
                      bool (*read_item)(SetupReader *reader), Error *error) {
  Source source FREED_BY(source_free) = {0};
  bool read = typed ? source_decode(flag, typed, strlen(typed), &source, error)
                    : source_read("-", &source, error);
  reader->scanner = scanner_new(&source, &list_syntax, error);
  while (read && next_item(&reader->scanner))
    read = read_item(reader);
  reader->scanner = (Scanner){0};
  return read;
}

static bool wants_standard_input(const Options *options, const Program *program) {
  if (options->input || options->stream || options->text || strcmp(options->operands[0], "-") == 0)
    return false;
  if (!program->reads_stream)
    return !input_is_stream(program) && !options->set && !isatty(STDIN_FILENO);
  if (isatty(STDIN_FILENO))
    cli_note(options, "type the input values, then Ctrl-D (or give them with --input)\n");
  return true;
}

static bool read_arguments(const Options *options, SetupReader *reader, Error *error) {
  RunSetup *setup = reader->setup;
  bool read = true;
  if (options->input && options->text)
    LIST_PUSH(&setup->arguments, strdup(options->input));
  else if (options->input || wants_standard_input(options, reader->program))
    read = read_list(reader, "--input", options->input, read_argument, error);
  setup->linkage.argument_count = (uint32_t)setup->arguments.count;
  LIST_PUSH(&setup->arguments, NULL);
  setup->linkage.arguments = (const char *const *)setup->arguments.items;
  return read;
}

static bool read_input(const Options *options, SetupReader *reader, Error *error) {
  const Program *program = reader->program;
  if (program->takes_arguments && !options->set)
    return read_arguments(options, reader, error);
  const bool to_stream =
      !program->machine->inputs_in_registers || (program->reads_stream && !options->stream);
  if (options->input && options->stream && to_stream)
    return error_in(error, "--stream", "on %s, --input already gives the stream",
                    program->machine->name);
  if (options->input && options->text && to_stream) {
    for (const char *character = options->input; *character; character++)
      LIST_PUSH(&reader->setup->stream, (uint8_t)*character);
    return true;
  }
  return (!options->input && !wants_standard_input(options, program)) ||
         read_list(reader, "--input", options->input,
                   to_stream ? read_stream_value : read_register_input, error);
}

bool run_setup_read(const Options *options, const Program *program, RunSetup *setup, Error *error) {
  SetupReader reader = {.program = program, .machine = program->machine, .setup = setup};
  setup->start = (Start){.fragment = options->fragment, .memory_seed = options->memory_seed};
  setup->linkage =
      (Linkage){.input_names = (const char *const *)setup->names, .fragment = options->fragment};
  const bool read =
      read_input(options, &reader, error) &&
      (!options->stream ||
       read_list(&reader, "--stream", options->stream, read_stream_value, error)) &&
      (!options->set || read_list(&reader, "--set", options->set, read_assignment, error));
  setup->start.stream = setup->stream.items;
  setup->start.stream_count = (uint32_t)setup->stream.count;
  return read;
}

bool input_values_read(const Machine *machine, const char *list, Words *values, Error *error) {
  RunSetup setup = {0};
  SetupReader reader = {.machine = machine, .setup = &setup};
  const bool read = read_list(&reader, "--input", list, read_stream_value, error);
  *values = setup.stream;
  return read;
}

void run_setup_free(RunSetup *setup) {
  free(setup->stream.items);
  for (size_t i = 0; i < setup->arguments.count; i++)
    free(setup->arguments.items[i]);
  free((void *)setup->arguments.items);
  for (uint32_t i = 0; i < MAX_REGISTERS; i++)
    free(setup->names[i]);
}

static void add_flag(Text *text, const char *flag, Text *list) {
  text_add(text, " %s ", flag);
  cli_add_shell_word(text, text_string(list) + (list->length ? 1 : 0));
  text_free(list);
}

static void add_values(Text *text, const char *flag, const Machine *machine, const Word *words,
                       uint32_t count) {
  Text list = {0};
  for (uint32_t i = 0; i < count; i++)
    text_add(&list, ",%" PRId64, machine_value(machine, words[i]));
  add_flag(text, flag, &list);
}

// Each item follows a comma. Registers and flags that are 0 are left out, unless they are named
// inputs.
static void list_settings(const Machine *machine, const Linkage *names, const Start *start,
                          Text *list) {
  for (uint32_t i = 0; names && i < names->input_count; i++)
    text_add(list, ",%s=%" PRId64, names->input_names[i],
             machine_value(machine, start->registers[machine->first_input_register + i]));
  for (uint32_t i = 0; i < machine->writable_registers; i++)
    if (start->registers[i])
      text_add(list, ",%s=%" PRId64, machine->register_names[i],
               machine_value(machine, start->registers[i]));
  for (uint32_t i = 0; i < COUNT_OF(flag_names) && !names_its_inputs(machine); i++)
    if (start->flags >> i & 1)
      text_add(list, ",%s=1", flag_names[i]);
}

void start_describe(const Program *program, const Linkage *linkage, const Start *start,
                    Text *text) {
  const Machine *machine = program->machine;
  if (strcmp(machine->name, machine_at(0)->name) != 0)
    text_add(text, " --isa %s", machine->name);
  if (machine != machine_find(machine->name, NULL))
    text_add(text, " --rules %s", machine->rules);
  const bool has_inputs = names_its_inputs(machine) && linkage && linkage->input_count;
  const bool named = has_inputs && linkage->input_names && linkage->input_names[0];
  if (has_inputs && !named)
    add_values(text, "--input", machine, &start->registers[machine->first_input_register],
               linkage->input_count);
  Text list = {0};
  list_settings(machine, named ? linkage : NULL, start, &list);
  for (uint32_t i = 0; i < start->cell_count; i++)
    if (start->cells[i].address >= program->memory_first &&
        start->cells[i].address < machine->memory_end)
      text_add(&list, ",@%" PRIu32 "=%" PRId64,
               start->cells[i].address * binary_word_cells(machine),
               machine_value(machine, start->cells[i].value));
  // Without any of these flags, `run` would wait for standard input.
  if (program->reads_stream || start->stream_count)
    add_values(text, machine->inputs_in_registers ? "--stream" : "--input", machine, start->stream,
               start->stream_count);
  else if (machine->inputs_in_registers && !list.length && !has_inputs)
    add_values(text, "--input", machine, start->registers, 1);
  if (list.length)
    add_flag(text, "--set", &list);
  if (start->fragment)
    text_add(text, " --fragment");
  if (start->memory_seed)
    text_add(text, " --memory-seed %" PRIu32, start->memory_seed);
}
