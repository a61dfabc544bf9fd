// The steps of reading a spec, each in a file of its own. spec.c calls them in this order.
#ifndef PROBLEM_SPEC_READING_H
#define PROBLEM_SPEC_READING_H

#include "problem/spec/fields.h"
#include "problem/spec/spec.h"

// The top-level values; NULL where absent.
typedef struct {
  const JsonNode *root, *name, *description, *isa, *rules, *inputs, *assume, *outputs, *preserve,
      *fragment, *model, *reference, *tests, *tiers, *search;
} SpecSections;

void spec_add_literal(Spec *spec, int64_t value);
// read_model.c. `sections->model` is the root where the whole file is a model.
bool source_is_model(const Source *source);
bool read_model(const SpecReader *reader, const SpecSections *sections, Spec *spec);
bool name_model_inputs(const SpecReader *reader, const SpecSections *sections, Spec *spec);
// 0 if they go to the stream.
bool count_model_outputs(const SpecReader *reader, const Spec *spec, size_t *in_registers);
void spec_model_free(SpecModel *model);
// read_inputs.c: names and domains. `places` gets each input's "at", or NULL.
bool read_inputs(const SpecReader *reader, const JsonNode *node, Spec *spec,
                 const JsonNode **places);
// The input of that name, or of the only one that differs in letter case alone; else NO_INPUT.
int32_t spec_find_input(const Spec *spec, Span name);
// read_formula.c
bool read_formula(const SpecReader *reader, const JsonNode *node, Spec *spec, Formula *formula);
// read_tests.c: only each test's input and expected values.
bool read_tests(const SpecReader *reader, const JsonNode *node, Spec *spec);
// read_places.c: the outputs, and where every value lives.
bool machine_has_kind(const Machine *machine, OpKind kind);
bool read_places(const SpecReader *reader, const SpecSections *sections,
                 const JsonNode *const *input_places, Spec *spec);
// read_reference.c: the path of a regular file that a string names, relative to the spec.
bool find_named_file(const SpecReader *reader, const JsonNode *node, const char *what, Text *path);
bool read_reference(const SpecReader *reader, const JsonNode *node, Spec *spec);
// read_search.c
bool read_search(const SpecReader *reader, const JsonNode *node, const SpecOverrides *overrides,
                 Spec *spec);
// read_tests.c: lays the tests out, and holds them against the rest of the spec and each other.
// Past the deadline the formulas and the reference are no longer asked.
bool check_tests(const SpecReader *reader, Deadline deadline, Spec *spec);

#endif
