// Gives a declared variable its first value. An array's braces, designators and strings become one
// assignment for each element that is not 0.
#include "problem/language/parser.h"

typedef struct {
  Parser *parser;
  uint32_t variable, rank;
  IntType type;
  bool is_static;
  bool may_overwrite;                // a designator has been used, so a 0 counts too
  int64_t sizes[MAX_MODEL_RANK + 1]; // in elements: of the array, of a row of it, and so on to 1
  int64_t used;                      // elements up to the last one that was given
} ArrayFiller;

static void fill_element(ArrayFiller *filler, int64_t element, Parsed value) {
  Parser *parser = filler->parser;
  const Token *token = value.token;
  int64_t constant = 0;
  const bool is_constant = value_is_constant(parser, value, &constant);
  if (filler->is_static && !is_constant)
    parser_fail(parser, token, "a global or static variable needs a constant as its first value");
  filler->used = element >= filler->used ? element + 1 : filler->used;
  if (is_constant && !constant && !filler->may_overwrite)
    return;
  const uint32_t index = value_number(parser, token, TYPE_I32, element).expr;
  const Expr place = {EXPR_ELEMENT, 1, {index}, filler->type, filler->variable, 0};
  const Parsed target = value_of_node(parser, token, parser_node(parser, token, place));
  value_discard(parser, value_store(parser, token, target, value), 0);
}

static void fill_string(ArrayFiller *filler, int64_t first, int64_t size) {
  Parser *parser = filler->parser;
  const Token *token = parser->at;
  int64_t length = 0;
  while (parser->at->kind == TOKEN_STRING) {
    const Span text = parser_next(parser)->text;
    for (const char *at = text.text + 1; at < text.text + text.length - 1 && !parser->failed;) {
      uint8_t byte = 0;
      if (!token_unescape(&at, &byte) || length == size)
        parser_fail(parser, token, "this string is too long for its array, or has a bad escape");
      fill_element(filler, first + length++, value_number(parser, token, TYPE_I32, byte));
    }
  }
  if (length < size)
    fill_element(filler, first + length, value_number(parser, token, TYPE_I32, 0));
}

// Reads "[2][1] =", and returns the level that it leads to.
static uint32_t parse_designator(ArrayFiller *filler, uint32_t level, int64_t *element) {
  Parser *parser = filler->parser;
  for (const Token *token = parser->at; parser_take(parser, "["); token = parser->at) {
    const int64_t index = parse_constant(parser, "the index of an initialiser");
    if (level == filler->rank || index < 0 ||
        index >= filler->sizes[level] / filler->sizes[level + 1])
      parser_fail(parser, token, "this index is outside its array");
    else
      *element += index * filler->sizes[++level];
    parser_need(parser, "]");
  }
  parser_need(parser, "=");
  filler->may_overwrite = true;
  return level;
}

static bool sees_text(const ArrayFiller *filler) {
  return filler->parser->at->kind == TOKEN_STRING && type_bits(filler->type) == 8;
}

// After the '{' of the row at `level` that begins at element `first`. Inner braces may be left out.
static void fill_row(ArrayFiller *filler, uint32_t level, int64_t first) {
  Parser *parser = filler->parser;
  int64_t element = first;
  if (!parser_descend(parser))
    return;
  do {
    if (parser_sees(parser, "}"))
      break;
    uint32_t inner = level < filler->rank ? level + 1 : level;
    if (parser_sees(parser, "[")) {
      element = first;
      inner = parse_designator(filler, level, &element);
    }
    while (element % filler->sizes[inner])
      inner++;
    if (element >= first + filler->sizes[level])
      parser_fail(parser, parser->at, "there are too many values for this array");
    parser->mentions.count = 0;
    if (parser_take(parser, "{")) {
      fill_row(filler, inner, element);
    } else if (sees_text(filler)) {
      inner = filler->rank - 1;
      element -= element % filler->sizes[inner];
      fill_string(filler, element, filler->sizes[inner]);
    } else {
      inner = filler->rank;
      fill_element(filler, element, parse_assignment(parser));
    }
    element += filler->sizes[inner];
  } while (parser_take(parser, ","));
  parser->nesting--;
  parser_need(parser, "}");
}

// False if some extent is not a constant. An array whose length is left open may grow to the limit.
static bool find_sizes(ArrayFiller *filler, const Token *name) {
  Parser *parser = filler->parser;
  const Declared *declared = &parser->declared.items[filler->variable];
  filler->sizes[filler->rank] = 1;
  for (uint32_t i = filler->rank; i-- > 0;) {
    const Expr *extent = &parser->model.exprs.items[declared->extents[i]];
    if (extent->kind != EXPR_NUMBER || parser->failed)
      return false;
    const int64_t row = filler->sizes[i + 1];
    filler->sizes[i] = row * (declared->extents[i] ? extent->value : MAX_MODEL_CELLS / row);
    if (filler->sizes[i] > MAX_MODEL_CELLS)
      parser_fail(parser, name, "this array is larger than the limit of %d values",
                  MAX_MODEL_CELLS);
  }
  return !parser->failed;
}

static void fill_array(ArrayFiller *filler, const Token *name) {
  Parser *parser = filler->parser;
  if (parser_take(parser, "{"))
    fill_row(filler, 0, 0);
  else if (sees_text(filler) && filler->rank == 1)
    fill_string(filler, 0, filler->sizes[0]);
  else
    parser_expected(parser, "'{'");
  if (!parser->declared.items[filler->variable].extents[0]) {
    const int64_t rows = filler->used ? (filler->used - 1) / filler->sizes[1] + 1 : 1;
    filler->sizes[0] = rows * filler->sizes[1];
    parser->declared.items[filler->variable].extents[0] =
        value_number(parser, name, TYPE_I32, rows).expr;
  }
}

static void initialize_array(Parser *parser, const Token *name, uint32_t variable,
                             bool has_values) {
  const ModelVariable known = parser->model.variables.items[variable];
  ArrayFiller filler = {parser, variable, parser->declared.items[variable].rank, known.type,
                        .is_static = known.is_static};
  const bool is_fixed = find_sizes(&filler, name);
  if (!is_fixed && (has_values || known.is_static))
    parser_fail(parser, name,
                "an array that is global, static or initialised needs a constant length");
  if (!has_values && !parser->declared.items[variable].extents[0])
    parser_fail(parser, name, "this array needs a length or an initialiser");
  const StatementList outer = parser_begin_list(parser);
  if (has_values && !parser->failed)
    fill_array(&filler, name);
  const StatementList values = parser_end_list(parser, outer);
  parser->model.variables.items[variable].length = is_fixed ? (uint32_t)filler.sizes[0] : 0;
  parser->fixed_cells += parser->model.variables.items[variable].length;
  if (parser->fixed_cells > MAX_MODEL_CELLS)
    parser_fail(parser, name, "the arrays hold more than the limit of %d values", MAX_MODEL_CELLS);
  const Parsed array = {PARSED_ARRAY, .variable = variable, .token = name};
  if (!known.is_static)
    parser_emit(parser,
                (Statement){STATEMENT_DECLARE, .value = value_length(parser, array).expr,
                            .variable = variable, .zeroed = has_values, .offset = name->offset});
  list_append(parser, known.is_static ? &parser->setup : &parser->list, values);
}

static void initialize_single(Parser *parser, const Token *name, uint32_t variable) {
  const ModelVariable known = parser->model.variables.items[variable];
  const bool braced = parser_take(parser, "{");
  const StatementList outer = parser_begin_list(parser);
  parser->initialising = variable;
  const Parsed value = parse_assignment(parser);
  parser->initialising = 0;
  if (braced)
    parser_need(parser, "}");
  int64_t constant = 0;
  const bool is_constant = value_is_constant(parser, value, &constant) && !parser->list.first;
  if (known.is_static && !is_constant)
    parser_fail(parser, name, "a global or static variable needs a constant as its first value");
  if (is_constant && parser->declared.items[variable].is_const && !parser->failed) {
    ModelSymbol *symbol = (ModelSymbol *)parser_find(parser, name, false);
    symbol->kind = SYMBOL_CONSTANT;
    symbol->value = type_convert(known.type, constant);
  } else {
    const Parsed place = value_variable(parser, name, variable);
    value_discard(parser, value_store(parser, name, place, value), 0);
  }
  const StatementList effects = parser_end_list(parser, outer);
  list_append(parser, known.is_static ? &parser->setup : &parser->list, effects);
}

void parse_initializer(Parser *parser, const Token *name, uint32_t variable) {
  const ModelVariable known = parser->model.variables.items[variable];
  const bool has_value = parser_take(parser, "=");
  if (known.is_array)
    initialize_array(parser, name, variable, has_value);
  else if (has_value)
    initialize_single(parser, name, variable);
  else if (!known.is_static)
    parser_emit(parser,
                (Statement){STATEMENT_DECLARE, .variable = variable, .offset = name->offset});
}
