// Makes a grid of JSON Lines, or of one JSON list of examples.
#include "base/alloc.h"
#include "problem/spec/spec.h"
#include "problem/spec/table_grid.h"

#include <jansson.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MAX_KEYS = 2 * MAX_INPUTS };

// A copy of the same length that Jansson takes, without trailing commas or Python's spellings.
// Free its `text`.
static Source strict_json(const Source *source) {
  char *text = alloc_string(source->text);
  const bool is_python = !strchr(text, '"');
  for (char *at = text; *at; at++) {
    const char *next = *at == ',' ? at + 1 + strspn(at + 1, " \t\n") : "";
    if (*next == ']' || *next == '}')
      *at = ' ';
    else if (is_python && *at == '\'')
      *at = '"';
    else if (is_python && (!strncmp(at, "True", 4) || !strncmp(at, "False", 5)))
      *at = *at == 'T' ? 't' : 'f';
  }
  return (Source){.text = text, .length = source->length};
}

// Takes the next object off JSON Lines, or off one list of objects. NULL at the end or an error.
static json_t *next_object(const Source *source, const char **at, json_error_t *failure) {
  *failure = (json_error_t){0};
  for (*at = grid_skip_comments(*at); **at && strchr("[],", **at);)
    *at = grid_skip_comments(*at + 1);
  const size_t rest = (size_t)(source->text + source->length - *at);
  return rest ? json_loadb(*at, rest, JSON_DISABLE_EOF_CHECK | JSON_REJECT_DUPLICATES, failure)
              : NULL;
}

static void add_json_cell(Grid *grid, const json_t *value, size_t offset) {
  char *dumped = value ? json_dumps(value, JSON_ENCODE_ANY | JSON_REAL_PRECISION(15)) : NULL;
  grid_add_cell(grid, dumped ? dumped : "", dumped ? strlen(dumped) : 0, offset);
  if (!value)
    grid->cells.items[grid->cells.count - 1].kind = CELL_ABSENT;
  free(dumped);
}

// Run twice: first to gather every key into `keys`, and then to fill a line for each object.
static bool read_objects(Grid *grid, const Source *source, json_t *keys, bool fill, Error *error) {
  const char *at = source->text;
  json_error_t failure;
  for (json_t *example = NULL; (example = next_object(source, &at, &failure));) {
    const size_t offset = (size_t)(at - source->text);
    const size_t first = grid->cells.count;
    if (!fill)
      json_object_update_missing(keys, example);
    for (void *key = json_object_iter(keys); fill && key; key = json_object_iter_next(keys, key))
      add_json_cell(grid, json_object_get(example, json_object_iter_key(key)), offset);
    if (fill)
      grid_end_line(grid, first);
    json_decref(example);
    if (json_object_size(keys) > MAX_KEYS)
      return error_at(error, grid->source, offset, "examples may have at most %d keys", MAX_KEYS);
    if (grid_is_too_large(grid, offset, error))
      return false;
    at += failure.position;
  }
  const size_t stop = (size_t)(at - source->text) + (size_t)failure.position;
  return !*at || error_at(error, grid->source, stop - (failure.position > 0),
                          "this is not JSON: %s", failure.text);
}

bool grid_read_json(Grid *grid, Error *error) {
  grid->split = SPLIT_JSON;
  json_t *keys = json_object();
  const Source strict = strict_json(grid->source);
  bool done = read_objects(grid, &strict, keys, false, error);
  const size_t offset = (size_t)(grid_skip_comments(grid->source->text) - grid->source->text);
  for (void *key = json_object_iter(keys); key; key = json_object_iter_next(keys, key))
    grid_add_cell(grid, json_object_iter_key(key), strlen(json_object_iter_key(key)), offset);
  grid_end_line(grid, 0);
  if (done && !json_object_size(keys))
    done = error_at(error, grid->source, offset, "an example needs \"input\" and \"expected\"");
  done = done && read_objects(grid, &strict, keys, true, error);
  json_decref(keys);
  free(strict.text);
  return done;
}

// A brace that opens an object, not a list of numbers.
bool grid_starts_json(const char *text) {
  const char *at = grid_skip_comments(text);
  at = *at == '[' ? grid_skip_comments(at + 1) : at;
  return *at == '{' && !cell_starts_with_number(at, strcspn(at, ":\n")) &&
         strncmp(at, "{} ", 3) != 0;
}

// A spec is one object. One example alone is known by its keys, which no spec has.
bool grid_is_json_lines(const Source *source) {
  const Source strict = strict_json(source);
  const char *at = strict.text;
  json_error_t failure;
  json_t *first = next_object(&strict, &at, &failure);
  const char *after = first ? grid_skip_comments(at + failure.position) : "";
  bool has_output = false;
  bool has_spec_key = false;
  for (void *key = json_object_iter(first); key; key = json_object_iter_next(first, key)) {
    const char *name = json_object_iter_key(key);
    has_output |= cell_names_output(name) && strcasecmp(name, "outputs") != 0;
    has_spec_key |= !strcasecmp(name, "inputs") || !strcasecmp(name, "tests");
  }
  const bool has_more = *grid_skip_comments(after + (*after == ',')) == '{';
  const bool has_input = json_object_size(first) > 1;
  json_decref(first);
  free(strict.text);
  return has_more || (has_output && has_input && !has_spec_key);
}
