// How many threads and how much memory this process may have. In a container or under a job
// scheduler that is far less than the machine has, and a process that takes more is slowed or
// killed.
#ifndef BASE_RESOURCES_H
#define BASE_RESOURCES_H

#include <stdint.h>

// UINT32_MAX and UINT64_MAX stand for no limit.
typedef struct {
  uint32_t cores; // the CPU quota, rounded up
  uint64_t memory;
} CgroupLimits;

// The tightest limits of the process's control groups, version 1 or 2, and of their parents.
// `root` goes before /proc/self/cgroup and /sys/fs/cgroup: "" but in tests.
CgroupLimits resources_cgroup_limits(const char *root);

// The bytes that `ulimit -v` and `ulimit -d` still leave, or UINT64_MAX.
uint64_t resources_address_space(void);

// How many of the `wanted` threads can run, the caller included: at least 1. Finds out by starting
// them, since OpenMP ends the process when it cannot.
uint32_t resources_startable_threads(uint32_t wanted);

#endif
