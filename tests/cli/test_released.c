// A script written against a release must keep working. tests/data/released/commands.jsonl holds
// commands as they were run on release 0.1.0, each with its exit code and the shape of its JSON.
// Between them they use every released command, flag, spec key, pruning rule and checkpoint format.
// A release adds lines to that file, and changes none.
//
// In a shape, "<number>", "<string>", "<boolean>" and "<list>" stand for any value of that type,
// "<any>" for any value, and ["<first>", SHAPE] for a list that begins with such a value. Anything
// else must be there as written. An object may have more keys than its shape.
#include "tests/support/command.h"

#include <stdbool.h>

enum { RECORDED_COMMANDS = 40 };

static bool is_marker(const json_t *shape, const char *marker) {
  return json_is_string(shape) && strcmp(json_string_value(shape), marker) == 0;
}

// Returns NULL, or the innermost key whose value is missing or does not fit.
static const char *find_misfit(json_t *shape, json_t *value, const char *key) {
  if (!value)
    return key;
  if (json_is_object(shape)) {
    const char *inner;
    json_t *part;
    json_object_foreach(shape, inner, part) {
      const char *misfit = find_misfit(part, json_object_get(value, inner), inner);
      if (misfit)
        return misfit;
    }
    return NULL;
  }
  if (is_marker(json_array_get(shape, 0), "<first>"))
    return find_misfit(json_array_get(shape, 1), json_array_get(value, 0), key);
  const bool fits =
      is_marker(shape, "<any>") || (is_marker(shape, "<number>") && json_is_number(value)) ||
      (is_marker(shape, "<string>") && json_is_string(value)) ||
      (is_marker(shape, "<boolean>") && json_is_boolean(value)) ||
      (is_marker(shape, "<list>") && json_is_array(value)) || json_equal(shape, value);
  return fits ? NULL : key;
}

static json_t *read_record(int32_t index) {
  const char *line = file_text("tests/data/released/commands.jsonl");
  for (int32_t i = 0; i < index; i++)
    line += strcspn(line, "\n") + 1;
  ck_assert_msg((line[strcspn(line, "\n") + 1] == '\0') == (index == RECORDED_COMMANDS - 1),
                "RECORDED_COMMANDS must count the file's lines");
  json_t *record = json_loads(line, JSON_DISABLE_EOF_CHECK, NULL);
  ck_assert_ptr_nonnull(record);
  return record;
}

START_TEST(a_released_command_still_works) {
  json_t *record = read_record(_i);
  const char *command = json_string_value(json_object_get(record, "command"));
  const Outcome outcome =
      shell("SCRATCH=%s && mkdir $SCRATCH && %s", temp_path("scratch"), command);
  const json_int_t status = json_integer_value(json_object_get(record, "exit"));
  ck_assert_msg(outcome.status == status, "%s\ngave exit code %d, not %lld:\n%.1000s", command,
                outcome.status, status, outcome.err);
  json_t *shape = json_object_get(record, "json");
  const char *misfit = shape ? find_misfit(shape, outcome_json(outcome), "") : NULL;
  ck_assert_msg(!misfit, "%s\nchanged its field %s:\n%.2000s", command, misfit, outcome.out);
  json_decref(record);
}
END_TEST

START_TEST(a_lost_or_changed_field_is_noticed) {
  json_t *shape = json_loads("{\"a\": {\"b\": \"<number>\"}, \"c\": 1}", 0, NULL);
  json_t *values = json_loads("[{\"a\": {\"b\": 2}, \"c\": 1, \"d\": 0}, {\"a\": {\"b\": \"2\"}},"
                              " {\"a\": {\"b\": 2}}, {\"a\": {\"b\": 2}, \"c\": 2}]",
                              0, NULL);
  ck_assert_ptr_null(find_misfit(shape, json_array_get(values, 0), ""));
  ck_assert_pstr_eq(find_misfit(shape, json_array_get(values, 1), ""), "b");
  ck_assert_pstr_eq(find_misfit(shape, json_array_get(values, 2), ""), "c");
  ck_assert_pstr_eq(find_misfit(shape, json_array_get(values, 3), ""), "c");
  json_decref(shape);
  json_decref(values);
}
END_TEST

SUITE(released) {
  tcase_add_loop_test(tests, a_released_command_still_works, 0, RECORDED_COMMANDS);
  tcase_add_test(tests, a_lost_or_changed_field_is_noticed);
}
