// Fills page.html with its style, its script and the data that the script displays.
#include "base/alloc.h"
#include "base/file.h"
#include "base/invariant.h"
#include "cli/report/steps.h"
#include "cli/report/verdict.h"
#include "cli/show/show.h"

#include <stdlib.h>
#include <string.h>

// The assembler copies the file into the binary as a string. mk/show.mk names the dependencies.
#define EMBED(name, path)                                                                          \
  __asm__(".pushsection .rodata\n.globl " #name "\n" #name ":\n.incbin \"" path                    \
          "\"\n.byte 0\n.popsection");                                                             \
  extern const char name[] // NOLINT(bugprone-macro-parentheses): a name to declare

EMBED(page_html, "cli/show/page.html");
EMBED(page_css, "cli/show/page.css");
EMBED(page_playback_js, "cli/show/playback.js");
EMBED(page_listing_js, "cli/show/listing.js");
EMBED(page_js, "cli/show/page.js");

enum { TAB_COLUMNS = 4, LONGEST_LINE = 400 };

static json_t *source_lines(const Program *program) {
  json_t *lines = json_array();
  for (const char *at = text_string(&program->source); *at; at += *at == '\n') {
    Text line FREED_BY(text_free) = {0};
    for (; *at && *at != '\n'; at++)
      if (*at == '\t' && line.length < LONGEST_LINE)
        text_add(&line, "%*s", (int)(TAB_COLUMNS - line.length % TAB_COLUMNS), "");
      else if (line.length < LONGEST_LINE ||
               (line.length < LONGEST_LINE + 3 && utf8_continues(*at)))
        text_add_bytes(&line, at, 1);
    json_array_append_new(lines, cli_json_safe_line(text_string(&line)));
  }
  return lines;
}

// What the code says of each instruction, so that jumps which no run took are drawn too. For a
// program outside the core the page knows only the jumps that its runs met.
static json_t *instructions(const Program *program) {
  json_t *list = json_array();
  for (uint32_t i = 0; i < program->code.count && !program->outside_core; i++) {
    const Insn *insn = &program->code.at[i];
    const Op *op = &program->machine->ops[insn->op];
    if (!program->line[i]) // the assembler's own, as for a word's first value
      continue;
    const uint32_t target = insn->target < program->code.count ? program->line[insn->target] : 0;
    json_array_append_new(list,
                          json_pack("{sI so sb sb}", "line", (json_int_t)program->line[i], "target",
                                    op_has_target(op) ? json_integer(target) : json_null(), "calls",
                                    op->kind == OP_CALL, "fallsThrough", op_falls_through(op)));
  }
  return list;
}

static json_t *machine_json(const Program *program) {
  const Machine *machine = program->machine;
  json_t *names = json_array();
  for (uint32_t i = 0; i < machine->register_count; i++)
    json_array_append_new(names, cli_json_safe_line(steps_register_name(program, i)));
  uint32_t flags = 0;
  for (uint32_t i = 0; i < machine->op_count; i++)
    flags |= machine->ops[i].flags | op_flags_read(&machine->ops[i]);
  uint32_t named = 0;
  uint32_t pointers = 0; // registers that hold an address somewhere
  for (uint32_t i = 0; i < program->code.count && !program->outside_core; i++) {
    const Effects effects = insn_effects(machine, &program->code.at[i]);
    const Insn *insn = &program->code.at[i];
    const Operand place = insn->dst.kind == OPERAND_INDIRECT ? insn->dst : insn->a;
    named |= effects.reads | effects.writes;
    pointers |= place.kind == OPERAND_INDIRECT ? 1U << place.value : 0;
  }
  return json_pack("{ss ss? ss si sb so si si si}", "name", machine->name, "rules", machine->rules,
                   "comment", machine->comment, "bits", (int)machine->bits, "isSigned",
                   machine->is_signed, "registers", names, "flags", (int)flags, "namedRegisters",
                   (int)named, "pointers", (int)pointers);
}

static json_t *remarks(const ShowPage *page) {
  static const char *const sentences[] = {[NOTE_UNREACHABLE] = "unreachable",
                                          [NOTE_NEVER_RAN] = "ran on no test input",
                                          [NOTE_DEAD] = "dead: nothing depends on it"};
  json_t *list = json_array();
  for (size_t i = 0; i < page->notes.count; i++)
    json_array_append_new(list, json_pack("{sI ss}", "line", (json_int_t)page->notes.items[i].line,
                                          "text", sentences[page->notes.items[i].kind]));
  return list;
}

static bool has_unsigned_input(const Spec *spec) {
  bool found = false;
  for (uint32_t i = 0; i < spec->input_count; i++)
    found |= spec->inputs[i].max > word_mask(spec->contract.machine->bits) / 2;
  return found;
}

static json_t *page_data(const ShowPage *page) {
  const Spec *spec = page->spec;
  const char *slash = strrchr(page->path, '/'); // a page gets passed on, and folders are private
  json_t *events = json_array();
#define X(name, key, values) json_array_append_new(events, json_pack("[si]", key, values));
  STEP_EVENTS(X)
#undef X
  json_t *runs = json_array();
  for (size_t i = 0; i < page->inputs.count; i++)
    json_array_append_new(runs, recording_make(page, &page->inputs.items[i]));
  json_t *verdict = verdict_json(spec, page->program, page->path, page->verdict);
  json_object_del(verdict, "counterexample"); // the first run holds it
  return json_pack("{so so so so so so so so so so sb}", "name", cli_json_safe_line(spec->name),
                   "description", cli_json_string(spec->description), "file",
                   cli_json_safe_line(slash ? slash + 1 : file_display_name(page->path)), "machine",
                   machine_json(page->program), "verdict", verdict, "lines",
                   source_lines(page->program), "instructions", instructions(page->program),
                   "remarks", remarks(page), "events", events, "runs", runs, "prefersUnsigned",
                   has_unsigned_input(spec));
}

// Without a '<', nothing in the data can end its script element or open a comment.
static void add_data(const ShowPage *page, Text *html) {
  json_t *data = page_data(page);
  char *dumped = json_dumps(data, JSON_COMPACT);
  INVARIANT(dumped);
  for (const char *at = dumped; *at;) {
    const size_t plain = strcspn(at, "<>&");
    text_add_bytes(html, at, plain);
    at += plain;
    if (*at)
      text_add(html, "\\u%04x", (unsigned)*at++);
  }
  free(dumped);
  json_decref(data);
}

void page_write(const ShowPage *page, Text *html) {
  const struct {
    const char *mark, *text;
  } parts[] = {{"/* page.css */", page_css},
               {"/* data */", NULL},
               {"/* playback.js */", page_playback_js},
               {"/* listing.js */", page_listing_js},
               {"/* page.js */", page_js}};
  const char *at = page_html;
  for (size_t i = 0; i < COUNT_OF(parts); i++) {
    const char *mark = strstr(at, parts[i].mark);
    INVARIANT(mark);
    text_add_bytes(html, at, (size_t)(mark - at));
    if (parts[i].text)
      text_add(html, "%s", parts[i].text);
    else
      add_data(page, html);
    at = mark + strlen(parts[i].mark);
  }
  text_add(html, "%s", at);
}
