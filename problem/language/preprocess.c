// C's preprocessor, without other files: macros, with or without parameters, and conditions.
//
// Tokens wait on a stack. Using a macro pushes its replacement above a mark, and the macro is not
// used again until that mark has been taken off.
#include "base/alloc.h"
#include "problem/language/parser.h"

#include <stdlib.h>
#include <string.h>

// What the standard headers would define.
static const char prelude[] =
    "#define true 1\n#define false 0\n#define EXIT_SUCCESS 0\n#define EXIT_FAILURE 1\n"
    "#define CHAR_BIT 8\n#define CHAR_MIN (-128)\n#define CHAR_MAX 127\n"
    "#define SCHAR_MIN (-128)\n#define SCHAR_MAX 127\n#define UCHAR_MAX 255\n"
    "#define SHRT_MIN (-32768)\n#define SHRT_MAX 32767\n#define USHRT_MAX 65535\n"
    "#define INT_MIN (-INT_MAX - 1)\n#define INT_MAX 0x7fffffff\n#define UINT_MAX 0xffffffff\n"
    "#define LONG_MIN (-LONG_MAX - 1)\n#define LONG_MAX 0x7fffffffffffffff\n"
    "#define ULONG_MAX 0xffffffffffffffff\n#define SIZE_MAX ULONG_MAX\n"
    "#define LLONG_MIN LONG_MIN\n#define LLONG_MAX LONG_MAX\n#define ULLONG_MAX ULONG_MAX\n"
    "#define INT8_MIN (-128)\n#define INT8_MAX 127\n#define UINT8_MAX 255\n"
    "#define INT16_MIN (-32768)\n#define INT16_MAX 32767\n#define UINT16_MAX 65535\n"
    "#define INT32_MIN INT_MIN\n#define INT32_MAX INT_MAX\n#define UINT32_MAX UINT_MAX\n"
    "#define INT64_MIN LONG_MIN\n#define INT64_MAX LONG_MAX\n#define UINT64_MAX ULONG_MAX\n"
    "#define INT8_C(n) n\n#define UINT8_C(n) n\n#define INT16_C(n) n\n#define UINT16_C(n) n\n"
    "#define INT32_C(n) n\n#define UINT32_C(n) ((unsigned)n)\n"
    "#define INT64_C(n) ((long)n)\n#define UINT64_C(n) ((unsigned long)n)\n"
    "#define __attribute__(ignored)\n#define static_assert _Static_assert\n";

enum { MOST_PUSHES = 20 * MAX_MODEL_TOKENS }; // macros may also multiply and then vanish

typedef struct {
  Span name;
  const Token *parameters; // every second token
  size_t parameter_count;
  const Token *body, *end;
  bool takes_arguments, is_busy;
} Macro;

typedef struct {
  const Token *opened_by;
  bool is_kept, was_kept; // this branch; this or an earlier one
} OpenCondition;

typedef struct {
  const Source *source;
  Error *error;
  Macro macros[MAX_MODEL_NAMES];
  size_t macro_count;
  OpenCondition conditions[MAX_NESTING + 1];
  uint32_t open, depth;
  size_t pushes;
} Preprocessor;

#define REFUSE(self, token, ...)                                                                   \
  error_at((self)->error, (self)->source, (token)->offset, __VA_ARGS__)

static Macro *find_macro(Preprocessor *self, const Token *token) {
  for (size_t i = 0; token->kind == TOKEN_NAME && i < self->macro_count; i++)
    if (same_spelling(self->macros[i].name, token->text))
      return &self->macros[i];
  return NULL;
}

// A mark is a TOKEN_END whose offset numbers a macro. Says whether a token is left on top.
static bool drop_marks(Preprocessor *self, Tokens *stack) {
  while (stack->count && stack->items[stack->count - 1].kind == TOKEN_END)
    self->macros[stack->items[--stack->count].offset].is_busy = false;
  return stack->count > 0;
}

static bool expand(Preprocessor *self, const Token *first, const Token *end, Tokens *out);

// Takes "(a, b)" off the stack. Each argument is expanded, and ends in a TOKEN_END.
static bool take_arguments(Preprocessor *self, const Token *use, const Macro *macro, Tokens *stack,
                           Tokens *arguments) {
  Tokens raw = {0};
  size_t count = 0;
  bool done = true;
  stack->count--;
  for (uint32_t open = 1; open && done;) {
    if (!drop_marks(self, stack)) {
      done = REFUSE(self, use, "the arguments of this macro are never closed");
      break;
    }
    const Token token = stack->items[--stack->count];
    open = open + token_is(&token, "(") - token_is(&token, ")");
    if (open > 1 || (open && !token_is(&token, ","))) {
      LIST_PUSH(&raw, token);
      continue;
    }
    count += open || raw.count || macro->parameter_count;
    done = !raw.count || expand(self, raw.items, raw.items + raw.count, arguments);
    LIST_PUSH(arguments, (Token){.text.text = ""});
    raw.count = 0;
  }
  free(raw.items);
  return done && (count == macro->parameter_count ||
                  REFUSE(self, use, "the macro %.*s takes %zu argument%s", SPAN(macro->name),
                         macro->parameter_count, macro->parameter_count == 1 ? "" : "s"));
}

static bool push_replacement(Preprocessor *self, const Token *use, Macro *macro,
                             const Tokens *arguments, Tokens *stack) {
  macro->is_busy = true;
  LIST_PUSH(stack, ((Token){.text.text = "", .offset = (uint32_t)(macro - self->macros)}));
  for (const Token *word = macro->end; word-- > macro->body;) {
    size_t parameter = 0;
    while (parameter < macro->parameter_count &&
           !same_spelling(macro->parameters[2 * parameter].text, word->text))
      parameter++;
    if (token_is(word, "#") || token_is(word, "##"))
      return REFUSE(self, use, "this macro uses # or ##, which a model does not have");
    if (parameter == macro->parameter_count)
      LIST_PUSH(stack, ((Token){word->kind, word->text, use->offset, .from_macro = true}));
    size_t number = macro->parameter_count;
    for (size_t i = arguments->count; parameter < macro->parameter_count && i-- > 0;) {
      if (arguments->items[i].kind == TOKEN_END)
        number--;
      else if (number == parameter)
        LIST_PUSH(stack, arguments->items[i]);
    }
    self->pushes += 1 + (parameter < macro->parameter_count ? arguments->count : 0);
    if (self->pushes > MOST_PUSHES)
      return REFUSE(self, use, "macros expand to more than the limit of %d words",
                    MAX_MODEL_TOKENS);
  }
  return true;
}

static bool expand_top(Preprocessor *self, Tokens *stack, Tokens *out) {
  Token token = stack->items[--stack->count];
  Macro *macro = token.is_final ? NULL : find_macro(self, &token);
  token.is_final |= macro && macro->is_busy;
  if (!macro || token.is_final ||
      (macro->takes_arguments &&
       !(drop_marks(self, stack) && token_is(&stack->items[stack->count - 1], "(")))) {
    LIST_PUSH(out, token);
    return out->count <= MAX_MODEL_TOKENS ||
           REFUSE(self, &token, "the model has more than the limit of %d words", MAX_MODEL_TOKENS);
  }
  Tokens arguments = {0};
  const bool done =
      (!macro->takes_arguments || take_arguments(self, &token, macro, stack, &arguments)) &&
      push_replacement(self, &token, macro, &arguments, stack);
  free(arguments.items);
  return done;
}

static bool expand(Preprocessor *self, const Token *first, const Token *end, Tokens *out) {
  if (self->depth == MAX_NESTING)
    return REFUSE(self, first, "macros are nested deeper than the limit of %d levels", MAX_NESTING);
  Tokens stack = {0};
  while (end > first)
    LIST_PUSH(&stack, *--end);
  bool done = true;
  self->depth++;
  while (done && drop_marks(self, &stack))
    done = expand_top(self, &stack, out);
  self->depth--;
  free(stack.items);
  return done;
}

static bool define(Preprocessor *self, const Token *name, const Token *end) {
  Macro macro = {name->text, name + 2, .body = name + 1, .end = end};
  macro.takes_arguments = macro.body < end && token_is(macro.body, "(") && !name[1].follows_space;
  if (macro.takes_arguments) {
    const Token *at = macro.parameters;
    while (at + 1 < end && at->kind == TOKEN_NAME) {
      macro.parameter_count++;
      if (!token_is(++at, ","))
        break;
      at++;
    }
    if (at == end || !token_is(at, ")"))
      return REFUSE(self, at - (at == end), "%s",
                    token_is(at, "...")
                        ? "a model has no macros with a variable number of arguments"
                        : "expected a parameter's name or ')'");
    macro.body = at + 1;
  }
  Macro *known = find_macro(self, name);
  if (!known && self->macro_count == MAX_MODEL_NAMES)
    return REFUSE(self, name, "there are more than the limit of %d macros", MAX_MODEL_NAMES);
  *(known ? known : &self->macros[self->macro_count++]) = macro;
  return true;
}

static Token truth_token(bool truth, const Token *place) {
  return (Token){TOKEN_NUMBER, {truth ? "1" : "0", 1}, place->offset, .from_macro = true};
}

static bool test_condition(Preprocessor *self, const Token *word, const Token *end, bool *holds) {
  if (token_is(word, "ifdef") || token_is(word, "ifndef")) {
    *holds = (find_macro(self, word + 1) != NULL) == token_is(word, "ifdef");
    return (word + 1 < end && word[1].kind == TOKEN_NAME) ||
           REFUSE(self, word, "expected a macro's name after this");
  }
  Tokens asked = {0};
  Tokens expanded = {0};
  for (const Token *at = word + 1; at < end; at++) {
    const ptrdiff_t name = token_is(at, "defined") ? 1 + token_is(at + 1, "(") : 0;
    const bool is_test = name && end - at >= 2 * name;
    LIST_PUSH(&asked, is_test ? truth_token(find_macro(self, at + name) != NULL, at) : *at);
    at += is_test ? 2 * name - 1 : 0;
  }
  bool done = !asked.count || expand(self, asked.items, asked.items + asked.count, &expanded);
  for (size_t i = 0; i < expanded.count; i++)
    if (expanded.items[i].kind == TOKEN_NAME)
      expanded.items[i] = truth_token(false, &expanded.items[i]);
  LIST_PUSH(&expanded, ((Token){.text.text = "", .offset = word->offset}));
  done = done && parse_directive_condition(self->source, &expanded, holds, self->error);
  free(asked.items);
  free(expanded.items);
  return done;
}

static bool obey_condition(Preprocessor *self, const Token *word, const Token *end) {
  if (*word->text.text == 'i') {
    if (self->open == MAX_NESTING)
      return REFUSE(self, word, "#if is nested deeper than the limit of %d levels", MAX_NESTING);
    const bool in_dropped_text = !self->conditions[self->open].is_kept;
    self->conditions[++self->open] = (OpenCondition){word, false, in_dropped_text};
  }
  if (!self->open)
    return REFUSE(self, word, "there is no #if for this #%.*s", SPAN(word->text));
  OpenCondition *condition = &self->conditions[self->open];
  self->open -= token_is(word, "endif");
  condition->is_kept = !condition->was_kept;
  if (condition->is_kept && !token_is(word, "else") && !token_is(word, "endif") &&
      !test_condition(self, word, end, &condition->is_kept))
    return false;
  condition->was_kept |= condition->is_kept;
  return true;
}

static bool is_known_header(const Token *name) {
  static const char *const endings[] = {"c8opt.h\"",    "\"stdio.h\"",   "\"stdlib.h\"",
                                        "\"stdint.h\"", "\"stdbool.h\"", "\"limits.h\""};
  for (size_t i = 0; i < COUNT_OF(endings); i++)
    if (memmem(name->text.text, name->text.length, endings[i], strlen(endings[i])))
      return true;
  return token_is(name, "<");
}

static bool obey(Preprocessor *self, const Token *word, const Token *end) {
  static const char *const conditions[] = {"if", "ifdef", "ifndef", "elif", "else", "endif"};
  for (size_t i = 0; word < end && i < COUNT_OF(conditions); i++)
    if (token_is(word, conditions[i]))
      return obey_condition(self, word, end);
  if (word == end || !self->conditions[self->open].is_kept || token_is(word, "pragma"))
    return true;
  const Token *name = word + 1;
  if (token_is(word, "include"))
    return (name < end && is_known_header(name)) ||
           REFUSE(self, word,
                  "a model is one file: it may include only \"c8opt.h\" and standard headers");
  if (token_is(word, "error"))
    return REFUSE(self, word, "the model stops at this #error");
  if (!token_is(word, "define") && !token_is(word, "undef"))
    return REFUSE(self, word, "a model has no directive #%.*s", SPAN(word->text));
  if (name == end || name->kind != TOKEN_NAME)
    return REFUSE(self, word, "expected a macro's name after this");
  if (token_is(word, "define"))
    return define(self, name, end);
  Macro *macro = find_macro(self, name);
  if (macro)
    *macro = self->macros[--self->macro_count];
  return true;
}

static bool begins_directive(const Token *token) {
  return token->starts_line && token_is(token, "#");
}

static bool read_lines(Preprocessor *self, const Token *at, Tokens *out) {
  while (at->kind != TOKEN_END) {
    const bool is_directive = begins_directive(at);
    const Token *end = at + 1;
    while (end->kind != TOKEN_END && !(is_directive ? end->starts_line : begins_directive(end)))
      end++;
    if (is_directive ? !obey(self, at + 1, end)
                     : self->conditions[self->open].is_kept && !expand(self, at, end, out))
      return false;
    at = end;
  }
  return !self->open || REFUSE(self, self->conditions[self->open].opened_by, "this has no #endif");
}

bool tokens_preprocess(const Source *source, Tokens *tokens, Error *error) {
  Preprocessor *self = alloc_zeroed(1, sizeof *self);
  self->source = source;
  self->error = error;
  self->conditions[0].is_kept = true;
  Tokens standard = {0};
  Tokens own = {0};
  tokens_split(prelude, false, &standard);
  tokens_split(source->text, false, &own);
  const bool done = read_lines(self, standard.items, tokens) && read_lines(self, own.items, tokens);
  LIST_PUSH(tokens, own.items[own.count - 1]);
  free(standard.items);
  free(own.items);
  free(self);
  return done;
}
