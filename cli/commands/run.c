// `c8opt run`: executes a program in its machine's plain interpreter.
#include "cli/commands/start.h"
#include "cli/load.h"
#include "cli/report/print.h"
#include "cli/report/trace.h"
#include "vm/image/binary.h"

#include <inttypes.h>
#include <signal.h>

// Interactive programs take far more steps than any that is worth proving.
enum { TEXT_STEP_LIMIT = 200000000 };

typedef struct {
  const Options *options;
  const Source *source;
  const Program *program;
  Trace trace;
  size_t printed; // outputs so far
} RunCommand;

static bool shows_text(const RunCommand *command) {
  return command->options->text || command->program->writes_text;
}

// Machines with narrow words write bytes; wider ones write whole characters.
static void add_character(const Machine *machine, int64_t value, Text *text) {
  const uint8_t byte = (uint8_t)value;
  if (machine->bits > 16 && value > UINT8_MAX && value <= 0x10ffff)
    utf8_add(text, (uint32_t)value);
  else
    text_add_bytes(text, &byte, 1);
}

static void print_output(RunCommand *command, const Run *run) {
  Text text FREED_BY(text_free) = {0};
  for (; command->printed < run->output.count; command->printed++)
    if (shows_text(command))
      add_character(command->program->machine, run->output.items[command->printed], &text);
    else
      text_add(&text, "%" PRId64 "\n", run->output.items[command->printed]);
  cli_print(&text);
  (void)fflush(stdout);
}

// Shows the prompt before it waits for the answer.
static bool read_character(void *context, const Run *run, Word *value) {
  RunCommand *command = context;
  if (!command->options->json)
    print_output(command, run);
  const int character = getchar();
  if (character != EOF)
    *value = (Word)character;
  return character != EOF;
}

static void show_step(void *context, const Run *run) {
  trace_step(&((RunCommand *)context)->trace, run);
}

static void note_event(void *context, const StepEvent *event) {
  steps_note(&((RunCommand *)context)->trace.steps, event);
}

// The result of a program that writes nothing is in its registers.
static void print_registers(const Machine *machine, const Run *run) {
  for (uint32_t i = 0; i < machine->writable_registers; i++)
    if (i == 0 || run->registers[i])
      (void)printf("%s=%" PRId64 "\n", machine->register_names[i],
                   machine_value(machine, run->registers[i]));
}

static const char *error_code(const Machine *machine, Fault fault) {
  return machine->fault_name ? machine->fault_name(fault) : NULL;
}

static void print_json(const Program *program, const Run *run) {
  const Machine *machine = program->machine;
  json_t *output = json_array();
  json_t *registers = json_array();
  for (size_t i = 0; i < run->output.count; i++)
    json_array_append_new(output, json_integer(run->output.items[i]));
  for (uint32_t i = 0; i < machine->writable_registers; i++)
    json_array_append_new(registers, json_integer(machine_value(machine, run->registers[i])));
  json_t *object = json_pack(
      "{so ss? sI sI so si si si}", "output", output, "fault", fault_key(run->fault), "steps",
      (json_int_t)run->steps, "length", (json_int_t)program->length, "registers", registers, "z",
      (run->flags & FLAG_Z) != 0, "c", (run->flags & FLAG_C) != 0, "n", (run->flags & FLAG_N) != 0);
  if (run->fault && run->line)
    json_object_set_new(object, "line", json_integer(run->line));
  if (error_code(machine, run->fault))
    json_object_set_new(object, "error_code", json_string(error_code(machine, run->fault)));
  if (machine->encoding)
    json_object_set_new(object, "size", json_integer(program->size));
  cli_print_json(object);
}

static void report_fault(const RunCommand *command, const Run *run) {
  const char *code = error_code(command->program->machine, run->fault);
  Text text FREED_BY(text_free) = {0};
  text_add_safe(&text, command->source->name);
  if (run->line)
    text_add(&text, ":%" PRIu32, run->line);
  text_add(&text, ": the program %s (%s%s%s) after %" PRIu32 " step%s%s\n",
           fault_sentence(run->fault), fault_key(run->fault), code ? ", error " : "",
           code ? code : "", run->steps, run->steps == 1 ? "" : "s",
           run->fault == FAULT_STEP_LIMIT ? "; --steps N allows more" : "");
  if (run->line) {
    text_add(&text, "    ");
    trace_add_line(&command->trace, run->line, &text);
    text_add(&text, "\n");
  }
  (void)fputs(text_string(&text), stderr);
}

static void report(RunCommand *command, const Start *start, const Run *run) {
  const Options *options = command->options;
  const Program *program = command->program;
  if (options->json) {
    print_json(program, run);
    return;
  }
  print_output(command, run);
  if (!run->fault && !run->output.count &&
      (start->fragment || (program->machine->outputs_in_registers && !program->writes_stream)))
    print_registers(program->machine, run);
  if (run->fault)
    report_fault(command, run);
  else if (start->fragment && run->halted)
    cli_note(options, "the fragment halted instead of running off its end\n");
  else if (run->left_traces)
    cli_note(options, "the fragment left the stack or memory changed\n");
}

static ExitCode execute(RunCommand *command, const Start *start) {
  const Options *options = command->options;
  const RunOptions how = {
      .step_limit = options->steps || !options->text ? options->steps : TEXT_STEP_LIMIT,
      .trace = options->trace ? show_step : NULL,
      .on_event = options->trace ? note_event : NULL,
      .more_input = options->text && !options->input && !options->stream ? read_character : NULL,
      .context = command};
  Run run FREED_BY(run_free) = {0};
  trace_open(&command->trace, command->program, command->source, start);
  program_run(command->program, start, &how, &run);
  report(command, start, &run);
  const Fault fault = run.fault;
  trace_close(&command->trace);
  if (fault == FAULT_UNDECIDED)
    return EXIT_UNDECIDED;
  return fault ? EXIT_NO : EXIT_YES;
}

// Assembles twice. The first program tells whether the input goes to a stream or to registers. The
// second is linked with the names of the inputs that the flags gave.
static Program *prepare(const Options *options, const Machine *machine, const Source *source,
                        RunSetup *setup, Error *error) {
  Program *program = program_assemble(machine, source, NULL, error);
  const bool read = program && run_setup_read(options, program, setup, error);
  program_free(program);
  return read ? program_assemble(machine, source, &setup->linkage, error) : NULL;
}

static ExitCode run_program(const Options *options) {
  const Machine *machine = cli_machine(options);
  if (!machine)
    return EXIT_BAD_INPUT;
  // A run has no best answer so far to print, so an interrupt may simply end it.
  (void)signal(SIGINT, SIG_DFL);
  (void)signal(SIGTERM, SIG_DFL);
  (void)signal(SIGPIPE, SIG_DFL);
  if (signal(SIGHUP, SIG_DFL) == SIG_IGN)
    (void)signal(SIGHUP, SIG_IGN);
  Source source;
  RunSetup setup FREED_BY(run_setup_free) = {0};
  Error error;
  Program *program =
      binary_or_source_read(machine, options->operands[0], options->binary, &source, &error)
          ? prepare(options, machine, &source, &setup, &error)
          : NULL;
  RunCommand command = {.options = options, .source = &source, .program = program};
  if (program)
    cli_note(options, "%s", text_string(&program->warnings));
  const ExitCode status = program ? execute(&command, &setup.start)
                                  : cli_fail_program(options, options->operands[0], &error);
  program_free(program);
  source_free(&source);
  return status;
}

COMMAND(run, .operands = "PROGRAM", .summary = "run a program",
        .details = "Runs a program, as source or as a binary, and prints one output a line. Input\n"
                   "values come from --input or from standard input. On a machine whose inputs\n"
                   "start in registers they go there, unless the program reads a stream. A\n"
                   "program that writes nothing has its registers printed instead.\n",
        .examples = "c8opt run specs/puzzles/sum.asm --input 3,10,20,30 --trace\n"
                    "c8opt run results/risa/multiply.asm --isa risa --input 6,7\n",
        .options = MACHINE_OPTIONS | OPTION(INPUT) | OPTION(STREAM) | OPTION(SET) |
                   OPTION(FRAGMENT) | OPTION(MEMORY_SEED) | OPTION(STEPS) | OPTION(TRACE) |
                   OPTION(TEXT) | OPTION(BINARY),
        .run = run_program)
