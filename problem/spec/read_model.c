// Reads a spec's model, and learns from it what a JSON spec would have to state: its literals, and
// which of its values belong in registers.
#include "base/alloc.h"
#include "problem/language/tokens.h"
#include "problem/spec/reading.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

// On a machine that also has a stream, more values than this go there, to leave registers free.
enum { FEW_VALUES = 4 };

bool source_is_model(const Source *source) {
  const char *extension = strrchr(source->name, '.');
  const bool named_so = extension && strcasecmp(extension, ".c") == 0;
  if (source->text[strspn(source->text, " \t\n")] == '{')
    return false;
  if (source->length > MAX_MODEL_BYTES)
    return named_so;
  // JSON may begin with comments, also after '#'.
  Tokens tokens = {0};
  tokens_split(source->text, false, &tokens);
  const Token *first = tokens.items;
  while (token_is(first, "#"))
    do
      first++;
    while (!first->starts_line);
  bool is_model = named_so;
  for (const Token *at = first; at->kind != TOKEN_END; at++)
    is_model |= token_is(at, "main") && token_is(at + 1, "(");
  is_model &= !token_is(first, "{");
  free(tokens.items);
  return is_model;
}

// The first paragraph of comment, on one line.
static char *first_comment(const char *text) {
  while (*text && *text != '/')
    text += isspace((uint8_t)*text) ? 1 : *text == '#' ? strcspn(text, "\n") : strlen(text);
  const char *end = text;
  if (strncmp(text, "/*", 2) == 0)
    end = strstr(text + 2, "*/");
  while (*text && text[1] == '/' && strncmp(end, "//", 2) == 0) {
    end += strcspn(end, "\n");
    end += *end == '\n';
  }
  Text words FREED_BY(text_free) = {0};
  for (const char *at = text; end && at < end;) {
    at += strspn(at, at == text || at[-1] == '\n' ? "/*! \t" : " \t");
    size_t length = strcspn(at, " \t\n");
    length = at >= end ? 0 : at + length > end ? (size_t)(end - at) : length;
    text_add(&words, "%s%.*s", length && words.length ? " " : "", (int)length, at);
    at += length + (at[length] == '\n');
  }
  char *sentence = alloc_string(text_string(&words));
  return sentence;
}

// The constants that the model computes with come first. Those that it only compares with, which
// are mostly limits of the domain, are less likely to be of use to a program.
static void collect_model_literals(Spec *spec) {
  const FlatCode *code = &spec->model->code;
  for (uint32_t pass = 0; pass < 2; pass++)
    for (const FlatOp *op = code->items; op < code->items + code->count; op++) {
      const bool computes = (op->kind == FLAT_COMPUTE && op->expr && op->operation != EXPR_WITHIN &&
                             !expr_cuts_operand(op->operation)) ||
                            op->kind == FLAT_OUTPUT;
      const bool is_lesser = op->kind == FLAT_MOVE || op->kind == FLAT_STORE ||
                             (op->kind == FLAT_BRANCH && !flat_is_assumption(code, op));
      const uint32_t cells[] = {op->kind == FLAT_STORE ? op->dst : op->a,
                                op->kind == FLAT_STORE ? 0 : op->b};
      for (size_t i = 0; (pass ? is_lesser : computes) && i < COUNT_OF(cells); i++)
        if (cells[i] && cells[i] < code->literal_count)
          spec_add_literal(spec, code->cells[cells[i]].start);
    }
}

static bool read_model_source(const SpecReader *reader, const SpecSections *sections,
                              Source *source) {
  const JsonNode *node = sections->model;
  if (node == sections->root) {
    const Source *own = reader->source;
    *source =
        (Source){alloc_string(own->name), alloc_string(own->text), own->length, own->encoding};
    return true;
  }
  Text path FREED_BY(text_free) = {0};
  return read_string(reader, node, "model") && find_named_file(reader, node, "the model", &path) &&
         source_read(path.bytes, source, reader->error);
}

bool read_model(const SpecReader *reader, const SpecSections *sections, Spec *spec) {
  const Machine *machine = spec->contract.machine;
  if (sections->assume)
    return READ_FAIL(reader, sections->assume, "with a model, call assume() in the model instead");
  SpecModel *model = spec->model = alloc_zeroed(1, sizeof *model);
  spec->model_answers = true;
  if (!read_model_source(reader, sections, &model->source) ||
      !model_parse(&model->source, &model->tree, &spec->warnings, reader->error))
    return false;
  model->code = flat_build(&model->tree, machine->bits, machine->is_signed);
  model->shapes = shapes_find(&model->code);
  collect_model_literals(spec);
  if (!sections->description) {
    free(spec->description);
    spec->description = first_comment(model->source.text);
  }
  return true;
}

// NULL unless every input has the same length.
static const InputShape *only_length(const InputShapes *shapes) {
  const InputShape *found = NULL;
  for (const InputShape *shape = shapes->items; shape < shapes->items + shapes->count; shape++) {
    if (!shape->is_rejected && found && found->length != shape->length)
      return NULL;
    found = shape->is_rejected ? found : shape;
  }
  return shapes->is_complete ? found : NULL;
}

// Sphinx finds its inputs by name, so each needs one of its own.
static void add_input(Spec *spec, const ShapeSlot *slot) {
  const char *name = model_read_name(spec->model, slot->read);
  const FlatRead *read = &spec->model->code.reads.items[slot->read];
  const bool is_numbered = !name || spec->model->tree.variables.items[read->variable].is_array;
  Text unique = {0};
  for (uint32_t number = 0;
       number == 0 || spec_find_input(spec, (Span){unique.bytes, unique.length}) != NO_INPUT;
       number++) {
    unique.length = 0;
    text_add(&unique, "%.40s", name ? name : "x");
    if (number || is_numbered)
      text_add(&unique, "%u", number);
  }
  spec->inputs[spec->input_count++] = (Input){
      unique.bytes, slot->min, slot->max, slot->min >= 0, .count_input = NO_INPUT, .at = AT_STREAM};
}

bool name_model_inputs(const SpecReader *reader, const SpecSections *sections, Spec *spec) {
  const Machine *machine = spec->contract.machine;
  const InputShapes *shapes = &spec->model->shapes;
  const InputShape *shape = only_length(shapes);
  const bool has_stream = machine_has_kind(machine, OP_READ);
  const uint32_t most =
      has_stream ? FEW_VALUES : machine->register_count - machine->first_input_register;
  if (!has_stream &&
      (!shape || shape->length > most || (sections->inputs && shape->length != spec->input_count)))
    return error_at(reader->error, &spec->model->source,
                    spec->model->tree.functions.items[spec->model->tree.main].offset,
                    "%s has no input stream, so its model must always read the same number of "
                    "values: at most %u, and as many as any \"inputs\" lists",
                    machine->name, most);
  if (sections->inputs || !machine->inputs_in_registers || !shape || shape->length > most)
    return true;
  spec->inputs = alloc_resize(spec->inputs, shape->length, sizeof *spec->inputs);
  for (uint32_t i = 0; i < shape->length; i++)
    add_input(spec, &shapes->slots.items[shape->first + i]);
  return true;
}

bool count_model_outputs(const SpecReader *reader, const Spec *spec, size_t *in_registers) {
  const Machine *machine = spec->contract.machine;
  const SpecModel *model = spec->model;
  const bool has_stream = machine_has_kind(machine, OP_WRITE);
  const size_t most = has_stream ? FEW_VALUES : machine->writable_registers;
  const bool fits = model->fewest_outputs == model->most_outputs && model->most_outputs <= most;
  *in_registers = fits ? model->most_outputs : 0;
  return fits || has_stream ||
         error_at(reader->error, &model->source,
                  model->tree.functions.items[model->tree.main].offset,
                  "%s has no output stream, so its model must always write the same number of "
                  "values: at most %zu",
                  machine->name, most);
}

void spec_model_free(SpecModel *model) {
  if (!model)
    return;
  source_free(&model->source);
  model_free(&model->tree);
  flat_free(&model->code);
  shapes_free(&model->shapes);
  free(model);
}
