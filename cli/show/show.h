// The page of `c8opt show`: one HTML file that plays back runs of a program.
//
// The page holds no machine. c8opt's own interpreter makes each run, and a *recording*
// (recording.c) keeps the events of every step (vm/core/events.h). The script, page.js, only
// applies those events to what it displays. page.c puts the listing, the verdict and the recordings
// into page.html as JSON, so that nothing from a user's file is ever read as markup.
//
// A right program has no counterexample to open on. It gets a *telling input* (telling.c): a small
// one that still makes it take its branches and go round its loops.
#ifndef CLI_SHOW_SHOW_H
#define CLI_SHOW_SHOW_H

#include "base/alloc.h"
#include "verify/verify.h"

#include <jansson.h>

typedef struct {
  Case test;
  const char *title;
  // Why `test` has no expected output, as for an input outside the domain; else NULL.
  const char *no_answer;
} ShownInput;

typedef struct {
  const Spec *spec;
  const Program *program;
  const char *path; // of the program
  const Verdict *verdict;
  Notes notes;
  LIST_OF(ShownInput) inputs; // the page opens on the first
} ShowPage;

// False if the spec gave no case at all.
bool telling_input(const Spec *spec, const Program *program, uint64_t seed, Case *test);

// Runs the program, and returns the run as page.js reads it.
json_t *recording_make(const ShowPage *page, const ShownInput *input);

void page_write(const ShowPage *page, Text *html);

#endif
