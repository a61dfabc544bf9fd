// Turns source into the cells of a memory image.
#include "base/alloc.h"
#include "base/invariant.h"
#include "vm/image/image.h"
#include "vm/syntax/hints.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static const Encoding *encoding_of(const ImageAssembler *assembler) {
  return assembler->program->machine->encoding;
}

const NativeForm *encoding_form(const Encoding *encoding, Span mnemonic) {
  for (uint32_t i = 0; i < encoding->form_count; i++)
    if (span_is(mnemonic, encoding->forms[i].mnemonic))
      return &encoding->forms[i];
  return NULL;
}

uint32_t encoding_kinds(const Encoding *encoding, char role) {
  switch (role) {
  case ROLE_DST:
  case ROLE_DST_AND_A: return encoding->dst_kinds;
  case ROLE_A:
  case ROLE_B: return encoding->source_kinds;
  default: return encoding->address_kinds;
  }
}

bool image_emit(ImageAssembler *assembler, Word cell) {
  const Encoding *encoding = encoding_of(assembler);
  Scanner *scanner = &assembler->scanner;
  if (encoding->origin + assembler->image->count == encoding->memory_size)
    return scan_fail(scanner, scanner->at, "the program outgrows %s's %" PRIu32 " addresses here",
                     encoding->title, encoding->memory_size);
  LIST_PUSH(assembler->image, ((ImageCell){.value = cell, .line = scan_line(scanner)}));
  return true;
}

static int32_t register_named(const Encoding *encoding, Span word) {
  return encoding->last_register_alias && span_is(word, encoding->last_register_alias)
             ? (int32_t)encoding->register_count - 1
             : span_among(word, encoding->register_names, encoding->register_count);
}

bool image_define(ImageAssembler *assembler, Span label) {
  const Encoding *encoding = encoding_of(assembler);
  int64_t number = 0;
  if (register_named(encoding, label) >= 0 || span_number(label, &number))
    return scan_fail(&assembler->scanner, label.text,
                     "'%.*s' cannot be a label: it reads as a register or a number", SPAN(label));
  const int64_t address = encoding->origin + (int64_t)assembler->image->count;
  return labels_define(&assembler->labels, &assembler->scanner,
                       (Label){.name = label, .value = address});
}

static bool read_value(ImageAssembler *assembler, const char *what, int64_t lowest, int64_t highest,
                       Word *value) {
  int64_t number = 0;
  if (!scan_value(&assembler->scanner, &assembler->labels, what, lowest, highest, &number))
    return false;
  *value = number < 0 ? word_cut(number, assembler->program->machine->bits) : (Word)number;
  return true;
}

bool image_read_literal(ImageAssembler *assembler, Word *value) {
  const Encoding *encoding = encoding_of(assembler);
  return read_value(assembler, "a number", encoding->lowest_literal, encoding->highest_literal,
                    value);
}

static bool emit_text(ImageAssembler *assembler) {
  Text bytes FREED_BY(text_free) = {0};
  bool read = scan_string(&assembler->scanner, &bytes);
  for (size_t i = 0; read && i < bytes.length; i++)
    read = image_emit(assembler, (uint8_t)bytes.bytes[i]);
  return read;
}

static bool emit_zeros(ImageAssembler *assembler) {
  const char *place = scan_here(&assembler->scanner);
  if (!isdigit((uint8_t)*place))
    return scan_expected(&assembler->scanner, "a count in digits");
  Word count = 0;
  bool read = read_value(assembler, "a count", 0, encoding_of(assembler)->memory_size, &count);
  for (Word i = 0; read && i < count; i++)
    read = image_emit(assembler, 0);
  return read;
}

static bool emit_numbers(ImageAssembler *assembler, bool words) {
  const Encoding *encoding = encoding_of(assembler);
  const uint32_t cells = words ? encoding->word_cells : 1;
  const uint32_t cell_bits = 8 * encoding->cell_bytes;
  do {
    Word value = 0;
    if (!read_value(assembler, words ? "a word" : "a byte", words ? encoding->lowest_literal : 0,
                    word_mask(words ? cells * cell_bits : 8), &value))
      return false;
    for (uint32_t i = cells; i-- > 0;)
      if (!image_emit(assembler, value >> (i * cell_bits) & word_mask(cell_bits)))
        return false;
  } while (scan_symbol(&assembler->scanner, ",") || !scan_at_end(&assembler->scanner));
  return true;
}

static DirectiveStatus read_plain_directive(ImageAssembler *assembler) {
  Scanner *scanner = &assembler->scanner;
  if (*scan_here(scanner) != '.')
    return DIRECTIVE_ABSENT;
  Span name;
  scan_word(scanner, &name);
  bool read = false;
  if (span_is(name, ".word") || span_is(name, ".byte"))
    read = emit_numbers(assembler, span_is(name, ".word"));
  else if (span_is(name, ".ascii"))
    read = emit_text(assembler);
  else if (span_is(name, ".zero"))
    read = emit_zeros(assembler);
  else
    scan_fail(scanner, name.text, "'%.*s' is none of .word, .byte, .ascii and .zero", SPAN(name));
  return read && scan_end(scanner) ? DIRECTIVE_READ : DIRECTIVE_FAILED;
}

static bool names_missing_register(const ImageAssembler *assembler, Span word) {
  return word.length > 1 && tolower((uint8_t)word.text[0]) == 'r' &&
         strspn(word.text + 1, "0123456789") == word.length - 1 &&
         !labels_find(&assembler->labels, word);
}

static bool read_plain_operand(ImageAssembler *assembler, const NativeForm *form, char role,
                               Operand *operand) {
  const Encoding *encoding = encoding_of(assembler);
  Scanner *scanner = &assembler->scanner;
  const uint32_t kinds = encoding_kinds(encoding, role);
  Scanner ahead = *scanner;
  Span word;
  scan_word(&ahead, &word);
  const Span stem = {word.text, word.length ? strcspn(word.text, "+-<") : 0};
  if (encoding->scales_registers && stem.length < word.length &&
      register_named(encoding, stem) >= 0) {
    word = stem;
    ahead.at = stem.text + stem.length;
  }
  const int32_t number = register_named(encoding, word);
  if (number >= 0 && !(kinds & OPERAND_REGISTER))
    return scan_expected(scanner, "a number or a label");
  if (number >= 0) {
    *scanner = ahead;
    *operand = operand_register((uint32_t)number);
    return true;
  }
  if (names_missing_register(assembler, word) &&
      (assembler->labels.complete || !(kinds & OPERAND_IMMEDIATE)))
    return scan_fail(scanner, word.text, "there is no register %.*s: they are %s to %s", SPAN(word),
                     encoding->register_names[0],
                     encoding->register_names[encoding->register_count - 1]);
  if (!(kinds & OPERAND_IMMEDIATE))
    return scan_expected(scanner, "a register");
  operand->kind = OPERAND_IMMEDIATE;
  const bool is_label = labels_find(&assembler->labels, word);
  if (assembler->labels.complete && role == ROLE_TARGET && !is_label)
    program_pin(assembler->program, scan_line(scanner));
  if (role != ROLE_TARGET && is_label)
    assembler->computes_addresses = true;
  const DirectiveStatus status = encoding->literal
                                     ? encoding->literal(assembler, form, role, &operand->value)
                                     : DIRECTIVE_ABSENT;
  return status == DIRECTIVE_ABSENT ? image_read_literal(assembler, &operand->value)
                                    : status == DIRECTIVE_READ;
}

// Commas are optional, so outside brackets a sign must touch its register.
static bool read_scaling(ImageAssembler *assembler, bool bracketed, Scaling *scaling) {
  Scanner *scanner = &assembler->scanner;
  int64_t value = 0;
  if (scan_symbol(scanner, "<<")) {
    char *end = NULL;
    value = isdigit((uint8_t)*scan_here(scanner)) ? strtol(scanner->at, &end, 10) : -1;
    if (value < 0 || value > 31)
      return scan_expected(scanner, "a shift from 0 to 31");
    scaling->shift = (uint8_t)value;
    scanner->at = end;
  }
  const bool touches = !isspace((uint8_t)scan_here(scanner)[-1]);
  const int64_t sign = !touches && !bracketed      ? 0
                       : scan_symbol(scanner, "+") ? 1
                                                   : -(int64_t)scan_symbol(scanner, "-");
  if (sign &&
      !scan_value(scanner, &assembler->labels, "an offset", 0, INT16_MAX + (sign < 0), &value))
    return false;
  scaling->offset = (int16_t)(sign * value);
  return true;
}

static bool read_operand(ImageAssembler *assembler, Native *native, uint32_t index) {
  const Encoding *encoding = encoding_of(assembler);
  const NativeForm *form = native->form;
  const char role = form->roles[index];
  Operand *operand = &native->operands[index];
  Scaling *scaling = &native->scalings[index];
  Scanner *scanner = &assembler->scanner;
  if (scan_at_end(scanner))
    return scan_fail(scanner, scanner->at, "an operand is missing: %s takes %zu", form->mnemonic,
                     strlen(form->roles));
  const char *place = scanner->at;
  const bool bracketed =
      encoding_kinds(encoding, role) & OPERAND_DIRECT && scan_symbol(scanner, "[");
  if (!read_plain_operand(assembler, form, (char)(bracketed ? ROLE_LOAD : role), operand) ||
      (encoding->scales_registers && operand->kind == OPERAND_REGISTER &&
       !read_scaling(assembler, bracketed, scaling)))
    return false;
  if (!bracketed)
    return role != ROLE_DST || !(scaling->offset || scaling->shift) ||
           scan_fail(scanner, place, "a register that is written takes no offset or shift");
  operand->kind = operand->kind == OPERAND_REGISTER ? OPERAND_INDIRECT : OPERAND_DIRECT;
  return scan_symbol(scanner, "]") || scan_expected(scanner, "']'");
}

static bool emit_native(ImageAssembler *assembler, const Native *native, uint32_t line) {
  const Encoding *encoding = encoding_of(assembler);
  Image *image = assembler->image;
  Word cells[MAX_NATIVE_CELLS];
  const uint32_t size = encoding->encode(native, cells);
  for (uint32_t i = 0; i < size; i++) {
    if (!image_emit(assembler, cells[i]))
      return false;
    image->items[image->count - 1] = (ImageCell){cells[i], line, i == 0, true};
  }
  image->code_end = encoding->origin + (Word)image->count;
  return true;
}

static bool refuse_mnemonic(const Scanner *scanner, const Encoding *encoding, Span word) {
  const char *mnemonics[MAX_MNEMONICS];
  INVARIANT(encoding->form_count <= MAX_MNEMONICS);
  for (uint32_t i = 0; i < encoding->form_count; i++)
    mnemonics[i] = encoding->forms[i].mnemonic;
  return hint_unknown_mnemonic(scanner, word, encoding->title, mnemonics, encoding->form_count);
}

static bool read_instruction(ImageAssembler *assembler) {
  const Encoding *encoding = encoding_of(assembler);
  Scanner *scanner = &assembler->scanner;
  const uint32_t line = scan_line(scanner);
  Span word;
  if (!scan_word(scanner, &word))
    return scan_expected(scanner, "an instruction or a label");
  Native native = {.form = encoding_form(encoding, word)};
  if (!native.form)
    return refuse_mnemonic(scanner, encoding, word);
  for (uint32_t i = 0; native.form->roles[i]; i++) {
    if (i > 0)
      scan_symbol(scanner, ",");
    if (!read_operand(assembler, &native, i))
      return i == 2 && hint_three_operands(scanner, word);
    assembler->computes_addresses |=
        native.form->roles[i] == ROLE_TARGET && native.operands[i].kind != OPERAND_IMMEDIATE;
  }
  assembler->program->length++;
  const bool closes_block = assembler->open_block.length && *scan_here(scanner) == '}';
  return (closes_block || scan_end(scanner)) && emit_native(assembler, &native, line);
}

static bool read_statement(ImageAssembler *assembler) {
  const Encoding *encoding = encoding_of(assembler);
  Span label;
  if (scan_label(&assembler->scanner, &label))
    return image_define(assembler, label);
  const DirectiveStatus status =
      encoding->directive ? encoding->directive(assembler) : read_plain_directive(assembler);
  return status == DIRECTIVE_ABSENT ? read_instruction(assembler) : status == DIRECTIVE_READ;
}

// `jump` is put before everything else, unless it is NULL.
static bool read_pass(ImageAssembler *assembler, const Native *jump) {
  Scanner *scanner = &assembler->scanner;
  *scanner = scanner_new(scanner->source, scanner->syntax, scanner->error);
  assembler->image->count = assembler->program->length = 0;
  assembler->image->code_end = encoding_of(assembler)->origin;
  assembler->entry = (Span){0};
  for (Word i = 0; i < assembler->image->padding; i++)
    LIST_PUSH(assembler->image, (ImageCell){0});
  if (jump && !emit_native(assembler, jump, 0))
    return false;
  while (scan_next_statement(scanner))
    if (!read_statement(assembler))
      return false;
  assembler->labels.complete = true;
  const Span block = assembler->open_block;
  return !block.length ||
         scan_fail(scanner, block.text, "section '%.*s' has no closing '}'", SPAN(block));
}

// Once the code has moved, one pass finds the labels again and another uses them.
static bool read_afresh(ImageAssembler *assembler, const Native *jump) {
  labels_free(&assembler->labels);
  bool read = true;
  for (uint32_t pass = 0; pass < 2 && read; pass++)
    read = read_pass(assembler, jump);
  return read;
}

// The label that the source names, or else its first instruction.
static bool find_entry(const ImageAssembler *assembler, int64_t *entry) {
  const Image *image = assembler->image;
  if (assembler->entry.length)
    return labels_value(&assembler->labels, &assembler->scanner, assembler->entry, entry);
  size_t first = 0;
  while (first < image->count && !image->items[first].starts_instruction)
    first++;
  *entry = encoding_of(assembler)->origin + (int64_t)(first < image->count ? first : 0);
  return true;
}

static bool read_passes(ImageAssembler *assembler) {
  const Encoding *encoding = encoding_of(assembler);
  int64_t entry = encoding->origin;
  if (!read_pass(assembler, NULL) || (encoding->entry_jump && !find_entry(assembler, &entry)))
    return false;
  if (entry == encoding->origin)
    return read_pass(assembler, NULL);
  Word cells[MAX_NATIVE_CELLS];
  Native jump = {.form = encoding->entry_jump, .operands = {operand_immediate(0)}};
  jump.operands[0].value = (Word)entry + encoding->encode(&jump, cells);
  return read_afresh(assembler, &jump);
}

static bool has_data(const Image *image) {
  for (size_t i = 0; i < image->count; i++)
    if (!image->items[i].in_instruction)
      return true;
  return false;
}

// A host runs into a fragment's first cell and goes on after its last, so both must be code.
static bool place_fragment(ImageAssembler *assembler) {
  Program *program = assembler->program;
  Image *image = assembler->image;
  if (!image->count)
    return true;
  const bool has_entry_jump = image->items[0].line == 0;
  for (size_t i = 0; i < image->count && has_entry_jump; i++)
    program_pin(program, image->items[i].line);
  if (!image->items[0].in_instruction)
    program_pin(program, image->items[0].line);
  if (!image->items[image->count - 1].in_instruction)
    program_pin(program, image->items[image->count - 1].line);
  if (program->pinned_line || !(assembler->computes_addresses || has_data(image)))
    return true;
  image->padding = FRAGMENT_PADDING;
  return read_afresh(assembler, NULL);
}

bool image_assemble(const Source *source, const Linkage *linkage, Program *program, Error *error) {
  const bool fragment = linkage && linkage->fragment;
  const Encoding *encoding = program->machine->encoding;
  program->image = alloc_zeroed(1, sizeof(Image));
  ImageAssembler assembler = {.scanner = scanner_new(source, &encoding->syntax, error),
                              .program = program,
                              .image = program->image};
  const bool read = read_passes(&assembler) && (!fragment || place_fragment(&assembler));
  labels_free(&assembler.labels);
  if (!read)
    return false;
  program->size =
      ((uint32_t)assembler.image->count - assembler.image->padding) * encoding->cell_bytes;
  image_lift(program, fragment);
  return true;
}

void image_free(void *image) {
  free(((Image *)image)->items);
  free(image);
}
