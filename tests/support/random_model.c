// Templates are expanded: each $ and the letter after it become a random piece of that kind.
#include "tests/support/random_model.h"

#include "base/alloc.h"

#include <string.h>

enum { SCALARS = 4, FUNCTIONS = 2, DEEPEST_STATEMENT = 2, DEEPEST_EXPRESSION = 2 };

typedef struct {
  Random *random;
  const RandomModelStyle *style;
  Text *text;
  uint32_t functions; // that may be called
  uint32_t statement_depth, expression_depth;
  uint32_t loops; // around this place; loop k counts with the variable ik
  bool in_main;
} ModelWriter;

#define PICK(writer, choices) (choices)[random_below((writer)->random, COUNT_OF(choices))]

static bool one_in(ModelWriter *writer, uint32_t times) {
  return random_below(writer->random, times) == 0;
}

static void expand(ModelWriter *writer, const char *template);

static void write_type(ModelWriter *writer) {
  static const char *const narrow[] = {"short",   "int16_t", "int16_t",    "uint16_t",
                                       "uint8_t", "bool",    "signed char"};
  static const char *const wide[] = {"int", "int", "unsigned", "long", "uint64_t", "long long"};
  expand(writer, writer->style->narrow_types || one_in(writer, 2) ? PICK(writer, narrow)
                                                                  : PICK(writer, wide));
}

static void write_number(ModelWriter *writer) {
  static const char *const narrow[] = {"0",  "1",   "1",    "2",   "3",   "7",     "-1",     "-5",
                                       "10", "'a'", "0x7f", "017", "255", "32767", "$pTHREE"};
  static const char *const wide[] = {"65536",
                                     "2147483647",
                                     "0x80000000",
                                     "3u",
                                     "-9L",
                                     "4294967296",
                                     "0xffffffffffffffff",
                                     "sizeof(short)",
                                     "(-2147483647 - 1)"};
  expand(writer, writer->style->narrow_types || !one_in(writer, 4) ? PICK(writer, narrow)
                                                                   : PICK(writer, wide));
}

// Signed arithmetic is done on operands that are too narrow to overflow.
static void write_expression(ModelWriter *writer) {
  static const char *const leaves[] = {"$v", "$v", "$v", "$n", "$i", "$pg"};
  static const char *const narrow[] = {"((short)$e + (short)$e)",
                                       "((short)$e - (short)$e)",
                                       "((short)$e * (signed char)$e)",
                                       "((short)$e / ((uint8_t)$e + 1))",
                                       "((short)$e % ((signed char)$e | 1))",
                                       "($e & $e)",
                                       "($e | $e)",
                                       "($e ^ ($e))",
                                       "(~$e)",
                                       "(!$e)",
                                       "(-(short)$e)",
                                       "($e >> ($e & 7))",
                                       "((uint8_t)$e << ($e & 7))",
                                       "$c",
                                       "$c",
                                       "($c ? $e : $e)",
                                       "min($e, $e)",
                                       "max($e, $e)",
                                       "abs((short)$e)",
                                       "($t)$e",
                                       "a[$e & 3]",
                                       "a[$e & 3]",
                                       "$pm[$e & 1][(uint8_t)$e % 3]",
                                       "$pTWICE((short)$e)"};
  static const char *const wide[] = {"((unsigned)$e * (unsigned)$e)",
                                     "((unsigned)$e - (uint16_t)$e)",
                                     "((long)(int)$e * (int)$e)",
                                     "((uint64_t)$e * $e)",
                                     "((uint64_t)$e + $e)",
                                     "((unsigned)$e << ($e & 31))",
                                     "($e / ((unsigned)$e | 1))",
                                     "((uint64_t)$e % ((uint64_t)$e | 2))",
                                     "(-(unsigned)$e)",
                                     "((int)$e + (long)(short)$e)",
                                     "((uint64_t)$e >> ($e & 63))",
                                     "__builtin_popcount($e)"};
  static const char *const flawed[] = {"($e + $e)", "($e * $e)",  "($e - $e)",  "($e / $e)",
                                       "($e % $e)", "($e << $e)", "($e >> $e)", "a[$e]",
                                       "(- $e)",    "$pm[0][$e]"};
  const RandomModelStyle *style = writer->style;
  const bool is_leaf = writer->expression_depth >= DEEPEST_EXPRESSION || one_in(writer, 3);
  writer->expression_depth++;
  expand(writer, is_leaf                                     ? PICK(writer, leaves)
                 : style->has_flaws && one_in(writer, 10)    ? PICK(writer, flawed)
                 : !style->narrow_types && one_in(writer, 4) ? PICK(writer, wide)
                                                             : PICK(writer, narrow));
  writer->expression_depth--;
}

static void write_condition(ModelWriter *writer) {
  static const char *const conditions[] = {"($e < $e)",  "($e <= $e)", "($e > $e)",  "($e >= $e)",
                                           "($e == $e)", "($e != $e)", "($e && $e)", "($e || $e)",
                                           "($v < $v)",  "($v > $n)"};
  expand(writer, PICK(writer, conditions));
}

static const char *choose_statement(ModelWriter *writer) {
  static const char *const plain[] = {
      "$v = $e;",
      "$v = $e;",
      "$v = $e;",
      "a[$e & 3] = $e;",
      "$v ^= $e;",
      "$v &= $e;",
      "$v >>= $e & 3;",
      "$pg = $e;",
      "$pm[$e & 1][2] = $e;",
      "{ $t k = $e; $v = k; }",
      "{ uint8_t k = $e; a[k++ & 3] = $e; $v = k; }",
      "{ short k = $e; $v = $c && k-- > 2 ? ++k : (k += 3, k); $pg = k; }",
      "{ static uint8_t calls = 250; $v = calls++; }",
      "{ short row[($e & 1) + 1]; row[0] = $e; $v = row[0] + (int)sizeof row; }"};
  static const char *const nested[] = {
      "if $c {\n$s}",
      "if $c {\n$s} else {\n$s}",
      "if $c\n$s",
      "switch ($e & 3) {\ncase 0:\n$scase 2:\n$sbreak;\ndefault:\n$s}",
      "for (int $k = 0; $k < 3; $k++) {\n$b}",
      "for (int $k = $e & 3; $k--;) {\n$b}",
      "{ int $k = 0; do {\n$b} while (++$k < 3 && $c); }",
      "{ uint8_t $k = $e & 15; while (($k /= 2) != 0) {\n$b} }"};
  static const char *const calls[] = {"$v = $f($e, a);", "$f($e, a);", "if $c $v = $f($e, a);",
                                      "$v = $psum($e & 3, $pm[$e & 1]);"};
  static const char *const traffic[] = {"output($e);", "output($e);", "$v = $r;"};
  if (writer->statement_depth < DEEPEST_STATEMENT && one_in(writer, 3))
    return PICK(writer, nested);
  if (writer->loops && one_in(writer, 5))
    return one_in(writer, 2) ? "if $c break;" : "if $c continue;";
  if (writer->functions && one_in(writer, 5))
    return PICK(writer, calls);
  if (!writer->in_main && one_in(writer, 6))
    return "if $c return $e;";
  if (writer->in_main && !writer->style->fixed_traffic && one_in(writer, 4))
    return writer->loops ? traffic[0] : PICK(writer, traffic);
  return PICK(writer, plain);
}

static void write_statement(ModelWriter *writer) {
  const char *statement = choose_statement(writer);
  writer->statement_depth++;
  expand(writer, statement);
  expand(writer, "\n");
  writer->statement_depth--;
}

static void write_piece(ModelWriter *writer, char kind) {
  const RandomModelStyle *style = writer->style;
  Text *text = writer->text;
  switch (kind) {
  case 'e': write_expression(writer); break;
  case 'c': write_condition(writer); break;
  case 'n':
    expand(writer, "(");
    write_number(writer);
    expand(writer, ")");
    break;
  case 't': write_type(writer); break;
  case 's': write_statement(writer); break;
  case 'b':
    writer->loops++;
    expand(writer, one_in(writer, 2) ? "$s$s" : "$s");
    writer->loops--;
    break;
  case 'v': text_add(text, "v%u", random_below(writer->random, SCALARS)); break;
  case 'k': text_add(text, "i%u", writer->loops); break;
  case 'i':
    if (writer->loops)
      text_add(text, "i%u", random_below(writer->random, writer->loops));
    else
      expand(writer, "$v");
    break;
  case 'f':
    expand(writer, "$p");
    text_add(text, "f%u", random_below(writer->random, writer->functions));
    break;
  case 'r': text_add(text, "input(%d, %d)", style->low, style->high); break;
  default: text_add(text, "%s", style->prefix ? style->prefix : ""); break;
  }
}

static void expand(ModelWriter *writer, const char *template) {
  while (*template) {
    const size_t length = strcspn(template, "$");
    text_add_bytes(writer->text, template, length);
    template += length;
    if (*template) {
      write_piece(writer, template[1]);
      template += 2;
    }
  }
}

static void write_reading(ModelWriter *writer) {
  static const char *const readings[] = {
      "",
      "int n = input(0, 3);\nfor (int i = 0; i < n; i++)\n  a[i] = $r;\n",
      "int n = input(1, 2);\nwhile (n--) {\nv1 = $r;\n$soutput($e);\n}\n",
      "for (int n = 0, x; (x = $r) != 0; n++) {\nassume(n < 3);\nv1 = x;\n$s}\n",
      "int n = input(1, 3), x = 0;\nfor (int i = 0; i < n; i++)\n  a[i] = x = input(x, 3);\n",
      "int n = input(0, 9);\nassume(n < 2);\nfor (int i = 0; i < 2 * n; i++)\n  a[i] = $r;\n",
      ("for (int k = input(1, 2); k > 0; k--)\n  for (int n = input(0, 1); n > 0; n--)\n    a[k] = "
       "$r;\n"),
      "int x = $r;\nint y = $r;\nassume(x <= y);\nif (x == y)\n  a[0] = $r;\nv1 = y;\n",
  };
  expand(writer, "v0 = $r;\n");
  expand(writer, writer->style->fixed_traffic ? "v1 = $r;\n" : PICK(writer, readings));
}

void random_model(Random *random, const RandomModelStyle *style, Text *text) {
  ModelWriter writer = {random, style, text, 0, 0, 0, 0, false};
  expand(&writer, "#include \"c8opt.h\"\n#define $pTWICE(x) ((x) + (x))\n"
                  "enum { $pTWO = 2, $pTHREE };\nstatic $t $pg = $n;\n"
                  "short $pm[$pTWO][3] = {{1, 2}, 4, 5, 6};\n"
                  "static short $psum(int n, const short row[]) {\n"
                  "return n == 0 ? 0 : (short)(row[n - 1] + $psum(n - 1, row));\n}\n");
  for (uint32_t count = random_below(random, FUNCTIONS + 1); writer.functions < count;
       writer.functions++) {
    expand(&writer, "static $t $p");
    text_add(text, "f%u", writer.functions);
    expand(&writer, "($t v0, short a[]) {\n$t v1 = $n;\n$t v2 = v0, v3 = 1;\n$s$sreturn $e;\n}\n");
  }
  writer.in_main = true;
  expand(&writer,
         "int main(void) {\n$t v0;\n$t v1 = 0;\n$t v2 = $n;\nshort a[4] = {$n, [2] = 9};\n");
  expand(&writer, style->has_flaws && one_in(&writer, 6) ? "$t v3;\n" : "$t v3 = 2;\n");
  write_reading(&writer);
  for (uint32_t i = 0; i < style->statements; i++)
    expand(&writer, "$s");
  if (style->fixed_traffic)
    expand(&writer, "output(v0 ^ v1 ^ v2 ^ v3 ^ a[v0 & 3]);\n");
  else
    expand(&writer, style->narrow_types ? "output(v0 ^ v1);\noutput(v2 ^ v3 ^ a[v0 & 3]);\n"
                                        : "output(v0 ^ v1);\noutput(v2 ^ v3 ^ a[v0 & 3]);\n"
                                          "output((uint64_t)(v0 ^ v1 ^ v2 ^ v3) % 32749);\n");
  expand(&writer, "return 0;\n}\n");
}
