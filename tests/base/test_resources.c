// The limits of control groups, read from a mock of /proc and /sys.
#include "base/resources.h"
#include "tests/support/command.h"

static void put(const char *path, const char *text) {
  assert_status(shell("cd %s && mkdir -p $(dirname %s) && printf -- '%s\\n' >%s", temp_path(""),
                      path, text, path),
                0);
}

static void assert_limits(uint32_t cores, uint64_t memory) {
  const CgroupLimits limits = resources_cgroup_limits(temp_path(""));
  ck_assert_uint_eq(limits.cores, cores);
  ck_assert_uint_eq(limits.memory, memory);
}

START_TEST(version_2_takes_the_tightest_of_a_group_and_its_parents) {
  assert_limits(UINT32_MAX, UINT64_MAX);
  put("proc/self/cgroup", "0::/jobs/7");
  put("sys/fs/cgroup/jobs/7/cpu.max", "max 100000");
  put("sys/fs/cgroup/jobs/7/memory.max", "max");
  put("sys/fs/cgroup/other/memory.max", "1");
  assert_limits(UINT32_MAX, UINT64_MAX);
  put("sys/fs/cgroup/jobs/cpu.max", "250000 100000");
  put("sys/fs/cgroup/memory.max", "900000000");
  assert_limits(3, 900000000);
  put("sys/fs/cgroup/jobs/7/cpu.max", "5000 100000");
  put("sys/fs/cgroup/jobs/7/memory.high", "300000000");
  assert_limits(1, 300000000);
}

START_TEST(version_1_is_read_where_a_container_sees_only_its_own_group) {
  put("proc/self/cgroup", "5:memory:/docker/abc\\n4:cpu,cpuacct:/docker/abc\\nnonsense\\n0::/");
  put("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "-1");
  put("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000");
  put("sys/fs/cgroup/memory/memory.limit_in_bytes", "268435456");
  assert_limits(UINT32_MAX, 268435456);
  put("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "400000");
  assert_limits(4, 268435456);
}

SUITE(resources) {
  tcase_add_test(tests, version_2_takes_the_tightest_of_a_group_and_its_parents);
  tcase_add_test(tests, version_1_is_read_where_a_container_sees_only_its_own_group);
}
