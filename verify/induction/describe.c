// Puts a certificate into words, and into queries for another solver.
#include "verify/induction/induction_parts.h"

#include "base/alloc.h"
#include "base/utf8.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

static void add_name(const Pairing *pairing, uint32_t number, Text *text) {
  const StatePlace *place = &pairing->places[number];
  const char *owner = place->side == SIDE_SPEC && !pairing->model ? "the reference's " : "";
  switch ((PlaceKind)place->kind) {
  case PLACE_LENGTH: text_add_safe(text, pairing->spec->inputs[place->index].name); break;
  case PLACE_SCALAR: text_add_safe(text, model_cell_name(pairing, place->index)); break;
  case PLACE_REGISTER:
    text_add(text, "%s%s", place->side == SIDE_SPEC && pairing->model ? "the expected " : owner,
             pairing->spec->contract.machine->register_names[place->index]);
    break;
  case PLACE_PREVIOUS: text_add(text, "the latest input"); break;
  default: text_add(text, "an output still due"); break;
  }
}

static void add_sum(const Pairing *pairing, const Cut *cut, const CutValue *value, Text *text) {
  const size_t start = text->length;
  for (uint32_t pass = 0; pass < 2; pass++) {
    for (uint32_t i = 0; i < value->count; i++) {
      const CutAddend addend = cut->addends.items[value->first + i];
      if ((addend.factor < 0) != pass)
        continue;
      text_add(text, "%s", text->length > start ? (pass ? " - " : " + ") : pass ? "-" : "");
      if (abs(addend.factor) != 1)
        text_add(text, "%d * ", abs(addend.factor));
      add_name(pairing, cut->variables.items[addend.variable].place, text);
    }
  }
  const int64_t constant = width_signed((uint64_t)value->constant, value->width);
  if (!value->count)
    text_add(text, "%" PRId64, constant);
  else if (constant)
    text_add(text, " %c %" PRId64, constant < 0 ? '-' : '+', imaxabs(constant));
}

static uint32_t line_of(const Pairing *pairing, const Cut *cut) {
  const SideControl *control = &cut->control.sides[SIDE_PROGRAM];
  return control->ended ? 0 : pairing->code[SIDE_PROGRAM]->line[control->at];
}

// A counter is a constant in each cut. The hull of all cuts at one line brings back its equations.
static bool merge_cuts(Induction *induction, const Cut *point, Cut *merged) {
  const Pairing *pairing = &induction->pairing;
  HullColumns *columns = &induction->scratch.columns;
  LinearForm *forms = induction->scratch.forms;
  AffineHull hull FREED_BY(hull_free) = {0};
  columns->count = point->value_count;
  for (uint32_t i = 0; i < columns->count; i++) {
    const StatePlace *place = &pairing->places[i];
    const bool has_name = place_is_scalar(place) && place->kind != PLACE_CALL &&
                          place->kind != PLACE_FLAG &&
                          (place->kind != PLACE_SCALAR || model_cell_name(pairing, place->index));
    columns->widths[i] = has_name ? point->values[i].width : 0;
    columns->ranks[i] = place_rank(place, columns->widths[i]);
  }
  for (size_t k = 0; k < induction->proof->count; k++) {
    const Cut *cut = &induction->proof->items[k];
    int64_t first[MOST_PLACES];
    if (line_of(pairing, cut) != line_of(pairing, point))
      continue;
    for (uint32_t i = 0; i < columns->count; i++) {
      const CutValue value = i < cut->value_count ? cut->values[i]
                                                  : (CutValue){.constant = pairing->places[i].start,
                                                               .width = pairing->places[i].width};
      columns->widths[i] = value.width ? columns->widths[i] : 0;
      forms[i] = form_constant(
          first[i] = columns->widths[i] ? width_signed((uint64_t)value.constant, value.width) : 0);
      for (uint32_t m = 0; m < value.count; m++) {
        const CutAddend addend = cut->addends.items[value.first + m];
        const LinearForm variable = form_atom(addend.variable);
        columns->widths[i] = form_add(&forms[i], &variable, addend.factor) ? columns->widths[i] : 0;
      }
    }
    hull_widen(&hull, columns->count, first);
    hull_add(&hull, columns, forms);
  }
  return hull_solve(&hull, columns, SHORT_SUM, merged);
}

static void add_relation(LineRelations *relations, uint32_t line, Text *text) {
  LIST_PUSH(relations, ((LineRelation){line, alloc_string(text_string(text))}));
  text_free(text);
}

// Says of the fullest cut how many of the program's cells repeat values of the spec.
static void describe_cells(const Pairing *pairing, const Cut *cut, uint32_t line,
                           LineRelations *relations) {
  uint32_t cells = 0;
  uint32_t ordered = 0;
  bool offset = false;
  for (uint32_t i = 0; i < cut->value_count; i++) {
    const CutValue *value = &cut->values[i];
    const StatePlace *place = &pairing->places[i];
    if (place->side != SIDE_PROGRAM ||
        (place->kind != PLACE_MEMORY && place->kind != PLACE_STACK) || value->count != 1 ||
        cut->addends.items[value->first].factor != 1 ||
        pairing->places[cut->variables.items[cut->addends.items[value->first].variable].place]
                .side != SIDE_SPEC)
      continue;
    cells++;
    offset |= width_signed((uint64_t)value->constant, value->width) != 0;
  }
  for (size_t i = 0; i < cut->relations.count; i++) {
    const CutRelation *relation = &cut->relations.items[i];
    ordered += !relation->differs && relation->first != NO_PLACE && relation->second != NO_PLACE &&
               !place_is_scalar(&pairing->places[relation->first]) &&
               !place_is_scalar(&pairing->places[relation->second]);
  }
  if (cells < 2)
    return;
  Text text = {0};
  text_add(&text, "up to %u values in memory or on the stack equal values of the %s%s%s", cells,
           pairing->model ? "model" : "reference", offset ? " plus a constant" : "",
           2 * ordered >= cells ? ", and are in order" : "");
  add_relation(relations, line, &text);
}

static void describe_point(Induction *induction, const Cut *point, LineRelations *relations) {
  const Pairing *pairing = &induction->pairing;
  const uint32_t line = line_of(pairing, point);
  Cut merged FREED_BY(cut_free) = {0};
  const bool solved = merge_cuts(induction, point, &merged);
  for (uint32_t number = 0; solved && number < MAX_REGISTERS; number++) {
    for (uint32_t i = 0; i < merged.value_count; i++) {
      const StatePlace *place = &pairing->places[i];
      const CutValue *value = &merged.values[i];
      if (place->side != SIDE_PROGRAM || place->kind != PLACE_REGISTER || place->index != number ||
          !value->width || cut_place_is_variable(&merged, i))
        continue;
      Text text = {0};
      add_name(pairing, i, &text);
      text_add(&text, " = ");
      add_sum(pairing, &merged, value, &text);
      add_relation(relations, line, &text);
    }
  }
  describe_cells(pairing, point, line, relations);
}

// A cut in the middle of a loop has no meaning that a reader could check.
void induction_list_relations(Induction *induction, LineRelations *relations) {
  const Certificate *certificate = induction->proof;
  const Program *program = induction->pairing.code[SIDE_PROGRAM];
  for (uint32_t at = 0; at < program->code.count && !certificate->strategy.cuts_in_loops; at++) {
    const Cut *last = NULL;
    size_t count = 0;
    for (size_t i = 0; i < certificate->count; i++) {
      if (line_of(&induction->pairing, &certificate->items[i]) == program->line[at]) {
        last = &certificate->items[i];
        count++;
      }
    }
    // A line with a single cut is passed once, and is no loop.
    if (count > 1 && program->line[at] && last->control.sides[SIDE_PROGRAM].at == at)
      describe_point(induction, last, relations);
  }
}

static void write_step(const ClaimRecord *record, Text *text) {
  TermList cone = terms_cone(&record->terms, &record->doubt, 1);
  smt_write_query(&record->terms, &cone, text);
  free(cone.items);
}

uint32_t induction_write_queries(Induction *induction, Check *check, size_t most_bytes,
                                 Text *text) {
  const Certificate *certificate = induction->proof;
  SymbolicPath *path = &induction->explorer.run.path;
  LIST_OF(uint64_t) written = {0};
  path->solver = check->solver;
  path->budget = &check->budget;
  text_add(
      text,
      "; A proof by induction, in a base case and %zu steps. Each query asks for a state that\n"
      "; meets the relations of its cut, and inputs, on which c8opt has taken a wrong branch or\n"
      "; claimed something false: equal outputs, no fault, or the relations of the next cut. So\n"
      "; unsat means that the step holds. A step whose query equals an earlier one is left out.\n",
      certificate->count);
  uint32_t source = NO_CUT;
  for (StepResult result = STEP_DONE; source != certificate->count && text->length < most_bytes;
       source++) {
    ClaimRecord record = {0};
    Text query FREED_BY(text_free) = {0};
    terms_init(&record.terms);
    path->record = &record;
    result = check_step(&induction->explorer, certificate, source);
    path_undo(path, induction->explorer.empty);
    path->record = NULL;
    if (result == STEP_DONE)
      write_step(&record, &query);
    terms_free(&record.terms);
    if (result != STEP_DONE)
      break;
    const uint64_t hash = XXH3_64bits(query.bytes, query.length);
    bool is_new = true;
    for (size_t i = 0; i < written.count; i++)
      is_new &= written.items[i] != hash;
    if (is_new && source == NO_CUT)
      text_add(text, "\n; Does the base case fail?\n");
    else if (is_new)
      text_add(text, "(reset)\n\n; Does the step from cut %u fail, after %u inputs?\n", source + 1,
               certificate->items[source].control.inputs);
    if (is_new) {
      text_add(text, "; c8opt's answer: unsat\n%s", query.bytes);
      LIST_PUSH(&written, hash);
    }
  }
  free(written.items);
  const uint32_t missing = (uint32_t)certificate->count - source;
  if (missing)
    text_add(text, "\n; No query for the last %u steps, because %s.\n", missing,
             deadline_passed(check->budget.deadline) ? "the time ran out"
                                                     : "they would be too large");
  return missing;
}
