// What Nebula's source has beyond instructions and labels: sections, data and float literals.
#include "base/utf8.h"
#include "vm/machines/nebula/nebula.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static DirectiveStatus status_of(bool read) {
  return read ? DIRECTIVE_READ : DIRECTIVE_FAILED;
}

static bool takes_float(const NativeForm *form, char role) {
  return (role == ROLE_A || role == ROLE_B) &&
         (form->subtype & NEBULA_FLOAT ||
          (form->opcode == NEBULA_CMP && form->subtype == COMPARE_FLOAT));
}

// A decimal with a point or an exponent is a float anywhere, and any decimal is one where a float
// is wanted. Hex always gives the bits themselves.
static DirectiveStatus read_float(ImageAssembler *assembler, bool wanted, Word *value) {
  Scanner ahead = assembler->scanner;
  Span word;
  int64_t whole = 0;
  if (!scan_word(&ahead, &word) || strspn(word.text, "+-.0123456789eE") < word.length ||
      (!wanted && span_number(word, &whole)))
    return DIRECTIVE_ABSENT;
  char *end = NULL;
  const float number = strtof(word.text, &end);
  if (end != word.text + word.length)
    return DIRECTIVE_ABSENT;
  assembler->scanner = ahead;
  *value = word_from_float(number);
  return status_of(isfinite(number) ||
                   scan_fail(&ahead, word.text, "%.*s is too large for a float", SPAN(word)));
}

DirectiveStatus nebula_literal(ImageAssembler *assembler, const NativeForm *form, char role,
                               Word *value) {
  const bool wanted = takes_float(form, role);
  const bool copies =
      form->opcode == NEBULA_MOV || form->opcode == NEBULA_PUSH || form->opcode == NEBULA_OUT;
  const char *place = scan_here(&assembler->scanner);
  const DirectiveStatus status = read_float(assembler, wanted, value);
  if (status == DIRECTIVE_READ && !wanted && !(copies && role == ROLE_A))
    return status_of(
        scan_fail(&assembler->scanner, place, "%s needs a whole number here", form->mnemonic));
  return status;
}

bool nebula_print_literal(const NativeForm *form, char role, Word value, Text *text) {
  if (!takes_float(form, role))
    return false;
  const float number = float_from_word(value);
  if (!isfinite(number)) {
    text_add(text, "0x%08" PRIx32, value);
    return true;
  }
  char digits[32];
  for (int32_t precision = 6; precision <= 9; precision++) {
    (void)snprintf(digits, sizeof digits, "%.*g", precision, (double)number);
    if (word_from_float(strtof(digits, NULL)) == value)
      break;
  }
  text_add(text, "%s%s", digits, strpbrk(digits, ".e") ? "" : ".0");
  return true;
}

// One cell for each character. A byte that is not UTF-8, as from an escape, stands for itself.
static bool emit_characters(ImageAssembler *assembler) {
  Text text FREED_BY(text_free) = {0};
  bool read = scan_string(&assembler->scanner, &text);
  for (size_t i = 0; read && i < text.length;) {
    uint32_t character = 0;
    const size_t size = utf8_decode(text.bytes + i, text.length - i, &character);
    read = image_emit(assembler, size ? character : (uint8_t)text.bytes[i]);
    i += size ? size : 1;
  }
  return read;
}

static bool emit_value(ImageAssembler *assembler, Span type) {
  const char first = *scan_here(&assembler->scanner);
  if (span_is(type, "char") && (first == '"' || first == '\''))
    return emit_characters(assembler);
  Word value = 0;
  const DirectiveStatus status =
      span_is(type, "float") ? read_float(assembler, true, &value) : DIRECTIVE_ABSENT;
  return (status == DIRECTIVE_ABSENT ? image_read_literal(assembler, &value)
                                     : status == DIRECTIVE_READ) &&
         image_emit(assembler, value);
}

static bool read_name(ImageAssembler *assembler, Span *name) {
  return scan_word(&assembler->scanner, name) || scan_expected(&assembler->scanner, "a name");
}

static bool end_statement(ImageAssembler *assembler) {
  return *scan_here(&assembler->scanner) == '}' || scan_end(&assembler->scanner);
}

static bool read_data(ImageAssembler *assembler, Span type) {
  Span name;
  // A value in the name's place starts data without a name.
  const char first = *scan_here(&assembler->scanner);
  if (!first || !strchr("+-.0123456789'\"", first)) {
    if (!read_name(assembler, &name) || !image_define(assembler, name))
      return false;
    scan_symbol(&assembler->scanner, ",");
  }
  do {
    if (!emit_value(assembler, type))
      return false;
  } while (scan_symbol(&assembler->scanner, ","));
  return end_statement(assembler);
}

static bool read_start(ImageAssembler *assembler, Span keyword) {
  if (assembler->entry.length)
    return scan_fail(&assembler->scanner, keyword.text, "the program already has a .start");
  return read_name(assembler, &assembler->entry) && end_statement(assembler);
}

// The section's name is a label for what follows its opening fence.
static bool open_section(ImageAssembler *assembler, Span keyword) {
  Scanner *scanner = &assembler->scanner;
  if (assembler->open_block.length)
    return scan_fail(scanner, keyword.text, "section '%.*s' is still open",
                     SPAN(assembler->open_block));
  if (!read_name(assembler, &assembler->open_block))
    return false;
  scan_next_statement(scanner);
  return (scan_symbol(scanner, "{") || scan_expected(scanner, "'{'")) &&
         image_emit(assembler, NEBULA_FENCE) && image_define(assembler, assembler->open_block);
}

static bool close_section(ImageAssembler *assembler) {
  Scanner *scanner = &assembler->scanner;
  if (!assembler->open_block.length)
    return scan_fail(scanner, scanner->at, "this '}' closes no section");
  assembler->open_block = (Span){0};
  return image_emit(assembler, NEBULA_FENCE) && scan_symbol(scanner, "}");
}

DirectiveStatus nebula_directive(ImageAssembler *assembler) {
  Scanner *scanner = &assembler->scanner;
  if (*scan_here(scanner) == '}')
    return status_of(close_section(assembler));
  const Scanner before = *scanner;
  Span word;
  scan_word(scanner, &word);
  if (span_is(word, "int") || span_is(word, "float") || span_is(word, "char"))
    return status_of(read_data(assembler, word));
  if (span_is(word, ".start"))
    return status_of(read_start(assembler, word));
  if (span_is(word, ".section"))
    return status_of(open_section(assembler, word));
  *scanner = before;
  return DIRECTIVE_ABSENT;
}
