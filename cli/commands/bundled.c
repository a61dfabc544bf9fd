// Finds the specs that come with c8opt, and lists them: `c8opt specs`.
#include "base/alloc.h"
#include "cli/load.h"
#include "cli/report/print.h"

#include <glob.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char extension[] = ".json";

// Relative to the binary, so that an installed tree can be moved. NULL if there is none.
static char *bundle_folder(void) {
  static const char *const places[] = {"../share/c8opt/specs", "../specs", "../../specs"};
  char *binary = realpath("/proc/self/exe", NULL);
  const char *home = binary ? dirname(binary) : NULL;
  char *folder = NULL;
  for (size_t i = 0; home && !folder && i < COUNT_OF(places); i++) {
    Text path FREED_BY(text_free) = {0};
    text_add(&path, "%s/%s", home, places[i]);
    folder = realpath(path.bytes, NULL);
  }
  free(binary);
  return folder;
}

static void list_bundle(const char *folder, glob_t *found) {
  Text pattern FREED_BY(text_free) = {0};
  for (; *folder; folder++)
    text_add(&pattern, "%s%c", strchr("*?[\\", *folder) ? "\\" : "", *folder);
  text_add(&pattern, "/*/*%s", extension);
  *found = (glob_t){0};
  (void)glob(pattern.bytes, 0, NULL, found);
}

// A bare name counts only where one folder alone has it.
static char *find_by_name(const char *folder, const char *name) {
  glob_t found;
  list_bundle(folder, &found);
  const char *match = NULL;
  size_t matches = 0;
  const size_t length = strlen(name);
  for (size_t i = 0; i < found.gl_pathc; i++) {
    const char *path = found.gl_pathv[i];
    const char *start = strchr(name, '/') ? path + strlen(folder) + 1 : strrchr(path, '/') + 1;
    if (strncmp(start, name, length) == 0 && strcmp(start + length, extension) == 0) {
      match = path;
      matches++;
    }
  }
  char *result = matches == 1 ? alloc_string(match) : NULL;
  globfree(&found);
  return result;
}

// "sum.json" alone is not looked up: it more likely means a file of the user's that is elsewhere.
char *cli_find_spec(const char *path) {
  static const char prefix[] = "specs/";
  const bool usable = !*path || *path == '/' || *path == '.' || access(path, F_OK) == 0;
  char *folder = usable ? NULL : bundle_folder();
  if (!folder)
    return alloc_string(path);
  const char *name = starts_with(path, prefix) ? path + strlen(prefix) : path;
  Text inside FREED_BY(text_free) = {0};
  text_add(&inside, "%s/%s", folder, name);
  char *found =
      access(inside.bytes, F_OK) == 0 ? alloc_string(inside.bytes) : find_by_name(folder, name);
  free(folder);
  return found ? found : alloc_string(path);
}

char *cli_find_bundled(const char *path) {
  static const char *const folders[] = {"specs/", "results/"};
  char *found = NULL;
  for (size_t i = 0; i < COUNT_OF(folders); i++) {
    const bool applies = starts_with(path, folders[i]) && access(path, F_OK) != 0;
    char *folder = applies ? bundle_folder() : NULL;
    if (!folder)
      continue;
    Text beside FREED_BY(text_free) = {0};
    text_add(&beside, "%s/../%s", folder, path);
    found = realpath(beside.bytes, NULL);
    free(folder);
  }
  return found;
}

static void describe(const char *folder, const char *path, json_t *list, Text *table) {
  Error error;
  Spec *spec = spec_load(path, NULL, &error);
  const char *description = spec ? spec->description : error.message;
  const char *name = path + strlen(folder) + 1;
  const size_t length = strlen(name) - strlen(extension);
  json_array_append_new(list, json_pack("{s:s%,s:o,s:o}", "name", name, length, "path",
                                        cli_json_string(path), "description",
                                        cli_json_string(description)));
  text_add(table, "%-22.*s ", (int)length, name);
  text_add_safe(table, description ? description : "");
  text_add(table, "\n");
  spec_free(spec);
}

static ExitCode list_specs(const Options *options) {
  char *folder = bundle_folder();
  if (!folder) {
    Error error;
    error_in(&error, "c8opt", "the bundled specs are not in ../share/c8opt/specs from the binary");
    return cli_fail(&error);
  }
  glob_t found;
  list_bundle(folder, &found);
  json_t *list = json_array();
  Text table FREED_BY(text_free) = {0};
  for (size_t i = 0; i < found.gl_pathc; i++)
    describe(folder, found.gl_pathv[i], list, &table);
  if (options->json) {
    cli_print_json(json_pack("{s:o,s:O}", "folder", cli_json_string(folder), "specs", list));
  } else {
    cli_note(options, "in %s:\n", folder);
    cli_print(&table);
  }
  json_decref(list);
  globfree(&found);
  free(folder);
  return EXIT_YES;
}

COMMAND(specs, .operands = "", .summary = "list the bundled specs", .run = list_specs,
        .details = "Lists the specs that come with c8opt. Where no file has the name, a SPEC\n"
                   "operand may be one of these: puzzles/sum, specs/puzzles/sum.json, or just\n"
                   "sum where only one folder has it. Any other operand under specs/ or results/\n"
                   "is found among the bundled files too.\n",
        .examples = "c8opt specs\n"
                    "c8opt examples/max0\n")
