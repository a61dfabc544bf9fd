// Reads a spec from top to bottom, and tries it on a few inputs so that its faults show at once.
#include "base/alloc.h"
#include "problem/cases/draw.h"
#include "problem/spec/machines.h"
#include "problem/spec/reading.h"
#include "problem/spec/table.h"

#include <stdlib.h>
#include <string.h>

enum { TRIAL_CASES = 64, MAX_LITERALS = 1024 };

static bool read_sections(const SpecReader *reader, const JsonNode *root, SpecSections *sections) {
  const JsonNode *schema = NULL; // for editors
  *sections = (SpecSections){.root = root};
  const JsonField fields[] = {
      {"name", &sections->name},
      {"description", &sections->description},
      {"isa", &sections->isa},
      {"rules", &sections->rules},
      {"inputs", &sections->inputs},
      {"assume", &sections->assume},
      {"outputs", &sections->outputs},
      {"fragment", &sections->fragment},
      {"preserve", &sections->preserve},
      {"reference", &sections->reference},
      {"tests", &sections->tests},
      {"tiers", &sections->tiers},
      {"search", &sections->search},
      {"model", &sections->model},
      {"$schema", &schema},
  };
  return read_fields(reader, root, "the spec", fields, COUNT_OF(fields));
}

static bool read_titles(const SpecReader *reader, const SpecSections *sections, Spec *spec) {
  if ((sections->name && !read_string(reader, sections->name, "name")) ||
      (sections->description && !read_string(reader, sections->description, "description")))
    return false;
  spec->description =
      sections->description ? node_copy(reader, sections->description) : alloc_string("");
  const char *slash = strrchr(reader->source->name, '/');
  const bool named = sections->name && node_span(reader, sections->name).length;
  spec->name = named ? node_copy(reader, sections->name)
                     : alloc_string(slash ? slash + 1 : reader->source->name);
  char *extension = named ? NULL : strrchr(spec->name, '.');
  if (extension && extension != spec->name)
    *extension = '\0';
  return true;
}

// The machine that the file itself names.
static const Machine *read_machine(const SpecReader *reader, const SpecSections *sections) {
  if ((sections->isa && !read_string(reader, sections->isa, "isa")) ||
      (sections->rules && !read_string(reader, sections->rules, "rules")))
    return NULL;
  char *isa = sections->isa ? node_copy(reader, sections->isa) : NULL;
  char *rules = sections->rules ? node_copy(reader, sections->rules) : NULL;
  const Machine *machine = machine_choose(isa, rules, reader->error);
  if (!machine)
    READ_FAIL(reader, isa && !machine_find(isa, NULL) ? sections->isa : sections->rules, "%s",
              reader->error->message);
  free(isa);
  free(rules);
  return machine;
}

static const Machine *override_machine(const Machine *own, const SpecOverrides *overrides,
                                       Error *error) {
  const Machine *named = machine_choose(overrides->isa ? overrides->isa : own->name, NULL, error);
  if (!named)
    return NULL;
  if (overrides->rules)
    return machine_choose(named->name, overrides->rules, error);
  return strcmp(named->name, own->name) == 0 ? own : named;
}

static bool read_tiers(const SpecReader *reader, const JsonNode *node, Spec *spec) {
  const JsonNode *gold = NULL, *silver = NULL;
  const JsonField fields[] = {{"gold", &gold}, {"silver", &silver}};
  if (!read_fields(reader, node, "tiers", fields, COUNT_OF(fields)) ||
      (gold && !read_count(reader, gold, "gold", 1, UINT16_MAX, &spec->gold)) ||
      (silver && !read_count(reader, silver, "silver", 1, UINT16_MAX, &spec->silver)))
    return false;
  return !silver || spec->gold <= spec->silver ||
         READ_FAIL(reader, gold, "gold must not allow more instructions than silver");
}

void spec_add_literal(Spec *spec, int64_t value) {
  if (spec->literals.count < MAX_LITERALS)
    words_add_new(&spec->literals, word_cut(value, spec->contract.machine->bits));
}

static void add_formula_literals(Spec *spec, const Formula *formula) {
  for (size_t i = 0; i < formula->count; i++) {
    const bool is_index = i + 1 < formula->count && formula->items[i + 1].kind == EXPR_ELEMENT;
    if (formula->items[i].kind == EXPR_NUMBER && !is_index)
      spec_add_literal(spec, formula->items[i].value);
  }
}

static void collect_literals(Spec *spec) {
  for (uint32_t i = 0; i < spec->output_count; i++)
    add_formula_literals(spec, &spec->outputs[i].value);
  for (uint32_t i = 0; spec->reference && i < spec->reference->code.count; i++) {
    const Insn *insn = &spec->reference->code.at[i];
    if (insn->a.kind == OPERAND_IMMEDIATE)
      spec_add_literal(spec, insn->a.value);
    if (insn->b.kind == OPERAND_IMMEDIATE)
      spec_add_literal(spec, insn->b.value);
  }
  add_formula_literals(spec, &spec->assume);
}

static bool check_whole(const SpecReader *reader, const SpecSections *sections, Deadline deadline,
                        Spec *spec) {
  if (!spec_has_oracle(spec))
    return spec->tests.count ? check_tests(reader, deadline, spec)
                             : READ_FAIL(reader, sections->root,
                                         "the spec does not say what to compute: give it "
                                         "\"outputs\", a \"model\", a \"reference\" or \"tests\"");
  if (!sections->inputs && !spec->model && spec->tests.count && spec->tests.items[0].input.count)
    return READ_FAIL(reader, sections->root,
                     "a spec with formulas or a reference needs \"inputs\" to state its domain");
  if (!check_tests(reader, deadline, spec))
    return false;
  if (spec->assume.count && !seek_witnesses(spec))
    return READ_FAIL(reader, sections->assume,
                     "found no input that meets assume; if there is one, add it as a test");
  if (deadline_passed(deadline))
    return true;
  Cases trial FREED_BY(cases_free) = {0};
  Spec untested = *spec; // its tests have just been through
  untested.tests = (Cases){0};
  return spec_test_vectors(&untested, 0, TRIAL_CASES, &trial, reader->error);
}

static bool read_spec(const SpecReader *reader, const JsonNode *root,
                      const SpecOverrides *overrides, bool is_model, Spec *spec) {
  SpecSections sections;
  if (!read_sections(reader, root, &sections) || !read_titles(reader, &sections, spec))
    return false;
  if (spec->is_table)
    sections.tests = root;
  if (is_model)
    sections.model = root;
  const Machine *own = read_machine(reader, &sections);
  spec->contract.machine = own ? override_machine(own, overrides, reader->error) : NULL;
  const JsonNode *places[MAX_INPUTS] = {0};
  if (!spec->contract.machine || (sections.model && !read_model(reader, &sections, spec)) ||
      !read_inputs(reader, sections.inputs, spec, places) ||
      (sections.assume && !read_formula(reader, sections.assume, spec, &spec->assume)) ||
      !read_tests(reader, sections.tests, spec) ||
      (spec->model && (!seek_model_witnesses(spec, overrides->deadline, reader->error) ||
                       !name_model_inputs(reader, &sections, spec))) ||
      !read_places(reader, &sections, places, spec))
    return false;
  // Formulas and models carry over to the machine of --isa, where the reference may mean nothing.
  const bool moved = strcmp(own->name, spec->contract.machine->name) != 0;
  if (sections.reference && !read_reference(reader, sections.reference, spec) &&
      !(moved && spec_states_answers(spec)))
    return false;
  if ((sections.tiers && !read_tiers(reader, sections.tiers, spec)) ||
      !read_search(reader, sections.search, overrides, spec))
    return false;
  collect_literals(spec);
  return check_whole(reader, &sections, overrides->deadline, spec);
}

// The spec takes over the source.
static Spec *spec_from(Source source, const SpecOverrides *overrides, Error *error) {
  static const SpecOverrides none;
  Spec *spec = alloc_zeroed(1, sizeof *spec);
  spec->source = source;
  const bool is_model = source_is_model(&source);
  spec->is_table = !is_model && table_is_table(&source);
  JsonNode root = {.kind = NODE_OBJECT}; // a model or a table is a spec with no other keys
  const bool done = (is_model || spec->is_table || node_parse(&spec->source, &root, error)) &&
                    read_spec(&(SpecReader){&spec->source, error}, &root,
                              overrides ? overrides : &none, is_model, spec);
  node_free(&root);
  if (done)
    return spec;
  spec_free(spec);
  return NULL;
}

Spec *spec_parse(const Source *source, const SpecOverrides *overrides, Error *error) {
  Source copy = {alloc_string(source->name), alloc_zeroed(source->length + 1, 1), source->length,
                 source->encoding};
  memcpy(copy.text, source->text, source->length);
  return spec_from(copy, overrides, error);
}

Spec *spec_load(const char *path, const SpecOverrides *overrides, Error *error) {
  Source source;
  return source_read(path, &source, error) ? spec_from(source, overrides, error) : NULL;
}

void spec_free(Spec *spec) {
  if (!spec)
    return;
  for (uint32_t i = 0; i < spec->input_count; i++)
    free(spec->inputs[i].name);
  for (uint32_t i = 0; i < spec->output_count; i++)
    free(spec->outputs[i].value.items);
  for (size_t i = 0; i < spec->witnesses.count; i++)
    free(spec->witnesses.items[i].items);
  source_free(&spec->source);
  spec_model_free(spec->model);
  program_free(spec->reference);
  cases_free(&spec->tests);
  text_free(&spec->warnings);
  text_free(&spec->layout);
  source_free(&spec->table);
  free(spec->test_offsets);
  free(spec->name);
  free(spec->description);
  free((void *)spec->linkage.input_names);
  free(spec->inputs);
  free(spec->outputs);
  free(spec->assume.items);
  free(spec->literals.items);
  free(spec->search.constants.items);
  free(spec->test_order);
  free(spec->witnesses.items);
  free(spec);
}
