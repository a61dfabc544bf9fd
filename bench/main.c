// c8opt-bench: the helper that bench/bench.sh calls.
#include "bench/bench.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { CEILING_ROUNDS = 1 << 19, CEILING_TRIES = 20 };

// The best of several short runs, since anything else on the machine can only slow one.
static double ceiling_rate(void) {
  double best = 0;
  volatile bool hit = false;
  for (uint32_t i = 0; i < CEILING_TRIES; i++) {
    const clock_t began = clock();
    const uint64_t lanes = PICK_KERNEL(bench_ceiling, 16)(CEILING_ROUNDS, &hit);
    const double rate = (double)lanes * CLOCKS_PER_SEC / (double)(clock() - began);
    best = rate > best ? rate : best;
  }
  return best;
}

static void print_ceilings(void) {
  for (Simd simd = SIMD_PORTABLE; simd < SIMD_COUNT; simd++)
    if (simd_available(simd)) {
      simd_force(simd);
      printf("%s %.4g\n", simd_name(simd), ceiling_rate());
    }
}

static bool print_sygus(const char *path) {
  Error error;
  Text text FREED_BY(text_free) = {0};
  Spec *spec = spec_load(path, NULL, &error);
  const bool written = spec && (sygus_write(spec, &text) ||
                                error_in(&error, path, "needs one 16-bit formula and no arrays"));
  if (!written)
    error_describe(&error, &text);
  (void)fputs(text_string(&text), written ? stdout : stderr);
  spec_free(spec);
  return written;
}

static bool print_examples(const char *path, const char *count, const char *seed) {
  Error error;
  Text text FREED_BY(text_free) = {0};
  Spec *spec = spec_load(path, NULL, &error);
  const bool written = spec && examples_write(spec, (uint32_t)strtoul(count, NULL, 10),
                                              strtoull(seed, NULL, 10), &text, &error);
  if (written)
    (void)fputs(text_string(&text), stdout);
  else
    (void)fprintf(stderr, "%s: %s\n", error.file, error.message);
  spec_free(spec);
  return written;
}

// `constants` cuts the pool short, unless it is NULL.
static bool project(const char *path, const char *length, const char *constants,
                    const char *seconds, CostFit *fit, Projection *found) {
  Error error;
  Goal goal;
  Spec *spec = spec_load(path, NULL, &error);
  const bool loaded = spec && goal_from_spec(spec, 1, &goal, &error);
  if (loaded) {
    if (constants && strtoul(constants, NULL, 10) < goal.space.constants.count)
      goal.space.constants.count = strtoul(constants, NULL, 10);
    *found = project_length(&goal, (uint32_t)strtoul(length, NULL, 10), strtod(seconds, NULL), fit);
    goal_free(&goal);
  } else {
    (void)fprintf(stderr, "%s: %s\n", error.file, error.message);
  }
  spec_free(spec);
  return loaded;
}

static bool print_projection(const char *path, const char *length, const char *seconds) {
  Projection found;
  if (!project(path, length, NULL, seconds, NULL, &found))
    return false;
  printf("%.0f %" PRIu64 " %" PRIu64 " %.4g %.4g\n", found.units, found.samples, found.cut_off,
         found.longest_unit, found.cpu_seconds);
  return true;
}

static bool print_fit(const char *seconds, char **cases) {
  CostFit *fit = fit_new();
  Projection found;
  Text text FREED_BY(text_free) = {0};
  for (; cases[0] && project(cases[0], cases[1], cases[2], seconds, fit, &found); cases += 3)
    (void)fprintf(stderr, "%s, length %s: %.3g s\n", cases[0], cases[1], found.cpu_seconds);
  fit_finish(fit, &text);
  if (!cases[0])
    (void)fputs(text_string(&text), stdout);
  return !cases[0];
}

int main(int argc, char **argv) {
  if (argc == 3 && strcmp(argv[1], "sygus") == 0)
    return print_sygus(argv[2]) ? 0 : 2;
  if (argc == 5 && strcmp(argv[1], "project") == 0)
    return print_projection(argv[2], argv[3], argv[4]) ? 0 : 2;
  if (argc == 5 && strcmp(argv[1], "examples") == 0)
    return print_examples(argv[2], argv[3], argv[4]) ? 0 : 2;
  if (argc >= 6 && argc % 3 == 0 && strcmp(argv[1], "fit") == 0)
    return print_fit(argv[2], argv + 3) ? 0 : 2;
  if (argc == 2 && strcmp(argv[1], "ceilings") == 0) {
    print_ceilings();
  } else if (argc == 2 && strcmp(argv[1], "rules") == 0) {
    for (uint32_t rule = 0; rule < RULE_COUNT; rule++)
      puts(rule_key(rule));
  } else {
    (void)fputs("usage: c8opt-bench ceilings | rules | sygus SPEC | project SPEC LENGTH SECONDS |\n"
                "       examples SPEC COUNT SEED | fit SECONDS (SPEC LENGTH CONSTANTS)...\n",
                stderr);
    return 2;
  }
  return 0;
}
