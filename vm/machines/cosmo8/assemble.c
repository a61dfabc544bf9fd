// Reads Cosmo-8 source as people type it, and notes what the challenge's simulator would refuse.
#include "vm/machines/cosmo8/cosmo8.h"
#include "vm/syntax/hints.h"
#include "vm/syntax/labels.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

static const Syntax syntax = {.comments = {";", "#"}, .punctuation = ",:[]"};

typedef enum {
  REFUSED_SHARED_LINE,
  REFUSED_LABEL_SPACE,
  REFUSED_LABEL_CASE,
  REFUSED_LABEL_ADDRESS,
  REFUSED_NUMBER,
  REFUSED_BRACKETS,
} JudgeRefusal;

static const char *const refusals[] = {
    "a label that is not alone on its line",
    "a space before a label's colon",
    "a label spelt in another letter case than its definition",
    "a label as a memory address",
    "a number that is not plain decimal",
    "brackets with spaces inside them, or with no space or comma beside them",
};

typedef struct {
  Scanner scanner;
  Labels labels;
  Program *program;
  bool judge;
  uint32_t warned; // a bit for each JudgeRefusal: once is enough
} Cosmo8Assembler;

static void warn(Cosmo8Assembler *assembler, const char *place, JudgeRefusal refusal) {
  if (!assembler->judge || !assembler->labels.complete || assembler->warned >> refusal & 1)
    return;
  assembler->warned |= 1U << refusal;
  const Source *source = assembler->scanner.source;
  Error where;
  error_at(&where, source, (size_t)(place - source->text), "%s", refusals[refusal]);
  text_add(&assembler->program->warnings,
           "%s:%" PRIu32 ":%" PRIu32 ": the challenge's simulator would refuse %s\n", where.file,
           where.line, where.column, where.message);
}

static bool looks_like_register(Span word) {
  return word.length > 1 && tolower((uint8_t)word.text[0]) == 'r' &&
         strspn(word.text + 1, "0123456789") == word.length - 1;
}

static bool read_register(Cosmo8Assembler *assembler, Word *number) {
  Scanner ahead = assembler->scanner;
  Span word;
  int64_t value = 0;
  if (!scan_word(&ahead, &word) || !looks_like_register(word))
    return scan_expected(&assembler->scanner, "a register (R0 to R7)");
  span_number((Span){word.text + 1, word.length - 1}, &value);
  if (value >= assembler->program->machine->register_count)
    return scan_fail(&ahead, word.text, "there is no register %.*s: they are R0 to R7", SPAN(word));
  assembler->scanner = ahead;
  *number = (Word)value;
  return true;
}

// Cosmo-8 has no character literals, so either kind of quotes holds a number.
static bool is_number(Span word, int64_t *value) {
  if (word.length > 2 && strchr("\"'", word.text[0]) && word.text[word.length - 1] == word.text[0])
    word = (Span){word.text + 1, word.length - 2};
  return span_number(word, value);
}

static bool read_number(Cosmo8Assembler *assembler, const char *what, int64_t lowest,
                        int64_t highest, int64_t *value) {
  Scanner ahead = assembler->scanner;
  Span word;
  if (!scan_word(&ahead, &word) || !is_number(word, value))
    return scan_expected(&assembler->scanner, what);
  if (*value < lowest || *value > highest)
    return scan_fail(&ahead, word.text, "%.*s is out of range (%" PRId64 " to %" PRId64 ")",
                     SPAN(word), lowest, highest);
  if (strspn(word.text, "+-_0123456789") < word.length)
    warn(assembler, word.text, REFUSED_NUMBER);
  assembler->scanner = ahead;
  return true;
}

// A label wins over a number of the same spelling, as it does in the simulator.
static bool read_address(Cosmo8Assembler *assembler, bool is_target, int64_t *value) {
  Scanner ahead = assembler->scanner;
  Span word;
  const char *what = is_target ? "a label" : "an address or [register]";
  if (!scan_word(&ahead, &word))
    return scan_expected(&ahead, what);
  const Label *label = labels_find(&assembler->labels, word);
  const bool numeric = is_number(word, value) && !(label && is_target);
  if (numeric == is_target && assembler->labels.complete)
    program_pin(assembler->program, scan_line(&ahead));
  if (numeric) {
    if (is_target && strspn(word.text, "-0123456789") < word.length)
      warn(assembler, word.text, REFUSED_NUMBER);
    return read_number(assembler, what, is_target ? 0 : INT16_MIN, UINT16_MAX, value);
  }
  if (!label && looks_like_register(word) && assembler->labels.complete)
    return is_target ? scan_fail(&ahead, word.text, "a jump needs a label, not a register")
                     : scan_fail(&ahead, word.text, "write [%.*s] for the address in a register",
                                 SPAN(word));
  if (!is_target)
    warn(assembler, word.text, REFUSED_LABEL_ADDRESS);
  else if (label && memcmp(label->name.text, word.text, word.length) != 0)
    warn(assembler, word.text, REFUSED_LABEL_CASE);
  assembler->scanner = ahead;
  return labels_value(&assembler->labels, &ahead, word, value);
}

static bool read_memory(Cosmo8Assembler *assembler, Operand *operand) {
  Scanner *scanner = &assembler->scanner;
  const char *open = scan_here(scanner);
  if (!scan_symbol(scanner, "[")) {
    int64_t address = 0;
    const bool read = read_address(assembler, false, &address);
    *operand = (Operand){OPERAND_DIRECT, word_cut(address, 16)};
    return read;
  }
  operand->kind = OPERAND_INDIRECT;
  if (!read_register(assembler, &operand->value))
    return false;
  if (!scan_symbol(scanner, "]"))
    return scan_expected(scanner, "']'");
  if (open + 1 + strspn(open + 1, "Rr0123456789") != scanner->at - 1 ||
      isalnum((uint8_t)open[-1]) || isalnum((uint8_t)*scanner->at))
    warn(assembler, open, REFUSED_BRACKETS);
  return true;
}

// Commas are optional, and the simulator takes any number of them. False if the line ends here.
static bool begin_operand(Cosmo8Assembler *assembler, const char *what) {
  Scanner *scanner = &assembler->scanner;
  while (scan_symbol(scanner, ",")) {
  }
  if (!scan_at_end(scanner))
    return true;
  const char *line = scanner->at;
  while (line > scanner->source->text && line[-1] != '\n')
    line--;
  const char *mark = line + strcspn(line, ";#\n");
  if (*mark == '#' && (isdigit((uint8_t)mark[1]) || mark[1] == '-'))
    return scan_fail(scanner, mark, "'#' starts a comment: write the number without it");
  return scan_fail(scanner, mark, "%s is missing", what);
}

static bool read_operand(Cosmo8Assembler *assembler, uint32_t kinds, Operand *operand) {
  if (!kinds)
    return true;
  if (!begin_operand(assembler, "an operand"))
    return false;
  if (kinds & OPERAND_DIRECT)
    return read_memory(assembler, operand);
  Scanner ahead = assembler->scanner;
  Span word;
  scan_word(&ahead, &word);
  if (!(kinds & OPERAND_IMMEDIATE) || looks_like_register(word)) {
    operand->kind = OPERAND_REGISTER;
    return read_register(assembler, &operand->value);
  }
  int64_t value = 0;
  const bool read = read_number(assembler, "a register or a number", INT16_MIN, UINT16_MAX, &value);
  *operand = operand_immediate(word_cut(value, 16));
  return read;
}

static bool read_first_source(Cosmo8Assembler *assembler, const Op *op, Operand *operand) {
  if (op->kind != OP_COMPUTE)
    return read_operand(assembler, op->a, operand);
  if (!begin_operand(assembler, "an operand"))
    return false;
  const char *place = scan_here(&assembler->scanner);
  if (!read_operand(assembler, OPERAND_REGISTER | OPERAND_IMMEDIATE, operand))
    return false;
  return operand->kind & op->a ||
         scan_fail(&assembler->scanner, place,
                   "%s needs a register here; only --rules judge takes a number", op->mnemonic);
}

static bool read_port(Cosmo8Assembler *assembler, const char *what) {
  int64_t port = 0;
  return begin_operand(assembler, what) && read_number(assembler, what, 0, UINT8_MAX, &port);
}

static bool read_target(Cosmo8Assembler *assembler, Insn *insn) {
  int64_t target = 0;
  if (!begin_operand(assembler, "a label") || !read_address(assembler, true, &target))
    return false;
  insn->target = (uint16_t)(target < MAX_CODE ? target : MAX_CODE);
  return true;
}

static bool read_operands(Cosmo8Assembler *assembler, const Op *op, Insn *insn) {
  if (op->kind == OP_WRITE && !read_port(assembler, "a port number (as in WRITE 0, R1)"))
    return false;
  if (!read_operand(assembler, op->dst, &insn->dst) ||
      !read_first_source(assembler, op, &insn->a) || !read_operand(assembler, op->b, &insn->b))
    return false;
  if (op->kind == OP_READ && !read_port(assembler, "a port number (as in READ R1, 0)"))
    return false;
  if (op_has_target(op) && !read_target(assembler, insn))
    return false;
  while (scan_symbol(&assembler->scanner, ",")) {
  }
  return scan_end(&assembler->scanner);
}

static bool read_instruction(Cosmo8Assembler *assembler) {
  Scanner *scanner = &assembler->scanner;
  Program *program = assembler->program;
  const Machine *machine = program->machine;
  Span word;
  if (!scan_word(scanner, &word))
    return scan_expected(scanner, "an instruction or a label");
  const char *mnemonics[MAX_MNEMONICS];
  for (uint32_t i = 0; i < machine->op_count; i++)
    mnemonics[i] = machine->ops[i].mnemonic;
  const int32_t row = span_among(word, mnemonics, machine->op_count);
  if (row < 0)
    return hint_unknown_mnemonic(scanner, word, "Cosmo-8", mnemonics, machine->op_count);
  if (program->code.count == MAX_CODE)
    return scan_fail(scanner, word.text, "instruction %d: a program holds at most %d", MAX_CODE + 1,
                     MAX_CODE);
  program->line[program->code.count] = scan_line(scanner);
  Insn *insn = &program->code.at[program->code.count++];
  *insn = (Insn){.op = (uint8_t)row};
  program->reads_stream |= machine->ops[row].kind == OP_READ;
  program->writes_stream |= machine->ops[row].kind == OP_WRITE;
  const Op *op = &machine->ops[row];
  if (read_operands(assembler, op, insn))
    return true;
  if (!op->dst || !op->b)
    return false;
  // Under the document's rules, the number in "SUB R0, 1" is refused before the line's end is seen.
  Scanner ahead = *scanner;
  if (scan_at_end(&ahead) && !insn->b.kind && strstr(scanner->error->message, "needs a register"))
    scan_fail(scanner, scanner->at, "an operand is missing");
  return strstr(scanner->error->message, "is missing") && hint_three_operands(scanner, word);
}

static bool read_statement(Cosmo8Assembler *assembler) {
  Scanner *scanner = &assembler->scanner;
  Span name;
  if (!scan_label(scanner, &name))
    return read_instruction(assembler);
  if (name.text[name.length] != ':')
    warn(assembler, name.text + name.length, REFUSED_LABEL_SPACE);
  if (!scan_at_end(scanner))
    warn(assembler, name.text, REFUSED_SHARED_LINE);
  return labels_define(&assembler->labels, scanner,
                       (Label){.name = name, .value = assembler->program->code.count});
}

static bool read_pass(Cosmo8Assembler *assembler, const Source *source, Error *error) {
  assembler->scanner = scanner_new(source, &syntax, error);
  assembler->program->code.count = 0;
  while (scan_next_statement(&assembler->scanner))
    if (!read_statement(assembler))
      return false;
  assembler->labels.complete = true;
  return true;
}

bool cosmo8_assemble(const Source *source, const Linkage *linkage, Program *program, Error *error) {
  (void)linkage;
  Cosmo8Assembler assembler = {.program = program, .judge = program->machine == &cosmo8_judge};
  bool read = true;
  for (uint32_t pass = 0; pass < 2 && read; pass++)
    read = read_pass(&assembler, source, error);
  if (assembler.judge && source->encoding)
    text_add(&program->warnings,
             "%s: the challenge's simulator would refuse a file in %s; save it as plain UTF-8\n",
             source->name, source->encoding);
  labels_free(&assembler.labels);
  Code *code = &program->code;
  program->length = code->count;
  for (uint32_t i = 0; i <= code->count; i++)
    program->address[i] = i;
  for (uint32_t i = 0; i < code->count; i++)
    if (code->at[i].target > code->count)
      code->at[i].target = (uint16_t)code->count;
  return read;
}
