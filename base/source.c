// Decodes files as editors save them, so that every parser sees the same plain text.
#include "base/source.h"

#include "base/alloc.h"
#include "base/file.h"
#include "base/utf8.h"

#include <errno.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  const char *mark;
  size_t mark_size;
  const char *iconv_name; // NULL for UTF-8 and for the guess
  const char *name;
} Charset;

// UTF-32's little-endian mark begins with UTF-16's, so it comes first.
static const Charset marked[] = {
    {"\xef\xbb\xbf", 3, NULL, "UTF-8 with a byte order mark"},
    {"\xff\xfe\0\0", 4, "UTF-32LE", "UTF-32"},
    {"\0\0\xfe\xff", 4, "UTF-32BE", "UTF-32"},
    {"\xff\xfe", 2, "UTF-16LE", "UTF-16"},
    {"\xfe\xff", 2, "UTF-16BE", "UTF-16"},
};

static Charset detect(const char *bytes, size_t count) {
  for (size_t i = 0; i < COUNT_OF(marked); i++)
    if (count >= marked[i].mark_size && memcmp(bytes, marked[i].mark, marked[i].mark_size) == 0)
      return marked[i];
  // Unmarked UTF-16 of mostly ASCII text has a zero in every other byte.
  size_t zeros[2] = {0, 0};
  for (size_t i = 0; i < count; i++)
    zeros[i % 2] += bytes[i] == 0;
  for (size_t side = 0; side < 2; side++)
    if (count % 2 == 0 && zeros[side] > count / 4 && zeros[1 - side] <= count / 32)
      return (Charset){.iconv_name = side ? "UTF-16LE" : "UTF-16BE", .name = "UTF-16"};
  if (utf8_valid(bytes, count))
    return (Charset){0};
  return (Charset){.name = SOURCE_GUESSED};
}

// On a failure `text` holds what came before the bad bytes.
static bool convert(const char *from, const char *bytes, size_t count, Text *text) {
  iconv_t converter = iconv_open("UTF-8", from);
  if ((intptr_t)converter == -1)
    return false;
  char *in = (char *)bytes; // iconv's signature lacks the const
  bool valid = true;
  while (count && valid) {
    char chunk[4096];
    char *out = chunk;
    size_t room = sizeof chunk;
    valid = iconv(converter, &in, &count, &out, &room) != (size_t)-1 || errno == E2BIG;
    text_add_bytes(text, chunk, sizeof chunk - room);
  }
  iconv_close(converter);
  return valid;
}

// Whether the file is UTF-8 into which a few bytes of a code page have been pasted.
static bool is_mostly_utf8(const char *bytes, size_t count) {
  int64_t lead = 0;
  uint32_t character = 0;
  for (size_t at = 0; at < count;) {
    const size_t size = utf8_decode(bytes + at, count - at, &character);
    lead += (size > 1) - (size == 0);
    at += size ? size : 1;
  }
  return lead >= 0;
}

// Never fails, so that a comment in any other code page does no harm.
static void convert_guessed(const char *bytes, size_t count, Text *text) {
  enum { UPPER_HALF = 0x80, REPLACEMENT = 0xfffd };
  Text meanings[UPPER_HALF] = {0};
  const bool mixed = is_mostly_utf8(bytes, count);
  uint32_t character = 0;
  for (size_t at = 0; at < count;) {
    const size_t size = utf8_decode(bytes + at, mixed ? count - at : 1, &character);
    Text *meaning = &meanings[(uint8_t)bytes[at] % UPPER_HALF];
    if (!size && !meaning->length && !convert("WINDOWS-1252", bytes + at, 1, meaning))
      utf8_add(meaning, REPLACEMENT);
    text_add_bytes(text, size ? bytes + at : meaning->bytes, size ? size : meaning->length);
    at += size ? size : 1;
  }
  for (size_t i = 0; i < UPPER_HALF; i++)
    text_free(&meanings[i]);
}

static bool is_wide_space(uint32_t character) {
  return character == 0xa0 || (character >= 0x2000 && character <= 0x200a) || character == 0x202f ||
         character == 0x3000;
}

static bool is_invisible(uint32_t character) {
  return character == 0xfeff || character == 0x200b || character == 0x2060;
}

// Stops and returns false at a NUL or at bytes that are not UTF-8.
static bool normalise(const char *bytes, size_t count, Text *text, bool *had_invisible) {
  *had_invisible = count && bytes[count - 1] == '\x1a'; // the end mark of old DOS tools
  count -= *had_invisible;
  size_t copied = 0;
  size_t at = 0;
  while (at < count) {
    uint32_t character = 0;
    const size_t size = utf8_decode(bytes + at, count - at, &character);
    if (character == 0)
      break;
    if (character == '\r' || is_wide_space(character) || is_invisible(character)) {
      text_add_bytes(text, bytes + copied, at - copied);
      copied = at + size;
      *had_invisible |= is_invisible(character);
      if (is_wide_space(character))
        text_add_bytes(text, " ", 1);
      else if (character == '\r' && (copied == count || bytes[copied] != '\n'))
        text_add_bytes(text, "\n", 1);
    }
    at += size;
  }
  text_add_bytes(text, bytes + copied, at - copied);
  return at == count;
}

bool source_decode(const char *name, const void *bytes, size_t count, Source *source,
                   Error *error) {
  const char *raw = count ? bytes : "";
  Charset encoding = detect(raw, count);
  raw += encoding.mark_size;
  count -= encoding.mark_size;
  Text converted FREED_BY(text_free) = {0};
  bool valid = true;
  const bool guessed = encoding.name && strcmp(encoding.name, SOURCE_GUESSED) == 0;
  if (guessed)
    convert_guessed(raw, count, &converted);
  else if (encoding.iconv_name)
    valid = convert(encoding.iconv_name, raw, count, &converted);
  if (guessed || encoding.iconv_name) {
    raw = text_string(&converted);
    count = converted.length;
  }
  Text text = {0};
  bool had_invisible = false;
  valid = normalise(raw, count, &text, &had_invisible) && valid;
  if (had_invisible && !encoding.name)
    encoding.name = "UTF-8 with zero-width characters";
  const bool binary = memchr(raw, 0, count) != NULL;
  *source = (Source){alloc_string(name), text.bytes ? text.bytes : alloc_string(""), text.length,
                     encoding.name};
  if (valid)
    return true;
  if (binary)
    error_at(error, source, source->length, "this is not a text file: it holds a zero byte");
  else
    error_at(error, source, source->length, "these bytes are not %s; save the file as UTF-8",
             encoding.name);
  source_free(source);
  return false;
}

bool source_read(const char *path, Source *source, Error *error) {
  Text bytes FREED_BY(text_free) = {0};
  *source = (Source){0};
  return file_read(path, &bytes, error) &&
         source_decode(file_display_name(path), bytes.bytes, bytes.length, source, error);
}

void source_free(Source *source) {
  free(source->name);
  free(source->text);
  *source = (Source){0};
}
