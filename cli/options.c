// Reads the command line by the table in options.h.
#include "cli/options.h"

#include "base/suggest.h"

#include <ctype.h>
#include <errno.h>
#include <getopt.h>
#include <inttypes.h>
#include <math.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

_Static_assert(OPTION_COUNT <= 64, "a set of options must fit a 64-bit mask");

const OptionInfo option_table[OPTION_COUNT] = {
#define X(id, field, kind, name, letter, argument, least, most, preset, help)                      \
  {name, argument, preset, help, least, most, offsetof(Options, field), KIND_##kind, letter},
    OPTIONS(X)
#undef X
};

// What getopt_long returns for option 0; above any letter.
enum { FIRST_CODE = 256 };

static bool read_whole(const char *text, uint64_t *value) {
  char *end = NULL;
  errno = 0;
  *value = strtoull(text, &end, strncasecmp(text, "0x", 2) == 0 ? 16 : 10);
  if (!isdigit((unsigned char)*text) || errno)
    return false;
  if (tolower((unsigned char)*end) != 'e')
    return *end == '\0';
  const double scaled = strtod(text, &end); // as in 5e9
  if (*end || scaled >= 0x1p64 || scaled != floor(scaled))
    return false;
  *value = (uint64_t)scaled;
  return true;
}

// A number, then optionally one of `units`, which multiplies it by the factor of the same index.
static bool read_scaled(const char *text, const char *units, const double *factors, double *value,
                        const char **rest) {
  char *end = NULL;
  *value = strtod(text, &end);
  const char *unit = *end ? strchr(units, tolower((unsigned char)*end)) : NULL;
  if (unit)
    *value *= factors[unit - units];
  *rest = unit ? end + 1 : end;
  return end != text && *value >= 0 && *value < 0x1p63;
}

static bool store(Options *options, const OptionInfo *info, const char *text, Error *error) {
  static const double seconds[] = {1, 60, 3600, 86400};
  static const double bytes[] = {0x1p10, 0x1p20, 0x1p30, 0x1p40};
  void *field = (char *)options + info->offset;
  const char *rest = NULL;
  double scaled = 0;
  uint64_t whole = 0;
  switch (info->kind) {
  case KIND_SWITCH: *(bool *)field = true; break;
  case KIND_TEXT: *(const char **)field = text; break;
  case KIND_SECONDS:
    if (!read_scaled(text, "smhd", seconds, field, &rest) || *rest)
      return error_in(error, "c8opt", "--%s takes a time such as 90, 0.5, 10m or 8h, not '%s'",
                      info->name, text);
    break;
  case KIND_SIZE:
    if (!read_scaled(text, "kmgt", bytes, &scaled, &rest) || scaled < (double)info->least ||
        (*rest && strcasecmp(rest, "b") != 0 && strcasecmp(rest, "ib") != 0))
      return error_in(error, "c8opt", "--%s takes a size from 1M up, such as 512M or 2G, not '%s'",
                      info->name, text);
    *(uint64_t *)field = (uint64_t)scaled;
    break;
  case KIND_COUNT:
  case KIND_BIG:
    if (!read_whole(text, &whole) || whole < info->least || whole > info->most)
      return error_in(error, "c8opt",
                      "--%s takes a whole number from %" PRIu64 " to %" PRIu64 ", not '%s'",
                      info->name, info->least, info->most, text);
    if (info->kind == KIND_COUNT)
      *(uint32_t *)field = (uint32_t)whole;
    else
      *(uint64_t *)field = whole;
    break;
  }
  return true;
}

static const OptionInfo *option_for(int code) {
  for (int i = 0; code && i < OPTION_COUNT; i++)
    if (code == FIRST_CODE + i || code == option_table[i].letter)
      return &option_table[i];
  return NULL;
}

static bool refuse(const char *argument, Error *error) {
  const OptionInfo *info = option_for(optopt);
  if (info && info->argument)
    return error_in(error, "c8opt", "--%s needs a value: %s", info->name, info->argument);
  if (info)
    return error_in(error, "c8opt", "--%s takes no value", info->name);
  if (optopt)
    return error_in(error, "c8opt", "unknown option '-%c'", optopt);
  char *name = strndup(argument + 2, strcspn(argument + 2, "="));
  Suggestion suggestion = {.typed = name ? name : ""};
  for (size_t i = 0; i < OPTION_COUNT; i++)
    suggest_offer(&suggestion, option_table[i].name);
  if (suggestion.best)
    error_in(error, "c8opt", "unknown option '--%s'; did you mean '--%s'?", suggestion.typed,
             suggestion.best);
  else
    error_in(error, "c8opt", "unknown option '--%s'", suggestion.typed);
  free(name);
  return false;
}

bool options_parse(int argc, char **argv, Options *options, Error *error) {
  struct option names[OPTION_COUNT + 1] = {0};
  char letters[2 * OPTION_COUNT + 1] = {0};
  char *letter = letters;
  *options = (Options){.threads = (uint32_t)omp_get_max_threads()};
  for (int i = 0; i < OPTION_COUNT; i++) {
    const OptionInfo *info = &option_table[i];
    names[i] = (struct option){info->name, info->argument != NULL, NULL, FIRST_CODE + i};
    if (info->letter)
      *letter++ = info->letter;
    if (info->letter && info->argument)
      *letter++ = ':';
    if (info->preset && !store(options, info, info->preset, error))
      return false;
  }
  opterr = 0;
  for (int code = 0; (code = getopt_long(argc, argv, letters, names, NULL)) != -1;) {
    const OptionInfo *info = option_for(code);
    if (!info)
      return refuse(argv[optind - 1], error);
    if (!store(options, info, optarg ? optarg : "", error))
      return false;
    options->given |= UINT64_C(1) << (info - option_table);
    options->typed[info - option_table] = optarg;
    if (info != &option_table[OPTION_INPUT])
      continue;
    if (options->input_count == MAX_REPEATS)
      return error_in(error, "c8opt", "--input may be given at most %d times", MAX_REPEATS);
    options->inputs[options->input_count++] = optarg;
  }
  options->operands = argv + optind;
  options->operand_count = (uint32_t)(argc - optind);
  return true;
}
