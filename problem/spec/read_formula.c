// Hands a formula's string to the parser, and restates a spec's formulas as a model.
#include "base/alloc.h"
#include "problem/spec/reading.h"

#include <string.h>

typedef struct {
  const Source *source;
  const JsonNode *string;
  const Spec *spec;
} FormulaString;

static size_t place(const void *context, size_t index) {
  const FormulaString *formula = context;
  const size_t offset = formula->string->offset;
  if (!memchr(formula->source->text + offset + 1, '\\', index))
    return offset + 1 + index;
  return node_string_offset(formula->source, formula->string, index);
}

static int32_t find_input(const void *context, Span name) {
  return spec_find_input(((const FormulaString *)context)->spec, name);
}

bool read_formula(const SpecReader *reader, const JsonNode *node, Spec *spec, Formula *formula) {
  Expr number = {EXPR_NUMBER, .offset = node->offset};
  if (node->kind == NODE_WORD && span_number(node_span(reader, node), &number.value)) {
    LIST_PUSH(formula, number);
    return true;
  }
  if (!read_string(reader, node, "a formula"))
    return false;
  if (node->count > MAX_FORMULA_BYTES)
    return READ_FAIL(reader, node, "the formula is longer than the limit of %d characters",
                     MAX_FORMULA_BYTES);
  ModelVariable inputs[MAX_INPUTS];
  for (uint32_t i = 0; i < spec->input_count; i++)
    inputs[i] = (ModelVariable){spec->inputs[i].name, .is_array = spec->inputs[i].is_array};
  const FormulaString string = {reader->source, node, spec};
  const FormulaText text = {
      node->text, reader->source, inputs,    spec->input_count, spec->contract.machine->bits,
      &string,    place,          find_input};
  return formula_parse(&text, formula, &spec->warnings, reader->error);
}

typedef struct {
  Model *model;
  uint32_t *first, last; // of the list of statements being made
} TreeWriter;

static void append(TreeWriter *writer, Statement statement) {
  const uint32_t index = model_add_statement(writer->model, statement);
  *(writer->last ? &writer->model->statements.items[writer->last].next : writer->first) = index;
  writer->last = index;
}

static uint32_t leaf(Model *model, ExprKind kind, int64_t value) {
  return model_add_expr(model, (Expr){kind, .value = value});
}

static uint32_t binary(Model *model, ExprKind kind, uint32_t a, uint32_t b) {
  return model_add_expr(model, (Expr){kind, 2, .operands = {a, b}});
}

static uint32_t element(Model *model, uint32_t array, uint32_t index) {
  return model_add_expr(model, (Expr){EXPR_ELEMENT, 1, {index}, .value = array});
}

// Input i is variable i + 1.
static uint32_t copy_formula(Model *model, const Formula *formula) {
  const uint32_t first = (uint32_t)model->exprs.count;
  for (size_t i = 0; i < formula->count; i++) {
    Expr expr = formula->items[i];
    expr.value += expr.kind == EXPR_VARIABLE || expr.kind == EXPR_ELEMENT;
    for (uint32_t k = 0; k < expr.operand_count; k++)
      expr.operands[k] += first;
    model_add_expr(model, expr);
  }
  return (uint32_t)model->exprs.count - 1;
}

static void write_reading(TreeWriter *writer, const Input *input, uint32_t variable) {
  Model *model = writer->model;
  Statement read = {STATEMENT_INPUT, .value = leaf(model, EXPR_NUMBER, input->min),
                    .high = leaf(model, EXPR_NUMBER, input->max)};
  if (!input->is_array) {
    read.target = leaf(model, EXPR_VARIABLE, variable);
    append(writer, read);
    return;
  }
  const uint32_t length = input->count_input == NO_INPUT
                              ? leaf(model, EXPR_NUMBER, input->count)
                              : leaf(model, EXPR_VARIABLE, input->count_input + 1);
  const uint32_t index = leaf(model, EXPR_VARIABLE, model_add_variable(model, (ModelVariable){0}));
  const uint32_t one = leaf(model, EXPR_NUMBER, 1);
  read.target = element(model, variable, index);
  if (input->ascending) {
    const uint32_t before = element(model, variable, binary(model, EXPR_SUB, index, one));
    read.value =
        model_add_expr(model, (Expr){EXPR_CHOOSE, 3, .operands = {index, before, read.value}});
  }
  const Statement step = {STATEMENT_ASSIGN, .target = index,
                          .value = binary(model, EXPR_ADD, index, one)};
  Statement loop = {STATEMENT_LOOP, .value = binary(model, EXPR_LT, index, length)};
  loop.body = model_add_statement(model, read);
  loop.other = model_add_statement(model, step);
  append(writer, (Statement){STATEMENT_DECLARE, .value = length, .variable = variable});
  append(writer,
         (Statement){STATEMENT_ASSIGN, .target = index, .value = leaf(model, EXPR_NUMBER, 0)});
  append(writer, loop);
}

bool spec_tree(const Spec *spec, Model *model) {
  *model = spec->model ? model_copy(&spec->model->tree) : model_empty();
  if (spec->model)
    return spec->model_answers;
  ModelFunction main = {alloc_string("main"), .type = TYPE_VOID};
  TreeWriter writer = {model, &main.body, 0};
  for (const Input *input = spec->inputs; input < spec->inputs + spec->input_count; input++)
    model_add_variable(model, (ModelVariable){alloc_string(input->name), TYPE_FORMULA,
                                              input->is_array, .length = input->count});
  for (uint32_t i = 0; i < spec->input_count; i++)
    write_reading(&writer, &spec->inputs[i], i + 1);
  if (spec->assume.count)
    append(&writer, (Statement){STATEMENT_ASSUME, .value = copy_formula(model, &spec->assume)});
  for (uint32_t i = 0; spec->has_formulas && i < spec->output_count; i++)
    append(&writer,
           (Statement){STATEMENT_OUTPUT, .value = copy_formula(model, &spec->outputs[i].value)});
  LIST_PUSH(&model->functions, main);
  return spec->has_formulas;
}
