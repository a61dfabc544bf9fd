#include "problem/cases/domain.h"

#include "base/alloc.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_SHOWN = 36, LONGEST_DESCRIPTION = 400 };

static bool check_values(const Spec *spec, const Input *input, const Word *words, size_t count,
                         Text *why) {
  int64_t previous = INT64_MIN;
  for (size_t i = 0; i < count; i++) {
    const int64_t value = input_value(spec, input, words[i]);
    const bool in_range = value >= input->min && value <= input->max;
    if (why && !in_range)
      text_add(why, "%s%s is %" PRId64 ", not in %" PRId64 "..%" PRId64,
               input->is_array ? "a value of " : "", input->name, value, input->min, input->max);
    else if (why && input->ascending && value < previous)
      text_add(why, "%s is not ascending", input->name);
    if (!in_range || (input->ascending && value < previous))
      return false;
    previous = value;
  }
  return true;
}

bool binding_make(const Spec *spec, const Word *words, size_t count, Binding *binding, Text *why) {
  binding->spec = spec;
  binding->words = words;
  binding->count = count;
  uint32_t at = 0;
  for (uint32_t i = 0; i < spec->input_count; i++) {
    const Input *input = &spec->inputs[i];
    uint32_t length = input->is_array ? input->count : 1;
    if (input->count_input != NO_INPUT)
      length = words[binding->first[input->count_input]];
    binding->first[i] = at;
    if (length > count - at) {
      if (why)
        text_add(why, "there are too few values for %s", input->name);
      return false;
    }
    if (length && !check_values(spec, input, words + at, length, why))
      return false;
    at += length;
  }
  binding->first[spec->input_count] = at;
  if (why && at != count)
    text_add(why, "there are %zu values, but the inputs take %" PRIu32, count, at);
  return at == count;
}

const Expr *formula_evaluate(const Formula *formula, size_t node, const Binding *binding,
                             int64_t *value) {
  const Expr *at = &formula->items[node];
  const Spec *spec = binding->spec;
  int64_t operands[2] = {0, spec->contract.machine->bits};
  for (uint32_t i = 0; i < at->operand_count && i < 2; i++) {
    if (i && ((at->kind == EXPR_AND && !operands[0]) || (at->kind == EXPR_OR && operands[0])))
      break;
    const uint32_t operand = at->operands[i + (i && at->kind == EXPR_CHOOSE && !operands[0])];
    const Expr *failed = formula_evaluate(formula, operand, binding, value);
    if (failed)
      return failed;
    operands[i] = *value;
  }
  Flaw flaw = FLAW_NONE;
  if (at->kind == EXPR_VARIABLE || at->kind == EXPR_ELEMENT) {
    const uint32_t *first = &binding->first[at->value];
    flaw = operator_apply(EXPR_WITHIN, TYPE_FORMULA, operands[0], first[1] - first[0], value);
    if (!flaw)
      *value = input_value(spec, &spec->inputs[at->value], binding->words[*first + operands[0]]);
  } else if (at->kind == EXPR_NUMBER) {
    *value = at->value;
  } else if (at->kind != EXPR_CHOOSE) {
    flaw = operator_apply(at->kind, TYPE_FORMULA, operands[0], operands[1], value);
  }
  if (flaw)
    *value = flaw;
  return flaw ? at : NULL;
}

// Values that follow each other and go by one name.
typedef struct {
  const char *name;
  bool is_list;
  size_t first, count;
} NamedValues;

typedef LIST_OF(NamedValues) InputNames;

// Names would hide the order of the values if two of them took turns.
static void name_by_model(const SpecModel *model, const Word *input, size_t count, int64_t *values,
                          InputNames *names) {
  ModelRun run FREED_BY(model_run_free) = {0};
  model_run(&model->code, input, count, &run);
  bool is_clear = run.values.count == count;
  for (size_t i = 0; i < run.values.count; i++) {
    const FlatRead *read = &model->code.reads.items[run.values.items[i].read];
    const char *name = model_read_name(model, run.values.items[i].read);
    values[i] = run.values.items[i].value;
    name = name ? name : "input";
    if (is_clear && (!i || strcmp(names->items[names->count - 1].name, name) != 0)) {
      for (size_t k = 0; k < names->count; k++)
        is_clear &= strcmp(names->items[k].name, name) != 0;
      LIST_PUSH(
          names,
          ((NamedValues){
              name, read->repeats || model->tree.variables.items[read->variable].is_array, i, 0}));
    }
    if (is_clear)
      names->items[names->count - 1].is_list |= names->items[names->count - 1].count++ > 0;
  }
  names->count = is_clear ? names->count : 0;
}

static InputNames name_input(const Spec *spec, const Word *input, size_t count, int64_t *values) {
  InputNames names = {0};
  Binding binding;
  for (size_t i = 0; i < count; i++)
    values[i] = machine_value(spec->contract.machine, input[i]);
  if (spec->model)
    name_by_model(spec->model, input, count, values, &names);
  else if (binding_make(spec, input, count, &binding, NULL))
    for (uint32_t i = 0; i < spec->input_count; i++) {
      const Input *named = &spec->inputs[i];
      const uint32_t *first = &binding.first[i];
      LIST_PUSH(&names, ((NamedValues){named->name, named->is_array, *first, first[1] - *first}));
      for (size_t k = *first; k < first[1]; k++)
        values[k] = input_value(spec, named, input[k]);
    }
  return names;
}

void spec_input_values(const Spec *spec, const Word *input, size_t count, int64_t *values) {
  free(name_input(spec, input, count, values).items);
}

static void describe_list(const int64_t *values, size_t count, bool is_list, Text *text) {
  text_add(text, "%s", is_list ? "[" : "");
  for (size_t i = 0; i < count && i < MOST_SHOWN; i++)
    text_add(text, "%s%" PRId64, i ? ", " : "", values[i]);
  if (count > MOST_SHOWN)
    text_add(text, ", and %zu more", count - MOST_SHOWN);
  text_add(text, "%s", is_list ? "]" : "");
}

void describe_words(const Machine *machine, const Words *words, Text *text) {
  int64_t values[MOST_SHOWN];
  for (size_t i = 0; i < words->count && i < MOST_SHOWN; i++)
    values[i] = machine_value(machine, words->items[i]);
  describe_list(values, words->count, true, text);
}

void spec_describe_input(const Spec *spec, const Word *input, size_t count, Text *text) {
  int64_t *values = alloc_zeroed(count, sizeof *values);
  const InputNames names = name_input(spec, input, count, values);
  const size_t start = text->length;
  if (!names.count)
    describe_list(values, count, true, text);
  for (size_t i = 0; i < names.count; i++) {
    const NamedValues *named = &names.items[i];
    if (text->length - start > LONGEST_DESCRIPTION) {
      text_add(text, ", ...");
      break;
    }
    text_add(text, "%s%s = ", i ? ", " : "", named->name);
    describe_list(values + named->first, named->count, named->is_list, text);
  }
  free(names.items);
  free(values);
}
