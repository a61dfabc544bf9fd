// Tables of examples: every ordinary form gives the same examples, and a doubtful one its cause.
#include "base/alloc.h"
#include "problem/cases/domain.h"
#include "tests/support/command.h"

// The examples as "[1, 2]>[3] ...", or else the error.
static const char *read_file(const char *path) {
  static Text text;
  text_free(&text);
  Error error;
  Spec *spec = spec_load(path, NULL, &error);
  if (!spec)
    error_describe(&error, &text);
  for (size_t i = 0; spec && i < spec->tests.count; i++) {
    text_add(&text, "%s", i ? " " : "");
    describe_words(spec->contract.machine, &spec->tests.items[i].input, &text);
    text_add(&text, ">");
    describe_words(spec->contract.machine, &spec->tests.items[i].expected, &text);
  }
  spec_free(spec);
  return text_string(&text);
}

static void assert_reads(const char *table, const char *examples) {
  const char *read = read_file(temp_file("t.txt", table));
  ck_assert_msg(strcmp(read, examples) == 0, "this table:\n%s\ngave %s", table, read);
}

START_TEST(every_ordinary_form_gives_the_same_examples) {
  static const char *const forms[] = {
      "1 2 -> 3\n1500 -4 -> 7\n",
      "1, 2 => 3\n1500,-4=>7",
      "(1, 2) \u2192 3 # the first\n\n[1500, \u22124] --> [7]\n",
      "x -> 2x is not it\nin -> out\n1 2 -> 3\n1500 -4 -> 7\n",
      "\"1, 2 -> 3\"\n\"1500, -4 -> 7\"\n",
      "input,output\n1;2,3\n1500;-4,7\n",
      "1 2 | 3\n1500 -4 | 7\n",
      "1 2 3\n  1500   -4\t7  \n",
      "Examples 1 and 2 of my output\n1 2 3 // one\n1500 -4 7\n",
      "a b expected\n1 2 3\n1500 -4 7\n",
      "1,2,3\n1500,-4,7\n",
      "1,2,3,\n1500,-4,7,\n,,,\n",
      "1,2,3,\n1500,-4,7\n",
      "1\t2\t3\r\n1500\t-4\t7\r\n",
      "1, 2;3\n1500, -4;7\n",
      "[1, 2], 3\n[1500, -4], 7\n",
      "\xef\xbb\xbf\"a\";\"b\";\"Output\"\r\n\"1\";\"2\";\"3\"\r\n\r\n\"1500\";\"-4\";\"7\"\r\n",
      "sep=;\na;b;out\n1;2;3\n1500;-4;7\n",
      "Outputs of puzzle 3,,\nExported,2024-01-02\nRows,2\n,,\na,b,out\n1,2,3\n1500,-4,7\n",
      "a,b,out\ncm,cm,kg\n1,2,3\n1500,-4,7\nTotal,-2,10\n",
      "a,b,out\n1,2,3\na,b,out\n1500,-4,7\n",
      "# made by a script, for sums\n# out,a,b\n3,1,2\n7,1500,-4\n",
      "```csv\na, b, out,\n1, 2, 3,\n1500, -4, 7,\n```\n",
      "a,b,sum\n1,2,3\n1500,-4,7\n",
      "output1,Input 2,input_1\n3,2,1\n7,-4,1500\n",
      ",a,b,out,remarks\n0,1,2,3,\"easy, this\"\n1,1500,-4,7,\n",
      "#,name,input,,output\n1,first,1,2,3\n2,second,1500,-4,7\n",
      "input,output\n\"1\n2\",3\n1500\\n-4,7\n",
      "a,b,out\ntrue,2.0,0x3\n1.5E+03,-4,\uff17\n",
      "| a | b | output |\n|---|--:|---|\n| 1 | 2 | 3 |\n| 1500 | -4 | 7 |\n",
      "{\"input\": [1, 2], \"expected\": [3]}\n\n{\"expected\": 7, \"input\": \"1500 -4\"}\n",
      ("{\"input2\": 2, \"input1\": 1, \"output1\": 3, \"note\": \"x\"}\n"
       "{\"input1\": 1500, \"input2\": -4, \"output1\": 7}\n"),
      "{'input': [True, 2,], 'output': 3,},\n{'input': [1500, -4], 'output': 7},\n",
      "[{\"inputs\": [1, 2], \"outputs\": [3]},\n {\"inputs\": [1500, -4], \"outputs\": [7]}]",
  };
  for (size_t i = 0; i < COUNT_OF(forms); i++)
    assert_reads(forms[i], "[1, 2]>[3] [1500, -4]>[7]");
  static const char wide[] = "\xff\xfe"
                             "1\0\t\0"
                             "2\0\r\0\n\0";
  ck_assert_str_eq(read_file(temp_bytes("t.CSV", wide, sizeof wide - 1)), "[1]>[2]");
}

START_TEST(cells_hold_lists_or_nothing) {
  static const char *const rows[][2] = {
      {"input1,input2,output1\n[4 0 7],2,\"7\\n4\"\n[],5,[]\n", "[3, 4, 0, 7, 2]>[7, 4] [0, 5]>[]"},
      {"input,output\n[4 0 7],[1 2]\n", "[4, 0, 7]>[1, 2]"},
      {"{\"input1\": [7, 9], \"output1\": 9}", "[2, 7, 9]>[9]"},
      {"{\"input1\": [[7], []], \"output1\": false}", "[2, 1, 7, 0]>[0]"},
      {"1 ->\n2 5 -> 5 5\n", "[1]>[] [2, 5]>[5, 5]"},
      {"-> 1 2\n", "[]>[1, 2]"},
      {"1 |\n2 5 | 5 5\n", "[1]>[] [2, 5]>[5, 5]"},
      {"0,\n\"1 5\",5\n", "[0]>[] [1, 5]>[5]"},
      {"3,1,5,2,5\n1,-4,-4\n", "[3, 1, 5, 2]>[5] [1, -4]>[-4]"},
      {"3,1,5,2,5\n1,-4,-4,,\n", "[3, 1, 5, 2]>[5] [1, -4]>[-4]"},
      {"input output\n3 1 5 2 5\n1 -4 -4\n", "[3, 1, 5, 2]>[5] [1, -4]>[-4]"},
      {"in,out\n1 200,200\n2 3 4,4\n", "[1, 200]>[200] [2, 3, 4]>[4]"},
      {"in,out\n100 200,300\n", "[100, 200]>[300]"},
      {"1 200 -> 200\n", "[1, 200]>[200]"},
      {"65535 -> -32768\n", "[-1]>[-32768]"},
  };
  for (size_t i = 0; i < COUNT_OF(rows); i++)
    assert_reads(rows[i][0], rows[i][1]);
}

START_TEST(what_is_doubtful_names_its_place_and_cause) {
  static const char *const rows[][2] = {
      {"", "t.txt: this table is empty"},
      {"a,b,out\n", ":1:1: found no examples"},
      {"1 -> 2\n3 70000 -> 4\n", ":2:3: 70000 does not fit a word of 16 bits"},
      {"a,out\n1,\"2 2.5\"\n", ":2:6: '2.5' is not a whole number (example 1)"},
      {"a,out\n1,2\nn/a,3\n", ":3:1: 'n/a' is not a number"},
      {"1,2\n#N/A,3\n", ":2:1: '#N/A' is not a number"},
      {"1 2x -> 3\n4 5 -> 9\n", ":1:3: '2x' is not a number"},
      {"x1,2\n4,5\n", ":1:1: 'x1' is not a number"},
      {"input1,output1\nword,4\n", ":2:1: 'word' is not a number"},
      {"a,out\n\"1,200\",3\n5,6\n", ":2:1: '1,200' may be one number or several"},
      {"a;out\n3;12\u00a0000\n", ":2:3: '12 000' may be one number or several"},
      {"a;out\n12.000;3\n", ":2:1: '12.000' may have a decimal point or a thousands point"},
      {"a,out\n(15),3\n", ":2:1: (15) may be a negative number or a list"},
      {"a,out\n15-,3\n", ":2:1: '15-' has its minus sign behind it"},
      {"a,out\n1,200,3\n", ":2:7: this row has more cells than the header's 2"},
      {"a,b,out\n1,2,3\n4,5\n", ":3:1: this row has no 'out'"},
      {"1,2,3\n4,5,\n", ":2:3: this row may have no output"},
      {"input1,input2\n1,2\n", ":1:1: no column is an output"},
      {"input\n3 1 2\n", ":1:1: this header names no output"},
      {"input\toutput\n1 2\t\n3 4\t\n", "no example has an output"},
      {"1 -> 2\n3 4\n5 -> 6\n", ":2:1: this line has no arrow"},
      {"a,out\n1,\"2\n3,4\n", ":2:3: this quote is never closed"},
      {"[1 2 -> 3\n4 -> 5\n", ":1:1: this list is not closed"},
      {"{}\n{}\n", ":1:1: an example needs"},
      {"1. 5 -> 2\n2. 7 -> 3\n", ":1:1: '1.' may be a value or may number the line"},
      {"1 -> 2\n\n1 -> 3\n", ":3:1: contradictory tests"},
      {"{\"input\": 1, \"expected\": 2}\n{\"input\": 3}\n", ":2:1: this row has no 'expected'"},
      {"{\"input\": 1, \"expected\": 2}\n{\"input\" 3}\n", ":2:10: this is not JSON"},
  };
  for (size_t i = 0; i < COUNT_OF(rows); i++)
    assert_contains(read_file(temp_file("t.txt", rows[i][0])), rows[i][1]);
}

START_TEST(a_json_spec_stays_one_and_may_name_a_table) {
  assert_reads("// a spec\n{\"tests\": [{\"input\": [1], \"expected\": [2]}]}", "[1]>[2]");
  assert_reads("{\"inputs\": [\"x\"], \"outputs\": [\"x\"]}", "");
  temp_file("e.csv", "b,a,out\n1,5,4\n2,9,8\n");
  const char *spec = temp_file("s.json", "{inputs: ['a', 'b'], tests: 'e.csv'}");
  ck_assert_str_eq(read_file(spec), "[5, 1]>[4] [9, 2]>[8]");
  assert_contains(shell("c8opt %s -o %s", spec, temp_path("e.csv")).err, "would overwrite it");
  temp_file("s.json", "{inputs: ['a', 'b'], outputs: ['a - b'], tests: 'e.csv'}");
  assert_contains(read_file(spec), "e.csv:3:1: this test expects [8]");
  temp_file("s.json", "{tests: 'absent.csv'}");
  assert_contains(read_file(spec), "s.json:1:9: cannot read the table of examples");
}

START_TEST(a_piped_table_is_searched_and_its_layout_told) {
  const Outcome outcome = shell("printf '3 -> 6\\n-5 -> -10\\n' | c8opt - --max-len 3 --threads 1");
  assert_status(outcome, 0);
  assert_contains(outcome.err, "2 examples; the output follows the arrow; the first: [3] -> [6]");
}

SUITE(table) {
  tcase_add_test(tests, every_ordinary_form_gives_the_same_examples);
  tcase_add_test(tests, cells_hold_lists_or_nothing);
  tcase_add_test(tests, what_is_doubtful_names_its_place_and_cause);
  tcase_add_test(tests, a_json_spec_stays_one_and_may_name_a_table);
  tcase_add_test(tests, a_piped_table_is_searched_and_its_layout_told);
}
