// Reads Sphinx source. A size may depend on labels further down, so passes repeat until every
// label stays where it is; one more then checks the values.
#include "base/alloc.h"
#include "vm/machines/sphinx/assembler.h"
#include "vm/syntax/hints.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_PASSES = 16, MAX_WORD_SIZE = 8, MAX_SECTION_BYTES = 1 << 24 };

static const Syntax syntax = {.comments = {";"}, .punctuation = ",:[]{}()+-*/&|^~<>%'\""};

const char *const sphinx_mnemonics[] = {
#define X(mnemonic, operands) #mnemonic,
    SPHINX_OPERATIONS(X)
#undef X
};

static const char *const shapes[] = {
#define X(mnemonic, operands) operands,
    SPHINX_OPERATIONS(X)
#undef X
};

static bool read_expression(SphinxAssembler *assembler, int64_t *value) {
  SphinxExpression expression = {.scanner = &assembler->scanner,
                                 .labels = &assembler->known,
                                 .word_size = assembler->image->word_size,
                                 .argument_count = sphinx_argument_count(assembler->linkage)};
  const bool read = sphinx_expression(&expression, value);
  assembler->saw_label = expression.has_label;
  return read;
}

static bool read_within(SphinxAssembler *assembler, const char *what, int64_t lowest,
                        int64_t highest, int64_t *value) {
  const char *place = scan_here(&assembler->scanner);
  if (!read_expression(assembler, value))
    return false;
  if (*value >= lowest && *value <= highest)
    return true;
  const int64_t stray = *value;
  *value = 0;
  return !assembler->known.complete ||
         scan_fail(&assembler->scanner, place,
                   "%" PRId64 " is out of range for %s (%" PRId64 " to %" PRId64 ")", stray, what,
                   lowest, highest);
}

static bool expect(SphinxAssembler *assembler, const char *symbol, const char *what) {
  return scan_symbol(&assembler->scanner, symbol) || scan_expected(&assembler->scanner, what);
}

static bool read_argument(SphinxAssembler *assembler, char shape, SphinxArgument *argument) {
  Scanner *scanner = &assembler->scanner;
  if (scan_symbol(scanner, "[")) {
    argument->section = SECTION_STATE;
    return read_expression(assembler, &argument->value) && expect(assembler, "]", "']'");
  }
  if (shape == 'd')
    return scan_expected(scanner, "a state word to write, as in [name]");
  if (!scan_symbol(scanner, "{"))
    return read_expression(assembler, &argument->value);
  argument->section = SECTION_CONST;
  return read_expression(assembler, &argument->value) && expect(assembler, "}", "'}'");
}

static bool read_instruction(SphinxAssembler *assembler, Span word) {
  Scanner *scanner = &assembler->scanner;
  const int32_t operation = span_among(word, sphinx_mnemonics, SPHINX_OPERATION_COUNT);
  if (word.text[0] == '.')
    return scan_fail(scanner, word.text, "data belongs under %%section state or %%section const");
  if (operation < 0)
    return hint_unknown_mnemonic(scanner, word, "Sphinx", sphinx_mnemonics, SPHINX_OPERATION_COUNT);
  SphinxInsn insn = {.operation = (SphinxOperation)operation, .line = scan_line(scanner)};
  const char *shape = shapes[operation];
  if (*shape == 'n') {
    if (!scan_word(scanner, &word))
      return scan_expected(scanner, "the flag's name");
    insn.is_error = span_is(word, "error");
    insn.is_done = span_is(word, "done") || span_is(word, "win") || span_is(word, "lose");
  }
  for (uint32_t i = 0; shape[i] && *shape != 'n'; i++) {
    if ((i > 0 && !expect(assembler, ",", "',' and another argument")) ||
        !read_argument(assembler, shape[i], &insn.arguments[i]))
      return i == 2 && *shape == 'd' && hint_three_operands(scanner, word);
    insn.arguments[i].has_label = assembler->saw_label;
  }
  scan_symbol(scanner, ",");
  LIST_PUSH(assembler->image, insn);
  assembler->program->length++;
  return true;
}

void sphinx_emit(SphinxAssembler *assembler, int64_t value, uint32_t size) {
  char bytes[MAX_WORD_SIZE];
  sphinx_write(bytes, size, value);
  text_add_bytes(&assembler->image->data[assembler->section], bytes, size);
}

static bool read_numbers(SphinxAssembler *assembler, bool words) {
  do {
    int64_t value = 0;
    if (words ? !read_expression(assembler, &value)
              : !read_within(assembler, "a byte", INT8_MIN, UINT8_MAX, &value))
      return false;
    sphinx_emit(assembler, value, words ? assembler->image->word_size : 1);
  } while (scan_symbol(&assembler->scanner, ",") && !scan_at_end(&assembler->scanner));
  return true;
}

static bool read_fill(SphinxAssembler *assembler, bool has_value) {
  Text *data = &assembler->image->data[assembler->section];
  int64_t value = 0;
  int64_t count = 0;
  if (has_value && (!read_within(assembler, "a byte", INT8_MIN, UINT8_MAX, &value) ||
                    !expect(assembler, ",", "',' and a count")))
    return false;
  if (!read_within(assembler, "a size in this section", 0,
                   MAX_SECTION_BYTES - (int64_t)data->length, &count))
    return false;
  char block[1024];
  memset(block, (int)value, sizeof block);
  for (; count > 0; count -= (int64_t)sizeof block)
    text_add_bytes(data, block, (size_t)count < sizeof block ? (size_t)count : sizeof block);
  return true;
}

static bool read_text(SphinxAssembler *assembler, Span directive) {
  Text text FREED_BY(text_free) = {0};
  const bool read = scan_string(&assembler->scanner, &text);
  if (span_is(directive, ".asciip"))
    sphinx_emit(assembler, (int64_t)text.length, assembler->image->word_size);
  text_add_bytes(&assembler->image->data[assembler->section], text_string(&text),
                 text.length + span_is(directive, ".asciiz"));
  return read;
}

static bool read_data(SphinxAssembler *assembler, Span word) {
  if (span_is(word, ".word") || span_is(word, ".byte"))
    return read_numbers(assembler, span_is(word, ".word"));
  if (span_is(word, ".fill") || span_is(word, ".zero"))
    return read_fill(assembler, span_is(word, ".fill"));
  if (span_is(word, ".ascii") || span_is(word, ".asciiz") || span_is(word, ".asciip"))
    return read_text(assembler, word);
  if (span_is(word, ".arg"))
    return sphinx_read_arg(assembler);
  if (span_among(word, sphinx_mnemonics, SPHINX_OPERATION_COUNT) >= 0)
    return scan_fail(&assembler->scanner, word.text, "instructions belong under %%section code");
  return scan_fail(&assembler->scanner, word.text,
                   "'%.*s' is none of .word, .byte, .fill, .zero, .ascii, .asciiz and .arg",
                   SPAN(word));
}

int32_t sphinx_read_choice(SphinxAssembler *assembler, const char *const *names, uint32_t count,
                           const char *what) {
  Scanner ahead = assembler->scanner;
  Span word;
  scan_word(&ahead, &word);
  const int32_t choice = span_among(word, names, count);
  if (choice < 0)
    scan_expected(&assembler->scanner, what);
  assembler->scanner = ahead;
  return choice;
}

static bool read_section(SphinxAssembler *assembler) {
  static const char *const names[] = {NULL, "code", "state", "const"};
  const int32_t section =
      sphinx_read_choice(assembler, names, SECTION_COUNT, "code, state or const");
  if (section < 0)
    return false;
  assembler->section = (SphinxSection)section;
  // One stretch of code does not run on into the next.
  if (section == SECTION_CODE && assembler->image->count)
    LIST_PUSH(assembler->image,
              ((SphinxInsn){.operation = SPHINX_halt, .line = scan_line(&assembler->scanner)}));
  return true;
}

static bool read_word_size(SphinxAssembler *assembler) {
  Scanner *scanner = &assembler->scanner;
  Span word;
  int64_t size = 0;
  scan_word(scanner, &word);
  if (span_is(word, "inf"))
    return scan_fail(scanner, word.text,
                     "%%format word inf is not supported: with infinite words no state need "
                     "repeat, so j cannot be decided");
  if (!span_number(word, &size) || size < 1 || size > MAX_WORD_SIZE)
    return scan_fail(scanner, word.text, "a word has 1 to %d bytes", MAX_WORD_SIZE);
  if (assembler->stated_word_size && assembler->stated_word_size != size)
    return scan_fail(scanner, word.text, "the word size is already %" PRIu32,
                     assembler->stated_word_size);
  if (assembler->image->word_size != size)
    assembler->moved = word.text;
  assembler->image->word_size = assembler->stated_word_size = (uint32_t)size;
  return true;
}

static bool read_command(SphinxAssembler *assembler) {
  static const char *const commands[] = {"section", "format", "argv"};
  static const char *const formats[] = {"word", "output"};
  static const char *const outputs[] = {"signed", "unsigned", "byte"};
  const int32_t command =
      sphinx_read_choice(assembler, commands, 3, "section, format or argv after %");
  if (command == 2)
    return sphinx_read_argv(assembler);
  if (command != 1)
    return command == 0 && read_section(assembler);
  const int32_t format = sphinx_read_choice(assembler, formats, 2, "word or output");
  if (format != 1)
    return format == 0 && read_word_size(assembler);
  const int32_t output = sphinx_read_choice(assembler, outputs, 3, "signed, unsigned or byte");
  assembler->image->yields_unsigned = output == 1;
  assembler->program->writes_text = output == 2;
  return output >= 0;
}

static bool define_label(SphinxAssembler *assembler, Span name) {
  if (isdigit((uint8_t)name.text[0]))
    return scan_fail(&assembler->scanner, name.text, "a label cannot start with a digit");
  const Sphinx *image = assembler->image;
  const size_t address =
      assembler->section == SECTION_CODE ? image->count : image->data[assembler->section].length;
  const Label *before = labels_find(&assembler->known, name);
  if (!before || before->value != (int64_t)address)
    assembler->moved = name.text;
  return labels_define(&assembler->found, &assembler->scanner,
                       (Label){name, (int64_t)address, assembler->section});
}

static bool read_statement(SphinxAssembler *assembler) {
  Scanner *scanner = &assembler->scanner;
  Span word;
  if (scan_label(scanner, &word))
    return define_label(assembler, word);
  if (scan_symbol(scanner, "%"))
    return read_command(assembler) && scan_end(scanner);
  if (!scan_word(scanner, &word))
    return scan_expected(scanner, "an instruction, a directive or a label");
  return (assembler->section == SECTION_CODE ? read_instruction(assembler, word)
                                             : read_data(assembler, word)) &&
         scan_end(scanner);
}

static bool read_pass(SphinxAssembler *assembler) {
  Scanner *scanner = &assembler->scanner;
  *scanner = scanner_new(scanner->source, &syntax, scanner->error);
  assembler->section = SECTION_CODE;
  assembler->moved = NULL;
  assembler->parameters.count = 0;
  assembler->program->takes_arguments = false;
  for (uint32_t i = 0; i < SPHINX_REGISTERS; i++)
    assembler->argument_homes[i] = -1;
  assembler->image->count = assembler->program->length = assembler->stated_word_size = 0;
  for (uint32_t i = 0; i < SECTION_COUNT; i++)
    text_free(&assembler->image->data[i]);
  bool read = true;
  while (read && scan_next_statement(scanner))
    read = read_statement(assembler);
  labels_free(&assembler->known);
  assembler->known = assembler->found;
  assembler->found = (Labels){0};
  return read;
}

static bool read_passes(SphinxAssembler *assembler) {
  for (uint32_t pass = 0; pass == 0 || assembler->moved; pass++) {
    if (pass == MAX_PASSES)
      return scan_fail(&assembler->scanner, assembler->moved,
                       "this label has no address: a size before it depends on it");
    if (!read_pass(assembler))
      return false;
  }
  assembler->known.complete = true;
  return read_pass(assembler);
}

// A `j` only works as a jump in a program that can go on for ever, so a fragment takes that much
// of its host for granted. An endless loop after its end stands for the host.
static void add_host(Program *program) {
  Sphinx *image = program->image;
  for (size_t i = 0; i < image->count * 3; i++) {
    const SphinxInsn *insn = &image->items[i / 3];
    const SphinxArgument argument = insn->arguments[i % 3];
    const bool is_target = insn->operation == SPHINX_j && i % 3 == 0 && !argument.section;
    if (((is_target || argument.section) && !argument.has_label) ||
        (is_target && (uint64_t)argument.value > image->count))
      program_pin(program, insn->line);
  }
  image->end = image->count;
  LIST_PUSH(image, ((SphinxInsn){SPHINX_j, .arguments = {{.value = (int64_t)image->end}}}));
}

bool sphinx_assemble(const Source *source, const Linkage *linkage, Program *program, Error *error) {
  SphinxAssembler assembler = {
      .scanner = scanner_new(source, &syntax, error), .linkage = linkage, .program = program};
  program->image = assembler.image = alloc_zeroed(1, sizeof(Sphinx));
  assembler.image->word_size = SPHINX_CORE_WORD;
  program->writes_stream = true;
  const bool read = read_passes(&assembler);
  if (read) {
    if (linkage && linkage->fragment)
      add_host(program);
    else
      assembler.image->end = sphinx_find_end(assembler.image);
    sphinx_foresee(assembler.image);
    sphinx_place_registers(&assembler);
    sphinx_lift(program, linkage && linkage->fragment);
  }
  labels_free(&assembler.known);
  free(assembler.parameters.items);
  return read;
}

void sphinx_free(void *image) {
  Sphinx *program = image;
  for (uint32_t i = 0; i < SECTION_COUNT; i++)
    text_free(&program->data[i]);
  free(program->items);
  free(program);
}
