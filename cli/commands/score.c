// The command score: verifies a folder of solutions against a folder of specs.
#include "base/alloc.h"
#include "cli/load.h"
#include "cli/report/verdict.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

// Every solution gets a quick look first, so that a hard proof cannot use up the others' time.
// Unless --time asks for more, the second look is short too.
enum { FIRST_EFFORT = 400, SECOND_EFFORT = 5000 };

typedef LIST_OF(char *) FileNames;

typedef struct {
  Text name, path;
  Spec *spec;
  Program *program; // NULL if it is unsolved or bad
  bool bad;
  Verdict verdict;
} ScoreEntry;

typedef LIST_OF(ScoreEntry) ScoreTable;

static bool list_folder(const char *folder, const char *extension, FileNames *names) {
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

static void names_free(FileNames *names) {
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

static void find_solution(const char *folder, const FileNames *solutions, ScoreEntry *entry) {
  const char *found = NULL;
  for (size_t i = 0; i < solutions->count && !entry->bad; i++) {
    const char *file = solutions->items[i];
    if (!same_stem(file, entry->name.bytes) && !same_stem(after_number(file), entry->name.bytes))
      continue;
    if (found) {
      Error error;
      error_in(&error, folder, "both %s and %s solve %s: keep one", found, file, entry->name.bytes);
      cli_fail(&error);
      entry->bad = true;
    }
    found = file;
  }
  if (found && !entry->bad)
    text_add(&entry->path, "%s%s%s", folder, folder[strlen(folder) - 1] == '/' ? "" : "/", found);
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

static ScoreEntry load_entry(const Options *options, const char *folder, const char *file,
                             const FileNames *solutions) {
  ScoreEntry entry = {.verdict.status = VERDICT_UNKNOWN};
  Text path = {0};
  text_add(&path, "%s/%s", folder, file);
  text_add_bytes(&entry.name, file, (size_t)(strrchr(file, '.') - file));
  entry.spec = cli_load_spec(options, path.bytes);
  entry.bad = !entry.spec;
  text_free(&path);
  find_solution(options->operands[1], solutions, &entry);
  if (!entry.path.length || is_blank(entry.path.bytes))
    return entry;
  entry.program = cli_load_program(options, entry.spec->contract.machine, &entry.spec->linkage,
                                   entry.path.bytes);
  entry.bad = !entry.program;
  if (entry.program && entry.program->length == 0) {
    program_free(entry.program);
    entry.program = NULL;
  }
  return entry;
}

static bool is_open(const ScoreEntry *entry) {
  const Verdict *verdict = &entry->verdict;
  return entry->program && (verdict->status == VERDICT_UNKNOWN ||
                            (verdict->status == VERDICT_CORRECT && verdict->level != LEVEL_PROVED));
}

static void verify_entry(const Options *options, ScoreEntry *entry, const VerifyOptions *how) {
  Verdict verdict;
  Verifier *verifier = verifier_new(entry->spec, options->seed);
  verifier_check(verifier, entry->program, how, &verdict);
  verifier_free(verifier);
  const bool earlier_stands =
      entry->verdict.method[0] &&
      (verdict.status == VERDICT_UNKNOWN ||
       (verdict.status == VERDICT_CORRECT && verdict.level < entry->verdict.level));
  verdict_free(earlier_stands ? &verdict : &entry->verdict);
  if (!earlier_stands)
    entry->verdict = verdict;
}

// Each of the solutions that are still open gets an equal share of the time that is left.
static void verify_table(const Options *options, ScoreTable *table, Deadline deadline,
                         uint32_t effort) {
  size_t left = 0;
  for (size_t i = 0; i < table->count; i++)
    left += is_open(&table->items[i]);
  for (size_t i = 0; i < table->count; i++) {
    ScoreEntry *entry = &table->items[i];
    if (!is_open(entry))
      continue;
    const VerifyOptions how = {
        .deadline = deadline_sooner(deadline, deadline_left(deadline) / (double)left--),
        .effort = effort,
        .threads = options->threads,
        .memory_limit = options->memory,
        .shrink = true};
    verify_entry(options, entry, &how);
    if (entry->verdict.status == VERDICT_SPEC_BROKEN) {
      cli_fail(&entry->verdict.error);
      entry->bad = true;
    }
  }
}

static bool is_solved(const ScoreEntry *entry) {
  return entry->program && entry->verdict.status == VERDICT_CORRECT;
}

static void add_verdict(const ScoreEntry *entry, Text *text) {
  const Verdict *verdict = &entry->verdict;
  if (entry->bad || !entry->program) {
    text_add(text, "%s", entry->bad ? "error" : "unsolved");
  } else if (verdict->status == VERDICT_WRONG) {
    text_add(text, "%swrong%s for ", cli_color(stdout, COLOR_RED), cli_color(stdout, COLOR_PLAIN));
    spec_describe_input(entry->spec, verdict->counterexample.input.items,
                        verdict->counterexample.input.count, text);
  } else {
    // The first of a bounded verdict's claims is enough for a table.
    text_add(text, "%s%s%.*s", is_solved(entry) ? level_name(verdict->level) : "unknown",
             verdict->scope[0] ? ": " : "", (int)strcspn(verdict->scope, ";"), verdict->scope);
  }
}

static void add_name(const char *name, size_t width, Text *text) {
  const size_t start = text->length;
  text_add_safe(text, name);
  for (size_t i = utf8_length(text->bytes + start, text->length - start); i < width; i++)
    text_add(text, " ");
}

static const char *entry_tier(const ScoreEntry *entry) {
  return is_solved(entry) ? tier_name(entry->spec, entry->program->length) : NULL;
}

typedef struct {
  uint32_t solved, length, gold, silver, bronze;
} ScoreTotals;

static ScoreTotals add_up(const ScoreTable *table) {
  ScoreTotals totals = {0};
  for (size_t i = 0; i < table->count; i++) {
    const ScoreEntry *entry = &table->items[i];
    const char *tier = entry_tier(entry) ? entry_tier(entry) : "";
    totals.solved += is_solved(entry);
    totals.length += is_solved(entry) ? entry->program->length : 0;
    totals.gold += strcmp(tier, "gold") == 0;
    totals.silver += strcmp(tier, "silver") == 0;
    totals.bronze += strcmp(tier, "bronze") == 0;
  }
  return totals;
}

static void print_table(const ScoreTable *table) {
  size_t width = strlen("puzzle");
  for (size_t i = 0; i < table->count; i++)
    width = table->items[i].name.length > width ? table->items[i].name.length : width;
  Text text FREED_BY(text_free) = {0};
  add_name("puzzle", width, &text);
  text_add(&text, "  length  tier    verdict\n");
  for (size_t i = 0; i < table->count; i++) {
    const ScoreEntry *entry = &table->items[i];
    add_name(entry->name.bytes, width, &text);
    if (entry->program)
      text_add(&text, "  %6u", entry->program->length);
    else
      text_add(&text, "  %6s", "-");
    text_add(&text, "  %-6s  ", entry_tier(entry) ? entry_tier(entry) : "-");
    add_verdict(entry, &text);
    text_add(&text, "\n");
  }
  const ScoreTotals totals = add_up(table);
  add_name("total", width, &text);
  text_add(&text, "  %6u  %u of %zu solved", totals.length, totals.solved, table->count);
  if (totals.gold + totals.silver + totals.bronze)
    text_add(&text, ": %u gold, %u silver, %u bronze", totals.gold, totals.silver, totals.bronze);
  text_add(&text, "\n");
  cli_print(&text);
}

static void print_json(const ScoreTable *table) {
  json_t *list = json_array();
  for (size_t i = 0; i < table->count; i++) {
    const ScoreEntry *entry = &table->items[i];
    json_t *object = json_pack("{s:o,s:o}", "name", cli_json_string(entry->name.bytes), "file",
                               cli_json_string(entry->path.bytes));
    json_t *verdict =
        entry->program && !entry->bad
            ? verdict_json(entry->spec, entry->program, entry->path.bytes, &entry->verdict)
            : json_pack("{s:s,s:n,s:n,s:n}", "status", entry->bad ? "error" : "unsolved", "length",
                        "verification", "tier");
    json_object_update(object, verdict);
    json_decref(verdict);
    json_array_append_new(list, object);
  }
  const ScoreTotals totals = add_up(table);
  cli_print_json(json_pack("{s:o,s:{s:I,s:I,s:I,s:I,s:I,s:I}}", "puzzles", list, "totals",
                           "puzzles", (json_int_t)table->count, "solved", (json_int_t)totals.solved,
                           "length", (json_int_t)totals.length, "gold", (json_int_t)totals.gold,
                           "silver", (json_int_t)totals.silver, "bronze",
                           (json_int_t)totals.bronze));
}

// Bad input counts first, then a wrong solution, then an undecided one.
static ExitCode close_table(ScoreTable *table) {
  bool seen[EXIT_UNDECIDED + 1] = {false};
  for (size_t i = 0; i < table->count; i++) {
    ScoreEntry *entry = &table->items[i];
    seen[entry->bad       ? EXIT_BAD_INPUT
         : entry->program ? verdict_exit_code(&entry->verdict)
                          : EXIT_YES] = true;
    verdict_free(&entry->verdict);
    program_free(entry->program);
    spec_free(entry->spec);
    text_free(&entry->name);
    text_free(&entry->path);
  }
  free(table->items);
  return seen[EXIT_BAD_INPUT]   ? EXIT_BAD_INPUT
         : seen[EXIT_NO]        ? EXIT_NO
         : seen[EXIT_UNDECIDED] ? EXIT_UNDECIDED
                                : EXIT_YES;
}

static ExitCode score_folders(const Options *options, const char *folder, const FileNames *specs,
                              const FileNames *solutions) {
  if (specs->count == 0) {
    Error error;
    error_in(&error, folder, "this folder has no .json specs");
    return cli_fail(&error);
  }
  const Deadline deadline = deadline_in(options->time);
  ScoreTable table = {0};
  for (size_t i = 0; i < specs->count; i++)
    LIST_PUSH(&table, load_entry(options, folder, specs->items[i], solutions));
  verify_table(options, &table, deadline, FIRST_EFFORT);
  verify_table(options, &table, deadline, OPTION_GIVEN(options, TIME) ? 0 : SECOND_EFFORT);
  if (options->json)
    print_json(&table);
  else
    print_table(&table);
  return close_table(&table);
}

static ExitCode run_score(const Options *options) {
  char *folder = cli_find_spec(options->operands[0]);
  FileNames specs FREED_BY(names_free) = {0};
  FileNames solutions FREED_BY(names_free) = {0};
  const ExitCode code =
      list_folder(folder, ".json", &specs) && list_folder(options->operands[1], ".asm", &solutions)
          ? score_folders(options, folder, &specs, &solutions)
          : EXIT_BAD_INPUT;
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
