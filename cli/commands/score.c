// The command score: verifies a folder of solutions against a folder of specs.
#include "base/alloc.h"
#include "base/file.h"
#include "cli/load.h"
#include "cli/report/verdict.h"
#include "problem/cases/domain.h"

#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

// Every solution gets a quick look first, so that a hard proof cannot use up the others' time.
// Unless --time asks for more, the second look is short too.
enum { FIRST_EFFORT = 400, SECOND_EFFORT = 5000 };

typedef struct {
  char **items;
  size_t count, capacity;
} Names;

typedef struct {
  Text name, path;
  Spec *spec;
  Program *program; // NULL if it is unsolved or bad
  bool bad;
  Verdict verdict;
} Row;

typedef struct {
  Row *items;
  size_t count, capacity;
} Rows;

static bool list_folder(const char *folder, const char *extension, Names *names) {
  struct dirent **entries = NULL;
  const int32_t count = scandir(folder, &entries, NULL, versionsort);
  if (count < 0) {
    Error error;
    error_in(&error, folder, "cannot read this folder: %s", strerror(errno));
    cli_fail(&error);
  }
  for (int32_t i = 0; i < count; i++) {
    const char *name = entries[i]->d_name;
    const char *dot = strrchr(name, '.');
    if (name[0] != '.' && dot && strcasecmp(dot, extension) == 0)
      LIST_PUSH(names, alloc_string(name));
    free(entries[i]);
  }
  free(entries);
  return count >= 0;
}

static void names_free(Names *names) {
  for (size_t i = 0; i < names->count; i++)
    free(names->items[i]);
  free(names->items);
}

static const char *after_number(const char *name) {
  const size_t digits = strspn(name, "0123456789");
  return digits && name[digits] && strchr("_- ", name[digits]) ? name + digits + 1 : name;
}

static bool same_stem(const char *file, const char *stem) {
  const size_t length = (size_t)(strrchr(file, '.') - file);
  return length == strlen(stem) && strncasecmp(file, stem, length) == 0;
}

static void find_solution(const char *folder, const Names *solutions, Row *row) {
  const char *found = NULL;
  for (size_t i = 0; i < solutions->count && !row->bad; i++) {
    const char *file = solutions->items[i];
    if (!same_stem(file, row->name.bytes) && !same_stem(after_number(file), row->name.bytes))
      continue;
    if (found) {
      Error error;
      error_in(&error, folder, "both %s and %s solve %s: keep one", found, file, row->name.bytes);
      cli_fail(&error);
      row->bad = true;
    }
    found = file;
  }
  if (found && !row->bad)
    text_add(&row->path, "%s%s%s", folder, folder[strlen(folder) - 1] == '/' ? "" : "/", found);
}

static bool is_blank(const char *path) {
  Source source;
  Error error;
  if (!source_read(path, &source, &error))
    return false;
  const bool blank = source.text[strspn(source.text, " \t\n")] == '\0';
  source_free(&source);
  return blank;
}

static Row load_row(const Options *options, const char *folder, const char *file,
                    const Names *solutions) {
  Row row = {0};
  Text path = {0};
  text_add(&path, "%s/%s", folder, file);
  text_add_bytes(&row.name, file, (size_t)(strrchr(file, '.') - file));
  row.spec = cli_load_spec(options, path.bytes);
  row.bad = !row.spec;
  text_free(&path);
  find_solution(options->operands[1], solutions, &row);
  if (!row.path.length || is_blank(row.path.bytes))
    return row;
  row.program =
      cli_load_program(options, row.spec->contract.machine, &row.spec->linkage, row.path.bytes);
  row.bad = !row.program;
  if (row.program && row.program->length == 0) {
    program_free(row.program);
    row.program = NULL;
  }
  return row;
}

static bool is_open(const Row *row) {
  const Verdict *verdict = &row->verdict;
  return row->program && (verdict->status == VERDICT_UNKNOWN ||
                          (verdict->status == VERDICT_CORRECT && verdict->level != LEVEL_PROVED));
}

static void verify_row(const Options *options, Row *row, const VerifyOptions *how) {
  Verdict verdict;
  Verifier *verifier = verifier_new(row->spec, options->seed);
  verifier_check(verifier, row->program, how, &verdict);
  verifier_free(verifier);
  const bool earlier_stands =
      row->verdict.method[0] &&
      (verdict.status == VERDICT_UNKNOWN ||
       (verdict.status == VERDICT_CORRECT && verdict.level < row->verdict.level));
  verdict_free(earlier_stands ? &verdict : &row->verdict);
  if (!earlier_stands)
    row->verdict = verdict;
}

// Each of the solutions that are still open gets an equal share of the time that is left.
static void verify_rows(const Options *options, Rows *rows, Deadline deadline, uint32_t effort) {
  size_t left = 0;
  for (size_t i = 0; i < rows->count; i++)
    left += is_open(&rows->items[i]);
  for (size_t i = 0; i < rows->count; i++) {
    Row *row = &rows->items[i];
    if (!is_open(row))
      continue;
    const VerifyOptions how = {
        .deadline = deadline_sooner(deadline, deadline_left(deadline) / (double)left--),
        .effort = effort,
        .threads = options->threads,
        .memory_limit = options->memory,
        .shrink = true};
    verify_row(options, row, &how);
    if (row->verdict.status == VERDICT_SPEC_BROKEN) {
      cli_fail(&row->verdict.error);
      row->bad = true;
    }
  }
}

static bool is_solved(const Row *row) {
  return row->program && row->verdict.status == VERDICT_CORRECT;
}

static void add_verdict(const Row *row, Text *text) {
  const Verdict *verdict = &row->verdict;
  if (row->bad || !row->program) {
    text_add(text, "%s", row->bad ? "error" : "unsolved");
  } else if (verdict->status == VERDICT_WRONG) {
    text_add(text, "%swrong%s for ", cli_color(stdout, COLOR_RED), cli_color(stdout, COLOR_PLAIN));
    spec_describe_input(row->spec, verdict->counterexample.input.items,
                        verdict->counterexample.input.count, text);
  } else {
    // The first of a bounded verdict's claims is enough for a table.
    text_add(text, "%s%s%.*s", is_solved(row) ? level_name(verdict->level) : "unknown",
             verdict->scope[0] ? ": " : "", (int)strcspn(verdict->scope, ";"), verdict->scope);
  }
}

static void add_name(const char *name, size_t width, Text *text) {
  const size_t start = text->length;
  text_add_safe(text, name);
  for (size_t i = utf8_length(text->bytes + start, text->length - start); i < width; i++)
    text_add(text, " ");
}

static const char *row_tier(const Row *row) {
  return is_solved(row) ? tier_name(row->spec, row->program->length) : NULL;
}

typedef struct {
  uint32_t solved, length, gold, silver, bronze;
} Totals;

static Totals add_up(const Rows *rows) {
  Totals totals = {0};
  for (size_t i = 0; i < rows->count; i++) {
    const Row *row = &rows->items[i];
    const char *tier = row_tier(row) ? row_tier(row) : "";
    totals.solved += is_solved(row);
    totals.length += is_solved(row) ? row->program->length : 0;
    totals.gold += strcmp(tier, "gold") == 0;
    totals.silver += strcmp(tier, "silver") == 0;
    totals.bronze += strcmp(tier, "bronze") == 0;
  }
  return totals;
}

static void print_table(const Rows *rows) {
  size_t width = strlen("puzzle");
  for (size_t i = 0; i < rows->count; i++)
    width = rows->items[i].name.length > width ? rows->items[i].name.length : width;
  Text text = {0};
  add_name("puzzle", width, &text);
  text_add(&text, "  length  tier    verdict\n");
  for (size_t i = 0; i < rows->count; i++) {
    const Row *row = &rows->items[i];
    add_name(row->name.bytes, width, &text);
    if (row->program)
      text_add(&text, "  %6u", row->program->length);
    else
      text_add(&text, "  %6s", "-");
    text_add(&text, "  %-6s  ", row_tier(row) ? row_tier(row) : "-");
    add_verdict(row, &text);
    text_add(&text, "\n");
  }
  const Totals totals = add_up(rows);
  add_name("total", width, &text);
  text_add(&text, "  %6u  %u of %zu solved", totals.length, totals.solved, rows->count);
  if (totals.gold + totals.silver + totals.bronze)
    text_add(&text, ": %u gold, %u silver, %u bronze", totals.gold, totals.silver, totals.bronze);
  text_add(&text, "\n");
  cli_print(&text);
  text_free(&text);
}

static void print_json(const Rows *rows) {
  json_t *list = json_array();
  for (size_t i = 0; i < rows->count; i++) {
    const Row *row = &rows->items[i];
    json_t *object = json_pack("{s:o,s:o}", "name", cli_json_string(row->name.bytes), "file",
                               cli_json_string(row->path.bytes));
    json_t *verdict =
        row->program && !row->bad
            ? verdict_json(row->spec, row->program, row->path.bytes, &row->verdict)
            : json_pack("{s:s,s:n,s:n,s:n}", "status", row->bad ? "error" : "unsolved", "length",
                        "verification", "tier");
    json_object_update(object, verdict);
    json_decref(verdict);
    json_array_append_new(list, object);
  }
  const Totals totals = add_up(rows);
  cli_print_json(json_pack("{s:o,s:{s:I,s:I,s:I,s:I,s:I,s:I}}", "puzzles", list, "totals",
                           "puzzles", (json_int_t)rows->count, "solved", (json_int_t)totals.solved,
                           "length", (json_int_t)totals.length, "gold", (json_int_t)totals.gold,
                           "silver", (json_int_t)totals.silver, "bronze",
                           (json_int_t)totals.bronze));
}

// Bad input counts first, then a wrong solution, then an undecided one.
static ExitCode close_rows(Rows *rows) {
  bool seen[EXIT_UNDECIDED + 1] = {false};
  for (size_t i = 0; i < rows->count; i++) {
    Row *row = &rows->items[i];
    seen[row->bad       ? EXIT_BAD_INPUT
         : row->program ? verdict_exit_code(&row->verdict)
                        : EXIT_YES] = true;
    verdict_free(&row->verdict);
    program_free(row->program);
    spec_free(row->spec);
    text_free(&row->name);
    text_free(&row->path);
  }
  free(rows->items);
  return seen[EXIT_BAD_INPUT]   ? EXIT_BAD_INPUT
         : seen[EXIT_NO]        ? EXIT_NO
         : seen[EXIT_UNDECIDED] ? EXIT_UNDECIDED
                                : EXIT_YES;
}

static ExitCode score_folders(const Options *options, const char *folder, const Names *specs,
                              const Names *solutions) {
  if (specs->count == 0) {
    Error error;
    error_in(&error, folder, "this folder has no .json specs");
    return cli_fail(&error);
  }
  const Deadline deadline = deadline_in(options->time);
  Rows rows = {0};
  for (size_t i = 0; i < specs->count; i++) {
    LIST_PUSH(&rows, load_row(options, folder, specs->items[i], solutions));
    rows.items[i].verdict.status = VERDICT_UNKNOWN;
  }
  verify_rows(options, &rows, deadline, FIRST_EFFORT);
  verify_rows(options, &rows, deadline, OPTION_GIVEN(options, TIME) ? 0 : SECOND_EFFORT);
  if (options->json)
    print_json(&rows);
  else
    print_table(&rows);
  return close_rows(&rows);
}

static ExitCode run_score(const Options *options) {
  char *folder = cli_find_spec(options->operands[0]);
  Names specs = {0};
  Names solutions = {0};
  const ExitCode code =
      list_folder(folder, ".json", &specs) && list_folder(options->operands[1], ".asm", &solutions)
          ? score_folders(options, folder, &specs, &solutions)
          : EXIT_BAD_INPUT;
  names_free(&specs);
  names_free(&solutions);
  free(folder);
  return code;
}

COMMAND(score, .operands = "SPEC_DIR SOLUTION_DIR", .summary = "verify a folder of solutions",
        .options = MACHINE_OPTIONS | EFFORT_OPTIONS | OPTION(MEMORY), .run = run_score,
        .details =
            "Prints each puzzle's length, tier and verdict, and the totals of the right\n"
            "solutions. Both sum.asm and 01_sum.asm solve sum.json; a missing or empty file\n"
            "is unsolved. A hard proof gets a few seconds, or with --time its share of that.\n",
        .examples = "c8opt score specs/puzzles specs/puzzles --time 5\n")
