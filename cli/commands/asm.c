// `c8opt asm` and `c8opt disasm`: to and from a machine's binary form.
#include "base/file.h"
#include "cli/load.h"
#include "cli/report/print.h"
#include "vm/image/binary.h"

#include <inttypes.h>
#include <unistd.h>

// With --json, prints the program's measures and `value` under `key`; otherwise `result`.
static ExitCode deliver(const Options *options, const Program *program, const Text *result,
                        const char *key, const char *value) {
  if (!cli_save(options, result))
    return EXIT_BAD_INPUT;
  if (options->json) {
    cli_print_json(json_pack("{sI sI ss}", "length", (json_int_t)program->length, "size",
                             (json_int_t)program->size, key, value));
    return EXIT_YES;
  }
  if (!options->output)
    cli_print(result);
  cli_note(options, "%" PRIu32 " instruction%s, %" PRIu32 " byte%s\n", program->length,
           program->length == 1 ? "" : "s", program->size, program->size == 1 ? "" : "s");
  return EXIT_YES;
}

static ExitCode deliver_binary(const Options *options, const Program *program) {
  Text bytes FREED_BY(text_free) = {0};
  Text hex FREED_BY(text_free) = {0};
  binary_write(program, &bytes);
  for (size_t i = 0; i < bytes.length; i++)
    text_add(&hex, "%s%02x", i ? " " : "", (uint8_t)bytes.bytes[i]);
  // Raw bytes would garble a terminal.
  const bool as_hex = !options->output && !options->json && isatty(STDOUT_FILENO);
  if (as_hex)
    text_add(&hex, "\n");
  return deliver(options, program, as_hex ? &hex : &bytes, "hex", text_string(&hex));
}

static ExitCode convert(const Options *options, bool from_binary) {
  const Machine *machine = cli_machine(options);
  if (!machine)
    return EXIT_BAD_INPUT;
  Source source;
  Error error;
  if (!machine->encoding) {
    error_in(&error, file_display_name(options->operands[0]),
             "%s has no binary form; --isa synacor, risa and nebula do", machine->name);
    return cli_fail(&error);
  }
  Program *program =
      binary_or_source_read(machine, options->operands[0], from_binary, &source, &error)
          ? program_assemble(machine, &source, NULL, &error)
          : NULL;
  const Text listing = {.bytes = source.text, .length = source.length};
  ExitCode status = EXIT_BAD_INPUT;
  if (!program)
    cli_fail(&error);
  else if (from_binary)
    status = deliver(options, program, &listing, "program", source.text);
  else
    status = deliver_binary(options, program);
  program_free(program);
  source_free(&source);
  return status;
}

static ExitCode assemble(const Options *options) {
  return convert(options, false);
}

static ExitCode disassemble(const Options *options) {
  return convert(options, true);
}

COMMAND(asm, .operands = "PROGRAM", .summary = "write a program's binary form",
        .details = "Assembles a Synacor, RISA or Nebula program into the file of -o, or onto\n"
                   "standard output. A terminal gets the bytes in hex.\n",
        .examples = "c8opt asm results/risa/multiply.asm --isa risa -o multiply.bin\n",
        .options = MACHINE_OPTIONS | OPTION(OUTPUT), .run = assemble)

COMMAND(disasm, .operands = "BINARY", .summary = "turn a binary into source",
        .details = "Prints source, with labels, that assembles to the same bytes. What is no\n"
                   "instruction becomes data.\n",
        .examples = "c8opt asm results/risa/multiply.asm --isa risa | c8opt disasm - --isa risa\n",
        .options = MACHINE_OPTIONS | OPTION(OUTPUT), .run = disassemble)
