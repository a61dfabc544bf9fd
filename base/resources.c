#include "base/resources.h"

#include "base/alloc.h"
#include "base/text.h"

#include <limits.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

enum {
  HELPER_THREADS = 2, // beside the workers: they watch the clock and the solver
  STACK_SHARE = 4,    // thread stacks may take a quarter of the address space
};

static uint64_t least(uint64_t a, uint64_t b) {
  return a < b ? a : b;
}

// The positive number that is word `index` of a file. UINT64_MAX for "max", -1 or no such file.
static uint64_t read_number(const char *folder, const char *name, uint32_t index) {
  Text path FREED_BY(text_free) = {0};
  text_add(&path, "%s/%s", folder, name);
  FILE *file = fopen(path.bytes, "re");
  char word[32] = "";
  for (uint32_t i = 0; file && i <= index; i++)
    if (fscanf(file, "%31s", word) != 1)
      *word = '\0';
  if (file)
    (void)fclose(file);
  return *word >= '1' && *word <= '9' ? strtoull(word, NULL, 10) : UINT64_MAX;
}

static void apply_quota(uint64_t quota, uint64_t period, CgroupLimits *limits) {
  if (quota != UINT64_MAX && period != UINT64_MAX)
    limits->cores = (uint32_t)least(limits->cores, (quota - 1) / period + 1);
}

static void apply_group(const char *folder, CgroupLimits *limits) {
  static const char *const memory_files[] = {"memory.max", "memory.high", "memory.limit_in_bytes"};
  for (size_t i = 0; i < COUNT_OF(memory_files); i++)
    limits->memory = least(limits->memory, read_number(folder, memory_files[i], 0));
  apply_quota(read_number(folder, "cpu.max", 0), read_number(folder, "cpu.max", 1), limits);
  apply_quota(read_number(folder, "cpu.cfs_quota_us", 0),
              read_number(folder, "cpu.cfs_period_us", 0), limits);
}

// Each line is "number:controllers:path". Version 1 mounts a tree for each list of controllers;
// version 2 has one tree, and an empty list. A container often sees only the top of the path.
CgroupLimits resources_cgroup_limits(const char *root) {
  CgroupLimits limits = {UINT32_MAX, UINT64_MAX};
  char line[PATH_MAX];
  (void)snprintf(line, sizeof line, "%s/proc/self/cgroup", root);
  FILE *file = fopen(line, "re");
  while (file && fgets(line, sizeof line, file)) {
    const char *controllers = strchr(line, ':');
    const char *path = controllers ? strchr(++controllers, ':') : NULL;
    if (!path)
      continue;
    Text folder FREED_BY(text_free) = {0};
    text_add(&folder, "%s/sys/fs/cgroup/%.*s", root, (int)(path - controllers), controllers);
    const size_t top = folder.length;
    text_add(&folder, "%.*s/", (int)strcspn(path + 1, "\n"), path + 1);
    for (char *slash = NULL; (slash = strrchr(folder.bytes + top, '/'));) {
      *slash = '\0';
      apply_group(folder.bytes, &limits);
    }
  }
  if (file)
    (void)fclose(file);
  return limits;
}

// `field` is where /proc/self/statm counts the pages that the limit is about.
static uint64_t left_under(rlim_t limit, uint32_t field) {
  if (limit == RLIM_INFINITY)
    return UINT64_MAX;
  const uint64_t pages = read_number("/proc/self", "statm", field);
  const uint64_t used = pages == UINT64_MAX ? 0 : pages * (uint64_t)sysconf(_SC_PAGESIZE);
  return limit - least(used, limit);
}

uint64_t resources_address_space(void) {
  enum { ALL_PAGES = 0, DATA_PAGES = 5 };
  struct rlimit all;
  struct rlimit data;
  if (getrlimit(RLIMIT_AS, &all) != 0 || getrlimit(RLIMIT_DATA, &data) != 0)
    return UINT64_MAX;
  return least(left_under(all.rlim_cur, ALL_PAGES), left_under(data.rlim_cur, DATA_PAGES));
}

static void *wait_at(void *gate) {
  pthread_mutex_lock(gate);
  pthread_mutex_unlock(gate);
  return NULL;
}

uint32_t resources_startable_threads(uint32_t wanted) {
  pthread_attr_t attributes;
  size_t stack = 1;
  pthread_attr_init(&attributes);
  pthread_attr_getstacksize(&attributes, &stack);
  pthread_attr_destroy(&attributes);
  const uint64_t room = resources_address_space() / STACK_SHARE / stack;
  const uint32_t most = wanted > 1 ? (uint32_t)least(wanted - 1 + HELPER_THREADS, room) : 0;
  pthread_t *threads = alloc_zeroed(most, sizeof *threads);
  pthread_mutex_t gate = PTHREAD_MUTEX_INITIALIZER;
  uint32_t started = 0;
  pthread_mutex_lock(&gate);
  while (started < most && pthread_create(&threads[started], NULL, wait_at, &gate) == 0)
    started++;
  pthread_mutex_unlock(&gate);
  for (uint32_t i = 0; i < started; i++)
    pthread_join(threads[i], NULL);
  free(threads);
  return started > HELPER_THREADS ? started - HELPER_THREADS + 1 : 1;
}
