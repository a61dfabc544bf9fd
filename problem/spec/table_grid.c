// Splits a table's text into lines of cells. Every format but JSON (table_json.c) is made
// into CSV of the same length, so that offsets hold, and then read by libcsv.
#include "problem/spec/table_grid.h"

#include "base/alloc.h"
#include "problem/spec/table.h"

#include <csv.h>
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MAX_CELLS = 1 << 23 };

// Arrows and blanks are replaced by the unit separator.
static const char delimiters[] = {
    [SPLIT_ARROW] = '\x1f',  [SPLIT_BAR] = '|',   [SPLIT_TAB] = '\t',
    [SPLIT_SEMICOLON] = ';', [SPLIT_COMMA] = ',', [SPLIT_BLANK] = '\x1f'};

static size_t arrow_size(const char *at) {
  if (starts_with(at, "-->") || starts_with(at, "==>") || starts_with(at, "\u2192") ||
      starts_with(at, "\u21d2"))
    return 3;
  return starts_with(at, "->") || starts_with(at, "=>") ? 2 : 0;
}

// A header may call a column "#", and a spreadsheet writes its errors as #N/A or #REF!.
static bool is_comment(const char *at) {
  const char *after = at + 1 + (*at == '#' ? strspn(at + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") : 0);
  if (*at == '#')
    return !*after || !strchr(after == at + 1 ? ",;" : "/!?", *after);
  return starts_with(at, "//") || starts_with(at, "```") || starts_with(at, "~~~");
}

const char *grid_skip_comments(const char *at) {
  for (at += strspn(at, " \t\n"); is_comment(at); at += strspn(at, " \t\n"))
    at = strchrnul(at, '\n');
  return at;
}

void grid_add_cell(Grid *grid, const char *text, size_t length, size_t offset) {
  for (; length && isspace((uint8_t)*text); length--)
    text++;
  while (length && isspace((uint8_t)text[length - 1]))
    length--;
  GridCell cell = {(uint32_t)grid->strings.length, (uint32_t)offset, CELL_EMPTY};
  text_add_bytes(&grid->strings, text, length);
  text_add_bytes(&grid->strings, "", 1);
  cell.kind = cell_classify(grid_text(grid, &cell));
  LIST_PUSH(&grid->cells, cell);
}

// Makes a line of the cells from `first` on, unless they are empty or only rule the table.
void grid_end_line(Grid *grid, size_t first) {
  bool is_empty = grid->split != SPLIT_JSON;
  for (size_t i = first; i < grid->cells.count; i++) {
    const char *text = grid_text(grid, &grid->cells.items[i]);
    const bool is_rule = strlen(text) > 1 && !text[strspn(text, "-=:+ ")];
    is_empty &= is_rule || grid->cells.items[i].kind == CELL_EMPTY;
  }
  if (is_empty)
    grid->cells.count = first;
  else
    LIST_PUSH(&grid->lines, ((GridLine){(uint32_t)first, (uint32_t)(grid->cells.count - first)}));
}

bool grid_is_too_large(const Grid *grid, size_t offset, Error *error) {
  if (grid->cells.count <= MAX_CELLS)
    return false;
  return !error_at(error, grid->source, offset, "a table may have at most %d cells", MAX_CELLS);
}

// Follows quotes and brackets along one line, to tell which characters may part its cells.
typedef struct {
  bool quoted;
  uint32_t depth;
} Enclosure;

static bool is_enclosed(Enclosure *enclosure, char character) {
  enclosure->quoted ^= character == '"';
  if (!enclosure->quoted && strchr("[({", character))
    enclosure->depth++;
  else if (!enclosure->quoted && enclosure->depth && strchr("])}", character))
    enclosure->depth--;
  return enclosure->quoted || enclosure->depth;
}

// A cell in quotes may go on over several lines, unless a stray quote would make all the rest one.
static bool has_paired_quotes(const char *text) {
  bool paired = true;
  for (; *text; text++)
    paired ^= *text == '"';
  return paired;
}

// The ways to split that one line allows, as a set. A delimiter at its end says nothing, unless
// it is one of those `in_header`.
static uint32_t splits_in(const char *line, const char *end, uint32_t in_header,
                          Enclosure *enclosure) {
  uint32_t found = 0;
  uint32_t pending = 0;
  // A spreadsheet puts a whole line with an arrow in quotes, if that line has a comma.
  const bool in_one_quote =
      end - line > 1 && *line == '"' && memchr(line + 1, '"', (size_t)(end - line - 1)) == end - 1;
  for (const char *at = line; at < end; at++) {
    const char *delimiter = memchr(delimiters, *at, sizeof delimiters);
    const bool enclosed = is_enclosed(enclosure, *at);
    if (!enclosed && at > line && at[-1] == ' ' && is_comment(at))
      break;
    if (arrow_size(at) ? !enclosed || in_one_quote : !enclosed && *at == '|')
      found |= 1U << (*at == '|' ? SPLIT_BAR : SPLIT_ARROW);
    else if (!enclosed && delimiter)
      pending |= 1U << (delimiter - delimiters);
    else if (*at != ' ')
      found |= pending;
  }
  return found | (pending & in_header);
}

// Whether a line is like "a,b,output": single words, one of them an output's name.
static bool is_header_of_words(const char *at, const char *end, char delimiter) {
  bool has_output = false;
  size_t names = 0;
  for (; at < end; names++) {
    at += strspn(at, " ");
    has_output |= cell_names_output(at);
    while (isalnum((uint8_t)*at) || *at == '_')
      at++;
    at += strspn(at, " ");
    if (at < end && *at++ != delimiter)
      return false;
  }
  return has_output && names > 1;
}

// Titles can hold anything, so lines that start with a number decide, if there are any.
static GridSplit choose_split(const char *text) {
  size_t votes[2][SPLIT_BLANK] = {0};
  size_t voters[2] = {0};
  uint32_t in_header = 0;
  bool has_comma_header = false;
  const bool quotes_pair_up = has_paired_quotes(text);
  for (const char *line = grid_skip_comments(text); *line;) {
    Enclosure enclosure = {0};
    const char *end = strchrnul(line, '\n');
    uint32_t found = splits_in(line, end, in_header, &enclosure);
    const bool numeric = cell_starts_with_number(line, (size_t)(end - line));
    while (enclosure.quoted && quotes_pair_up && *end) {
      const char *next = end + 1;
      end = strchrnul(next, '\n');
      found |= splits_in(next, end, in_header, &enclosure);
    }
    in_header = numeric ? in_header : found;
    if (!numeric && found == 1U << SPLIT_COMMA && !voters[true])
      has_comma_header = is_header_of_words(line, end, ',');
    voters[numeric] += found || numeric;
    for (uint32_t split = 0; split < SPLIT_BLANK; split++)
      votes[numeric][split] += found >> split & 1;
    line = grid_skip_comments(end);
  }
  if (has_comma_header) // semicolons then part the values of a cell
    votes[true][SPLIT_SEMICOLON] = 0;
  // A line may lack the delimiter, as one does whose input or output is empty.
  const bool numeric = 2 * voters[true] >= voters[false] || voters[true] > 1;
  for (uint32_t split = 0; split < SPLIT_BLANK; split++)
    if (votes[numeric][split] && (split == SPLIT_ARROW ? 4 : 2) * votes[numeric][split] >=
                                     voters[numeric] + (split == SPLIT_TAB))
      return (GridSplit)split;
  return SPLIT_BLANK;
}

// Blanks out a line's comment, and leaves the delimiter only where it parts two cells.
static void mask_line(GridSplit split, char *line, char *end, Enclosure *enclosure) {
  bool has_content = false;
  for (char *at = line; at < end; at++) {
    if (!enclosure->quoted && (at == line || at[-1] == ' ' || at[-1] == '\t') && is_comment(at) &&
        (!has_content || split == SPLIT_ARROW || split == SPLIT_BLANK || at[1] == ' ') &&
        (has_content || split != SPLIT_TAB || at[1] != '\t')) {
      const bool is_header = !has_content && is_header_of_words(at + 1, end, delimiters[split]);
      memset(at, ' ', is_header ? 1 : (size_t)(end - at));
    }
    const bool enclosed = is_enclosed(enclosure, *at);
    const bool blank = *at == ' ' || *at == '\t';
    if (enclosed && !enclosure->quoted && *at == delimiters[split]) {
      *at = ' ';
    } else if (split == SPLIT_ARROW && arrow_size(at)) {
      memset(at, ' ', arrow_size(at));
      *at = delimiters[split];
    } else if (split == SPLIT_BLANK && !enclosed && blank && has_content && at + 1 < end &&
               !isblank((uint8_t)at[1]) && !is_comment(at + 1)) {
      *at = delimiters[split];
    }
    has_content |= !blank && *at != ' ';
  }
}

typedef struct {
  Grid *grid;
  size_t at;         // the byte being read
  size_t cell_start; // in the source
  size_t line_start; // in the grid's cells
} CsvReading;

static void on_cell(void *text, size_t length, void *context) {
  CsvReading *reading = context;
  const char *source = reading->grid->source->text;
  while (reading->cell_start < reading->at && isspace((uint8_t)source[reading->cell_start]))
    reading->cell_start++;
  grid_add_cell(reading->grid, text, length, reading->cell_start);
  const size_t arrow = reading->grid->split == SPLIT_ARROW ? arrow_size(source + reading->at) : 0;
  reading->cell_start = reading->at + (arrow ? arrow : 1);
}

static void on_line(int terminator, void *context) {
  (void)terminator;
  CsvReading *reading = context;
  grid_end_line(reading->grid, reading->line_start);
  reading->line_start = reading->grid->cells.count;
  reading->cell_start = reading->at + 1;
}

static bool read_csv(Grid *grid, Error *error) {
  const Source *source = grid->source;
  char *text = alloc_string(source->text);
  grid->split = choose_split(text);
  // Excel's hint is not needed, since the lines show their delimiter.
  if (strncasecmp(text + (*text == '"'), "sep=", strlen("sep=")) == 0)
    memset(text, ' ', strcspn(text, "\n"));
  const bool quotes_pair_up = has_paired_quotes(text);
  Enclosure enclosure = {0};
  for (char *line = text, *end = NULL; *line; line = end + (*end != '\0')) {
    end = strchrnul(line, '\n');
    enclosure = (Enclosure){.quoted = enclosure.quoted && quotes_pair_up};
    mask_line(grid->split, line, end, &enclosure);
  }
  struct csv_parser parser;
  csv_init(&parser, CSV_REPALL_NL);
  csv_set_delim(&parser, (uint8_t)delimiters[grid->split]);
  // Beside an arrow, quotes part nothing, and cell_read takes them for blanks.
  csv_set_quote(&parser, grid->split == SPLIT_ARROW ? '\0' : '"');
  csv_set_blk_size(&parser, source->length + 1);
  CsvReading reading = {.grid = grid};
  // A byte at a time, since libcsv does not say where a cell lay.
  for (; reading.at < source->length && !grid_is_too_large(grid, reading.at, error); reading.at++)
    if (csv_parse(&parser, text + reading.at, 1, on_cell, on_line, &reading) != 1)
      alloc_fail();
  bool done = reading.at == source->length;
  const size_t last_cell = reading.cell_start;
  csv_set_opts(&parser, CSV_STRICT | CSV_STRICT_FINI);
  if (done && csv_fini(&parser, on_cell, on_line, &reading) != 0)
    done = error_at(error, source, last_cell, "this quote is never closed");
  csv_free(&parser);
  free(text);
  return done;
}

bool grid_read(const Source *source, Grid *grid, Error *error) {
  *grid = (Grid){.source = source};
  return grid_starts_json(source->text) ? grid_read_json(grid, error) : read_csv(grid, error);
}

void grid_free(Grid *grid) {
  text_free(&grid->strings);
  free(grid->cells.items);
  free(grid->lines.items);
}

bool table_is_table(const Source *source) {
  static const char *const extensions[] = {".csv", ".tsv", ".txt", ".jsonl", ".ndjson", ".md"};
  const char *extension = strrchr(source->name, '.');
  if (extension && (!strcasecmp(extension, ".json") || !strcasecmp(extension, ".c")))
    return false;
  if (grid_starts_json(source->text))
    return grid_is_json_lines(source);
  if (starts_with(grid_skip_comments(source->text), "/*"))
    return false;
  for (size_t i = 0; extension && i < COUNT_OF(extensions); i++)
    if (strcasecmp(extension, extensions[i]) == 0)
      return true;
  // A pipe has no name to go by. Its last line tells, since C and JSON end with a brace.
  size_t end = source->length;
  while (end && isspace((uint8_t)source->text[end - 1]))
    end--;
  const char *last = memrchr(source->text, '\n', end);
  last = last ? last + 1 : source->text;
  return cell_starts_with_number(last, (size_t)(source->text + end - last));
}
