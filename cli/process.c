#include "cli/process.h"

#include "base/alloc.h"
#include "base/clock.h"
#include "base/invariant.h"
#include "base/resources.h"
#include "cli/report/print.h"

#include <errno.h>
#include <fcntl.h>
#include <malloc.h>
#include <poll.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// --memory is held to this part of a limit, which leaves the rest to code, stacks and the spec.
static const double memory_share = 0.6;

static atomic_bool has_ended;

// `timeout` and job schedulers often signal twice at once, so only a later repeat kills.
static void on_signal(int number) {
  static _Atomic int64_t first_second;
  const int64_t second = (int64_t)clock_now();
  if (!clock_interrupted()) {
    atomic_store(&first_second, second);
    clock_interrupt();
  } else if (second > atomic_load(&first_second) + 1) {
    (void)signal(number, SIG_DFL);
    (void)raise(number);
  }
}

static void on_broken_invariant(const char *place, const char *condition) {
  (void)fprintf(stderr, "c8opt: internal error at %s: `%s` does not hold; please report it\n",
                place, condition);
}

// Also an exit handler, since OpenMP and Z3 call exit when they cannot get a thread or memory.
static void on_exhaustion(void) {
  if (has_ended)
    return;
  (void)fflush(stdout);
  (void)fputs("c8opt: out of memory or threads; try a lower --memory or fewer --threads\n", stderr);
  _exit(EXIT_UNDECIDED);
}

static void *allocate_for_json(size_t size) {
  return alloc_resize(NULL, 1, size);
}

// The next file to be opened would take a closed stream's number, and get what is printed there.
// A stream that was closed stays unwritable, so that a lost result is still reported.
static void fill_closed_streams(void) {
  for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++)
    if (fcntl(descriptor, F_GETFD) < 0)
      (void)!open("/dev/null", O_RDONLY);
}

void process_begin(void) {
  fill_closed_streams();
  // Without SA_RESTART, so that Ctrl-C also ends a wait for standard input.
  const struct sigaction action = {.sa_handler = on_signal};
  sigaction(SIGINT, &action, NULL);
  sigaction(SIGTERM, &action, NULL);
  if (signal(SIGHUP, SIG_IGN) != SIG_IGN) // `nohup` has it ignored
    sigaction(SIGHUP, &action, NULL);
  // A write then fails instead of killing the process, which goes on to save its result.
  (void)signal(SIGXFSZ, SIG_IGN);
  (void)signal(SIGPIPE, SIG_IGN);
  alloc_on_failure(on_exhaustion);
  json_set_alloc_funcs(allocate_for_json, free);
  invariant_on_failure(on_broken_invariant);
  (void)atexit(on_exhaustion);
}

void process_fit_resources(Options *options) {
  const CgroupLimits group = resources_cgroup_limits("");
  const uint64_t space = resources_address_space();
#ifdef M_ARENA_MAX
  // The C library would reserve 64 MiB of the address space for each thread's own heap.
  if (space != UINT64_MAX)
    mallopt(M_ARENA_MAX, 1);
#endif
  if (!OPTION_GIVEN(options, THREADS) && group.cores < options->threads)
    options->threads = group.cores;
  const uint32_t threads = resources_startable_threads(options->threads);
  if (threads < options->threads)
    cli_note(options, "the limits of this process allow %u of the %u threads\n", threads,
             options->threads);
  options->threads = threads;
  const uint64_t fewest = option_table[OPTION_MEMORY].least;
  const uint64_t limit = group.memory < space ? group.memory : space;
  const uint64_t memory = fewest + (uint64_t)((double)limit * memory_share);
  if (memory < options->memory && OPTION_GIVEN(options, MEMORY))
    cli_note(options, "the limits of this process allow --memory %uM\n", (uint32_t)(memory >> 20));
  if (memory < options->memory)
    options->memory = memory;
}

int process_end(ExitCode code) {
  has_ended = true;
  errno = 0;
  if (fflush(stdout) == 0 && !ferror(stdout))
    return (int)code;
  Error error;
  error_in(&error, "c8opt", "cannot write to standard output: %s", strerror(errno ? errno : EIO));
  // A reader such as `head` has left. Everything is saved by now, so end as any filter does.
  struct pollfd output = {.fd = STDOUT_FILENO};
  if (poll(&output, 1, 0) > 0 && output.revents & POLLERR) {
    (void)signal(SIGPIPE, SIG_DFL);
    (void)raise(SIGPIPE);
  }
  return (int)cli_fail(&error);
}
