// Tries every short sequence of fields on all the examples. Most fail on the first few.
#include "search/space/layout.h"

#include "base/alloc.h"

enum { MOST_VARYING_FIELDS = 6, LEAST_FIXED_LIST = 3 };
// Where nothing fits, the search gives up after so many readings of the first examples.
enum { MOST_READS = 500000, COUNTED_EXAMPLES = 1000 };

typedef struct {
  const Cases *examples;
  Word sentinels[3];
  bool with_offsets;
  uint64_t reads_left;
  InputLayout layout;
  InputLayouts *found;
} LayoutSearch;

// Moves `*at` past one list of the field. False if the input ends first.
static bool read_list(const InputField *field, const Words *input, const InputSpan *spans,
                      uint32_t *at, InputSpan *span) {
  int64_t length = field->factors[0] != NO_FIELD;
  if (field->kind == FIELD_ENDED) {
    size_t end = *at;
    while (end < input->count && input->items[end] != field->sentinel)
      end += field->width;
    *span = (InputSpan){*at, (uint32_t)(end - *at) / field->width};
    *at = (uint32_t)end + 1;
    return end < input->count;
  }
  if (field->kind == FIELD_PREFIXED) {
    if (*at >= input->count)
      return false;
    length = input->items[(*at)++];
  } else {
    for (uint32_t k = 0; k < 2 && field->factors[k] != NO_FIELD; k++)
      length *= input->items[spans[field->factors[k]].first] & INT32_MAX;
    length += field->offset;
  }
  if (length < 0 || length > (int64_t)((input->count - *at) / field->width))
    return false;
  *span = (InputSpan){*at, (uint32_t)length};
  *at += (uint32_t)length * field->width;
  return true;
}

// The span is that of list number `pass`, with a `first` of UINT32_MAX if there is none.
static bool read_lists(const InputField *field, const Words *input, const InputSpan *spans,
                       uint32_t pass, uint32_t *at, InputSpan *span) {
  const uint32_t first = *at;
  const Word count =
      field->repeat == REPEAT_COUNTED ? input->items[spans[field->factors[0]].first] : UINT32_MAX;
  *span = (InputSpan){UINT32_MAX, 0};
  for (uint32_t k = 0; k < count; k++) {
    InputSpan list;
    if (!read_list(field, input, spans, at, &list))
      return false;
    if (field->repeat == REPEAT_UNTIL_EMPTY && !list.length)
      break;
    if (k == pass)
      *span = list;
  }
  if (field->is_flat)
    *span = (InputSpan){first, *at - first};
  return true;
}

// Returns how many values the fields take, or UINT32_MAX if the input ends first.
static uint32_t read_fields(const InputLayout *layout, const Words *input, uint32_t pass,
                            InputSpan *spans) {
  uint32_t at = 0;
  for (uint32_t i = 0; i < layout->count; i++) {
    const InputField *field = &layout->at[i];
    spans[i] = (InputSpan){at, 1};
    if (field->kind == FIELD_SCALAR ? at++ >= input->count
        : field->repeat             ? !read_lists(field, input, spans, pass, &at, &spans[i])
                                    : !read_list(field, input, spans, &at, &spans[i]))
      return UINT32_MAX;
  }
  return at;
}

bool layout_locate(const InputLayout *layout, const Words *input, uint32_t pass,
                   InputSpan spans[MAX_FIELDS]) {
  return read_fields(layout, input, pass, spans) == input->count &&
         (layout_has_passes(layout) ? spans[layout->count - 1].first != UINT32_MAX : !pass);
}

static void extend(LayoutSearch *search, uint32_t fields_left, uint32_t arrays_left);

static void try_field(LayoutSearch *search, InputField field, uint32_t fields_left,
                      uint32_t arrays_left) {
  InputLayout *layout = &search->layout;
  const uint32_t arrays = field.kind == FIELD_SCALAR ? 0 : field.width;
  bool fits = search->reads_left && arrays <= arrays_left && (!field.repeat || fields_left == 1);
  layout->at[layout->count++] = field;
  for (size_t i = 0; i < search->examples->count && fits; i++) {
    const Words *input = &search->examples->items[i].input;
    InputSpan spans[MAX_FIELDS];
    const uint32_t taken = read_fields(layout, input, 0, spans);
    search->reads_left -= search->reads_left && i < COUNTED_EXAMPLES;
    fits = fields_left == 1 ? taken == input->count : taken <= input->count;
  }
  if (fits && fields_left > 1)
    extend(search, fields_left - 1, arrays_left - arrays);
  else if (fits && search->found->count < MAX_LAYOUTS)
    search->found->at[search->found->count++] = *layout;
  layout->count--;
}

static void try_repeating(LayoutSearch *search, InputField field, uint32_t arrays_left) {
  for (uint32_t flat = 0; flat < 2; flat++) {
    field.is_flat = flat;
    try_field(search, field, 1, arrays_left);
  }
}

// Tries each field that may come next: counted lists first, since they are the most common.
static void extend(LayoutSearch *search, uint32_t fields_left, uint32_t arrays_left) {
  const InputLayout *layout = &search->layout;
  const InputField plain = {.factors = {NO_FIELD, NO_FIELD}, .width = 1};
  for (uint8_t i = 0; i < layout->count; i++) {
    InputField field = {FIELD_COUNTED, {i, NO_FIELD}, .width = 1};
    if (layout->at[i].kind != FIELD_SCALAR)
      continue;
    for (field.width = 1; field.width <= MAX_LAYOUT_ARRAYS; field.width++)
      try_field(search, field, fields_left, arrays_left);
    field.width = 1;
    for (field.offset = -1; search->with_offsets && field.offset <= 1; field.offset += 2)
      try_field(search, field, fields_left, arrays_left);
    field.offset = 0;
    for (field.factors[1] = 0; field.factors[1] <= i; field.factors[1]++)
      if (layout->at[field.factors[1]].kind == FIELD_SCALAR)
        try_field(search, field, fields_left, arrays_left);
    field = (InputField){FIELD_PREFIXED, {i, NO_FIELD}, .width = 1, .repeat = REPEAT_COUNTED};
    if (fields_left == 1)
      try_repeating(search, field, arrays_left);
    field.kind = FIELD_ENDED;
    field.sentinel = search->sentinels[0];
    if (fields_left == 1)
      try_repeating(search, field, arrays_left);
  }
  try_field(search, plain, fields_left, arrays_left);
  for (uint32_t k = 0; k < COUNT_OF(search->sentinels); k++) {
    InputField field = {FIELD_ENDED, {NO_FIELD, NO_FIELD}, .sentinel = search->sentinels[k]};
    if (k && field.sentinel == search->sentinels[0])
      continue;
    for (field.width = 1; field.width <= 2; field.width++)
      try_field(search, field, fields_left, arrays_left);
    field.width = 1;
    field.repeat = REPEAT_UNTIL_EMPTY;
    if (fields_left == 1)
      try_repeating(search, field, arrays_left);
    field.kind = FIELD_PREFIXED;
    if (fields_left == 1 && !k)
      try_repeating(search, field, arrays_left);
  }
}

// Inputs of one length are so many scalars, or one list, or two lists of equal length.
static void add_fixed(uint32_t length, InputLayouts *layouts) {
  const InputField scalar = {.factors = {NO_FIELD, NO_FIELD}, .width = 1};
  InputField list = {FIELD_COUNTED, {NO_FIELD, NO_FIELD}, (int32_t)length, .width = 1};
  if (length <= MAX_FIELDS) {
    InputLayout *layout = &layouts->at[layouts->count++];
    for (layout->count = 0; layout->count < length; layout->count++)
      layout->at[layout->count] = scalar;
  }
  if (length >= LEAST_FIXED_LIST)
    layouts->at[layouts->count++] = (InputLayout){1, {list}};
  list.offset /= 2;
  if (length % 2 == 0 && length / 2 >= LEAST_FIXED_LIST) {
    layouts->at[layouts->count++] = (InputLayout){2, {list, list}};
    list.width = 2;
    layouts->at[layouts->count++] = (InputLayout){1, {list}};
  }
}

static bool has_wide_items(const InputLayouts *layouts) {
  for (uint32_t i = 0; i < layouts->count; i++)
    for (uint32_t k = 0; k < layouts->at[i].count; k++)
      if (layouts->at[i].at[k].width > 1)
        return true;
  return false;
}

void layouts_find(const Cases *examples, uint32_t bits, InputLayouts *layouts) {
  const Words *first = &examples->items[0].input;
  bool is_fixed = true;
  layouts->count = 0;
  for (size_t i = 0; i < examples->count; i++)
    is_fixed &= examples->items[i].input.count == first->count;
  if (is_fixed) {
    add_fixed((uint32_t)first->count, layouts);
    return;
  }
  const Word last = first->count ? first->items[first->count - 1] : 0;
  LayoutSearch search = {
      examples, {last, 0, word_mask(bits)}, .reads_left = MOST_READS, .found = layouts};
  for (uint32_t round = 0; round < 2 && !layouts->count; round++) {
    search.with_offsets = round;
    uint32_t most = MOST_VARYING_FIELDS;
    for (uint32_t fields = 1; fields <= most; fields++) {
      const bool had_none = !layouts->count;
      extend(&search, fields, MAX_LAYOUT_ARRAYS);
      // One list of pairs or triples may as well be two or three lists, which takes more fields.
      if (had_none && layouts->count)
        most = has_wide_items(layouts) ? fields + MAX_LAYOUT_ARRAYS - 1 : fields;
    }
  }
}
