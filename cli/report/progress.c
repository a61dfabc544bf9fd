#include "cli/report/progress.h"

#include "base/alloc.h"
#include "base/clock.h"
#include "cli/report/print.h"

#include <math.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { BAR_CELLS = 16, DEFAULT_COLUMNS = 80 };
static const double first_line = 5, longest_silence = 600; // seconds

Progress progress_start(const Options *options) {
  const double now = clock_now();
  return (Progress){options->quiet, cli_is_terminal(stderr), .began = now,
                    .next_line = now + first_line};
}

static size_t terminal_columns(void) {
  struct winsize size = {0};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col ? size.ws_col
                                                                     : DEFAULT_COLUMNS;
}

static void draw_bar(const char *label, double fraction, const char *rest) {
  Text line FREED_BY(text_free) = {0};
  text_add(&line, "%s [", label);
  for (uint32_t cell = 1; cell <= BAR_CELLS; cell++)
    text_add(&line, "%c", cell <= fraction * (double)BAR_CELLS ? '#' : '.');
  text_add(&line, "] %2.0f%% %s", floor(100 * fraction), rest);
  // A line that wrapped could not be taken back.
  (void)fprintf(stderr, "\r%.*s\033[K", (int)terminal_columns() - 1, line.bytes);
}

static void show(Progress *progress, const char *label, double fraction, const char *rest) {
  const double now = clock_now();
  if (progress->is_quiet)
    return;
  if (progress->is_live) {
    draw_bar(label, fraction, rest);
    progress->is_drawn = true;
  } else if (now >= progress->next_line) {
    (void)fprintf(stderr, "%s: %.0f%%, %s\n", label, floor(100 * fraction), rest);
    progress->next_line =
        now + fmin(fmax(first_line, (now - progress->began) / 2), longest_silence);
  }
}

double seconds_to_rule_out(const SearchResult *result, uint32_t length) {
  const SearchStats *stats = &result->stats;
  const double speed = stats->cpu_seconds / fmax(stats->seconds, 1e-3);
  return stats->lengths[length].cpu_left / fmax(speed, 0.1);
}

// The bar shows how much of the next length has been ruled out. The estimate of what is left goes
// up and down, so it only sets the pace at which the rest of the bar fills.
static double describe_enumeration(Progress *progress, const Goal *goal,
                                   const SearchOptions *options, const SearchResult *so_far,
                                   bool proving, Text *label, Text *rest) {
  const uint32_t most = options->max_length;
  const uint32_t length = so_far->lower_bound < most ? so_far->lower_bound : most;
  const LengthStats *stats = &so_far->stats.lengths[length];
  const bool is_ruling_out = so_far->optimal ? goal->all : so_far->lower_bound <= most;
  text_add(label, "length %u", length);
  if (proving || !is_ruling_out) {
    text_add(rest, proving ? "proving" : "last passes");
  } else {
    add_duration(rest, seconds_to_rule_out(so_far, length));
    text_add(rest, " left");
  }
  text_add(rest, so_far->status == SEARCH_FOUND ? "; best %u" : "; no answer yet", so_far->length);
  if (length != progress->length)
    progress->fraction = progress->cpu_seconds = 0;
  const double spent = stats->cpu_seconds - progress->cpu_seconds;
  progress->fraction += (1 - progress->fraction) * spent / fmax(spent + stats->cpu_left, 1e-9);
  progress->length = length;
  progress->cpu_seconds = stats->cpu_seconds;
  return is_ruling_out ? progress->fraction : 1;
}

// The bar shows how much of the time or work has been spent.
static double describe_exploration(const SearchOptions *options, const SearchResult *so_far,
                                   bool proving, Text *label, Text *rest) {
  const SearchStats *stats = &so_far->stats;
  text_add(label, so_far->status == SEARCH_FOUND ? "improving" : "searching");
  text_add(rest, so_far->status == SEARCH_FOUND ? "best %u" : "no answer yet", so_far->length);
  text_add(rest, "; lower bound %u%s", so_far->lower_bound, proving ? "; proving" : "");
  return fmin(1, fmax(stats->seconds / (stats->seconds + deadline_left(options->deadline)),
                      options->work > 0 ? stats->work / options->work : 0));
}

void progress_of_search(Progress *progress, const Goal *goal, const SearchOptions *options,
                        const SearchResult *so_far, bool proving) {
  Text label FREED_BY(text_free) = {0};
  Text rest FREED_BY(text_free) = {0};
  const double fraction =
      search_is_open_ended(options)
          ? describe_exploration(options, so_far, proving, &label, &rest)
          : describe_enumeration(progress, goal, options, so_far, proving, &label, &rest);
  if (options->deadline.at != 0) {
    text_add(&rest, "; stops in ");
    add_duration(&rest, ceil(deadline_left(options->deadline)));
  }
  show(progress, label.bytes, fraction, rest.bytes);
}

void progress_clear(Progress *progress) {
  if (progress->is_drawn)
    (void)fputs("\r\033[K", stderr);
  progress->is_drawn = false;
}

void add_duration(Text *text, double seconds) {
  static const struct {
    const char *name;
    double seconds;
  } units[] = {{"years", 31557600}, {"days", 86400}, {"h", 3600}, {"min", 60}};
  if (seconds >= 1000 * units[0].seconds) {
    text_add(text, "over 1000 years");
    return;
  }
  for (size_t i = 0; i < COUNT_OF(units); i++)
    if (seconds >= 2 * units[i].seconds) {
      text_add(text, "%.0f %s", seconds / units[i].seconds, units[i].name);
      return;
    }
  text_add(text, "%.*f s", seconds < 1 ? 2 : seconds < 10 ? 1 : 0, seconds);
}
