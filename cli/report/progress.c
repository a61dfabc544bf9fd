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
  return (Progress){options->quiet, cli_is_terminal(stderr), false, now, now + first_line};
}

static size_t terminal_columns(void) {
  struct winsize size = {0};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col ? size.ws_col
                                                                     : DEFAULT_COLUMNS;
}

static void draw_bar(const char *label, double fraction, const char *rest) {
  Text line = {0};
  text_add(&line, "%s [", label);
  for (uint32_t cell = 1; cell <= BAR_CELLS; cell++)
    text_add(&line, "%c", cell <= fraction * BAR_CELLS ? '#' : '.');
  text_add(&line, "] %2.0f%% %s", floor(100 * fraction), rest);
  // A line that wrapped could not be taken back.
  (void)fprintf(stderr, "\r%.*s\033[K", (int)terminal_columns() - 1, line.bytes);
  text_free(&line);
}

void progress_show(Progress *progress, const char *label, double fraction, const char *rest) {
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
