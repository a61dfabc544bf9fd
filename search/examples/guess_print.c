// Writes a guess as C. Every value is cut to the width of the lanes, so the model wraps as they do.
#include "search/examples/guess.h"

#include <stdarg.h>
#include <stdio.h>

typedef struct {
  const Guess *guess;
  const GuessSetting *setting;
  Text *text;
  char type[12];
  uint32_t indent, depth;
  uint32_t variables, arrays; // a bit for each that the guess names
} GuessPrinter;

static const char *const spellings[] = {
#define X(name, spelling, weight, price) spelling,
    GUESS_OPERATORS(X)
#undef X
};

static const char array_names[GUESS_ARRAYS] = {'a', 'b', 'c', 's'};

static void begin_line(const GuessPrinter *self) {
  text_add(self->text, "%*s", 2 * (int)self->indent, "");
}

static void print_variable(const GuessPrinter *self, uint32_t number) {
  if (number >= FIRST_COUNTER)
    text_add(self->text, "%c", 'i' + (number - FIRST_COUNTER));
  else if (number >= FIRST_LOCAL)
    text_add(self->text, "v%u", number - FIRST_LOCAL);
  else
    text_add(self->text, "x%u", number);
}

static void print_value(const GuessPrinter *self, const GuessNode *node);

static void print_operation(const GuessPrinter *self, const GuessNode *node) {
  Text *text = self->text;
  const uint32_t kind = node->kind;
  const bool is_call = kind == GUESS_MIN || kind == GUESS_MAX;
  const bool wraps = kind == GUESS_ADD || kind == GUESS_SUB || kind == GUESS_MUL ||
                     kind == GUESS_SHL || kind == GUESS_SHR;
  // In unsigned arithmetic nothing overflows. It also makes a right shift fill with zeros.
  const bool as_unsigned =
      kind == GUESS_SHL || kind == GUESS_SHR ||
      (wraps && (self->setting->bits == 32 || (kind == GUESS_MUL && self->guess->is_unsigned)));
  if (wraps)
    text_add(text, "(%s)", self->type);
  text_add(text, "%s(", is_call ? spellings[kind] : "");
  if (as_unsigned)
    text_add(text, kind == GUESS_SHR && self->setting->bits == 16 ? "(uint16_t)" : "(unsigned)");
  print_value(self, node + 1);
  text_add(text, is_call ? ", " : " %s ", spellings[kind]);
  print_value(self, guess_next(node + 1));
  text_add(text, ")");
}

static void print_value(const GuessPrinter *self, const GuessNode *node) {
  Text *text = self->text;
  switch (node->kind) {
  case GUESS_CONSTANT:
    if (self->guess->is_unsigned && node->value < 0)
      text_add(text, "(%s)", self->type);
    text_add(text, node->value < 0 ? "(%d)" : "%d", node->value);
    break;
  case GUESS_VARIABLE: print_variable(self, (uint32_t)node->value); break;
  case GUESS_ELEMENT:
    text_add(text, "%c[", array_names[node->value]);
    if (self->setting->is_padded && self->guess->is_unsigned)
      text_add(text, "(int%u_t)", self->setting->bits);
    print_value(self, node + 1);
    text_add(text, self->setting->is_padded ? " + 1]" : "]");
    break;
  case GUESS_ABS:
    text_add(text, self->guess->is_unsigned ? "(" : "(%s)abs(", self->type);
    print_value(self, node + 1);
    text_add(text, ")");
    break;
  case GUESS_CHOOSE:
    for (const GuessNode *child = node + 1; child < guess_next(node); child = guess_next(child)) {
      text_add(text, child == node + 1 ? "(" : child == guess_next(node + 1) ? " ? " : " : ");
      print_value(self, child);
    }
    text_add(text, ")");
    break;
  default: print_operation(self, node); break;
  }
}

// Prints a line in which each @ stands for the next of the values, and # for the counter, $ for the
// type of a value, and ~ for a cast that makes a value signed.
static void print_line(const GuessPrinter *self, const char *format,
                       const GuessNode *const *values) {
  begin_line(self);
  for (; *format; format++)
    if (*format == '@')
      print_value(self, *values++);
    else if (*format == '#')
      print_variable(self, FIRST_COUNTER + self->depth);
    else if (*format == '$')
      text_add(self->text, "%s", self->type);
    else if (*format == '~' && self->guess->is_unsigned)
      text_add(self->text, "(int%u_t)", self->setting->bits);
    else if (*format != '~')
      text_add_bytes(self->text, format, 1);
  text_add(self->text, "\n");
}

static void print_heading(const GuessPrinter *self, const GuessNode *node) {
  static const char *const ranges[] = {
      "for ($ # = @; ~# < ~@; #++) {", "for ($ # = @ - 1; ~# >= ~@; #--) {",
      "for ($ # = @; ~# <= ~@; #++) {", "for ($ # = @; ~# >= ~@; #--) {"};
  const GuessNode *first = node + 1;
  if (node->kind != GUESS_FOR)
    print_line(self, node->kind == GUESS_IF ? "if (@) {" : "for ($ # = 0; @; #++) {", &first);
  else if (node->value & FOR_DOWNWARD)
    print_line(self, ranges[node->value], (const GuessNode *[]){guess_next(first), first});
  else
    print_line(self, ranges[node->value], (const GuessNode *[]){first, guess_next(first)});
}

static void print_body(GuessPrinter *self, const GuessNode *owner) {
  for (const GuessNode *node = guess_body(owner); node < guess_next(owner);
       node = guess_next(node)) {
    const GuessNode *first = node + 1;
    if (guess_has_body(node->kind)) {
      print_heading(self, node);
      self->indent++;
      self->depth += guess_is_loop(node->kind);
      print_body(self, node);
      self->depth -= guess_is_loop(node->kind);
      self->indent--;
      print_line(self, "}", NULL);
    } else if (node->kind == GUESS_ASSIGN) {
      print_line(self, "@ = @;", (const GuessNode *[]){first, guess_next(first)});
    } else if (node->kind == GUESS_SWAP) { // an element first, whose index may name the other
      const GuessNode *left = first->kind == GUESS_ELEMENT ? first : guess_next(first);
      const GuessNode *right = left == first ? guess_next(first) : first;
      print_line(self, "{ $ t = @; @ = @; @ = t; }",
                 (const GuessNode *[]){left, left, right, right});
    } else {
      print_line(self, node->kind == GUESS_WRITE ? "output(@);" : "break;", &first);
    }
  }
}

__attribute__((format(printf, 2, 3))) static void print_text(const GuessPrinter *self,
                                                             const char *format, ...) {
  char line[256];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(line, sizeof line, format, arguments);
  va_end(arguments);
  print_line(self, line, NULL);
}

// Reads one list into the arrays from `array` on, and its length into the field's variable.
static void print_list(GuessPrinter *self, uint32_t index, uint32_t array) {
  const InputField *field = &self->setting->layout->at[index];
  const char *pad = self->setting->is_padded ? " + 1" : "";
  const int32_t sentinel = (int32_t)word_signed(field->sentinel, self->setting->bits);
  if (field->kind == FIELD_ENDED) {
    print_text(self, "$ x%u = 0;", index);
    print_text(self, "for ($ t = ANY; t != ($)%d; t = ANY) {", sentinel);
    for (uint32_t k = 0; k < field->width; k++)
      print_text(self, "  %c[x%u%s] = %s;", array_names[array + k], index, pad, k ? "ANY" : "t");
    print_text(self, "  x%u++;", index);
  } else {
    Text length FREED_BY(text_free) = {0};
    for (uint32_t k = 0; k < 2 && field->factors[k] != NO_FIELD; k++)
      text_add(&length, k ? " * x%u" : "x%u", field->factors[k]);
    if (field->offset || !length.length)
      text_add(&length, length.length ? " + %d" : "%d", field->offset);
    const char *count = field->kind == FIELD_PREFIXED ? "COUNT" : length.bytes;
    const bool is_named = self->variables >> index & 1 || field->repeat;
    if (is_named)
      print_text(self, "$ x%u = %s;", index, count);
    if (is_named)
      print_text(self, "for ($ i = 0; i < x%u; i++) {", index);
    else
      print_text(self, "for ($ i = 0; i < %s; i++) {", count);
    for (uint32_t k = 0; k < field->width; k++)
      print_text(self, "  %c[i%s] = ANY;", array_names[array + k], pad);
  }
  print_text(self, "}");
}

// Reads all the lists of a field into one array, with what stands between them.
static void print_flat_lists(GuessPrinter *self, uint32_t index, char name) {
  const InputField *field = &self->setting->layout->at[index];
  const char *pad = self->setting->is_padded ? " + 1" : "";
  print_text(self, "$ x%u = 0;", index);
  if (field->repeat == REPEAT_COUNTED)
    print_text(self, "for ($ list = 0; list < x%u; list++) {", field->factors[0]);
  else
    print_text(self, "for (;;) {");
  print_text(self, "  $ t = ANY, length = %s;", field->kind == FIELD_ENDED ? "0" : "t");
  print_text(self, "  %c[x%u++%s] = t;", name, index, pad);
  if (field->kind == FIELD_ENDED)
    print_text(self, "  for (; t != ($)%d; length++) {",
               (int32_t)word_signed(field->sentinel, self->setting->bits));
  else
    print_text(self, "  for ($ i = 0; i < length; i++) {");
  print_text(self, "    t = ANY;");
  print_text(self, "    %c[x%u++%s] = t;", name, index, pad);
  print_text(self, "  }");
  if (field->repeat == REPEAT_UNTIL_EMPTY)
    print_text(self, "  if (length == 0) break;");
  print_text(self, "}");
}

static void print_reading(GuessPrinter *self) {
  const InputLayout *layout = self->setting->layout;
  uint32_t counts = 0;
  for (uint32_t i = 0; i < layout->count; i++)
    for (uint32_t k = 0; k < 2; k++)
      counts |= layout->at[i].factors[k] == NO_FIELD ? 0 : 1U << layout->at[i].factors[k];
  for (uint32_t i = 0, array = 0; i < layout->count; i++) {
    const InputField *field = &layout->at[i];
    if (field->kind == FIELD_SCALAR) {
      print_text(self, "$ x%u = %s;", i, counts >> i & 1 ? "COUNT" : "ANY");
      continue;
    }
    for (uint32_t k = 0; k < field->width; k++)
      print_text(self, "static $ %c[%u];", array_names[array + k],
                 self->setting->capacity + 2 * self->setting->is_padded);
    if (field->is_flat) {
      print_flat_lists(self, i, array_names[array]);
    } else {
      if (field->repeat == REPEAT_COUNTED)
        print_text(self, "for ($ list = 0; list < x%u; list++) {", field->factors[0]);
      else if (field->repeat)
        print_text(self, "for (;;) {");
      self->indent += field->repeat != REPEAT_ONCE;
      print_list(self, i, array);
      if (field->repeat == REPEAT_UNTIL_EMPTY)
        print_text(self, "if (x%u == 0) break;", i);
      if (field->repeat && self->setting->is_padded)
        print_text(self, "%c[x%u + 1] = 0;", array_names[array], i);
    }
    array += field->width;
  }
}

void guess_print(const Guess *guess, const GuessSetting *setting, Text *text) {
  GuessPrinter self = {guess, setting, text, .indent = 1};
  const bool is_signed = !guess->is_unsigned && setting->word_bits == setting->bits;
  const long long most = word_mask(setting->word_bits - is_signed);
  snprintf(self.type, sizeof self.type, "%sint%u_t", guess->is_unsigned ? "u" : "", setting->bits);
  for (const GuessNode *node = guess->at; node < guess_next(guess->at); node++) {
    self.variables |= node->kind == GUESS_VARIABLE ? 1U << node->value : 0;
    self.arrays |= node->kind == GUESS_ELEMENT ? 1U << node->value : 0;
  }
  text_add(text,
           "#include \"c8opt.h\"\n#define ANY input(%lld, %lld)\n#define COUNT input(0, %u)\n",
           is_signed ? -most - 1 : 0, most, setting->capacity);
  text_add(text, "int main(void) {\n");
  if (self.arrays >> SPARE_ARRAY & 1)
    print_text(&self, "static $ %c[%u];", array_names[SPARE_ARRAY],
               SPARE_LENGTH + 2U * setting->is_padded);
  print_reading(&self);
  for (uint32_t number = FIRST_LOCAL; number < FIRST_COUNTER; number++)
    if (self.variables >> number & 1)
      print_text(&self, "$ v%u = 0;", number - FIRST_LOCAL);
  print_body(&self, guess->at);
  text_add(text, "%s  return 0;\n}\n", layout_has_passes(setting->layout) ? "  }\n" : "");
}
