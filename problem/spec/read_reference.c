// Assembles the reference program, from a file beside the spec or from lines in it.
#include "base/utf8.h"
#include "problem/spec/reading.h"
#include "vm/image/binary.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool assemble(const Source *source, Spec *spec, Error *error) {
  spec->reference = program_assemble(spec->contract.machine, source, &spec->linkage, error);
  return spec->reference != NULL;
}

bool find_named_file(const SpecReader *reader, const JsonNode *node, const char *what, Text *path) {
  const Span name = node_span(reader, node);
  const char *spec_path = reader->source->name;
  const char *slash = strrchr(spec_path, '/');
  if (slash && name.text[0] != '/')
    text_add_bytes(path, spec_path, (size_t)(slash + 1 - spec_path));
  else if (span_is(name, "-"))
    text_add(path, "./");
  const size_t start = path->length;
  text_add_bytes(path, name.text, name.length);
  if (access(text_string(path), F_OK) != 0) // it may have been typed on Windows
    for (size_t i = start; i < path->length; i++)
      if (path->bytes[i] == '\\')
        path->bytes[i] = '/';
  struct stat status;
  const bool exists = stat(text_string(path), &status) == 0;
  return (exists && S_ISREG(status.st_mode)) ||
         READ_FAIL(reader, node, "cannot read %s '%.400s': %s", what, text_string(path),
                   exists ? "not a regular file" : strerror(errno));
}

static bool from_file(const SpecReader *reader, const JsonNode *node, Spec *spec) {
  Text path FREED_BY(text_free) = {0};
  Source source FREED_BY(source_free) = {0};
  return find_named_file(reader, node, "the reference", &path) &&
         binary_or_source_read(spec->contract.machine, path.bytes, false, &source, reader->error) &&
         assemble(&source, spec, reader->error);
}

// Moves an error in the joined lines to the string that it came from.
static bool relocate(const SpecReader *reader, const JsonNode *lines) {
  const Error *error = reader->error;
  uint32_t line = 1;
  for (size_t i = 0; i < lines->count; i++, line++) {
    const JsonNode *string = &lines->items[i];
    uint32_t column = 1;
    for (size_t at = 0; at <= string->count; at++) {
      if (utf8_continues(string->text[at]))
        continue;
      if (line == error->line && column == error->column)
        return error_at(reader->error, reader->source,
                        node_string_offset(reader->source, string, at), "%s", error->message);
      line += string->text[at] == '\n';
      column = string->text[at] == '\n' ? 1 : column + 1;
    }
  }
  return READ_FAIL(reader, lines, "%s", error->message);
}

static bool from_lines(const SpecReader *reader, const JsonNode *lines, Spec *spec) {
  for (size_t i = 0; i < lines->count; i++)
    if (!read_string(reader, &lines->items[i], "a line of the reference"))
      return false;
  Text joined FREED_BY(text_free) = {0};
  for (size_t i = 0; i < lines->count; i++)
    text_add(&joined, "%s\n", lines->items[i].text);
  Source source FREED_BY(source_free) = {0};
  const bool done =
      source_decode(reader->source->name, joined.bytes, joined.length, &source, reader->error) &&
      assemble(&source, spec, reader->error);
  return done || relocate(reader, lines);
}

bool read_reference(const SpecReader *reader, const JsonNode *node, Spec *spec) {
  spec->reference_offset = node->offset;
  if (node->kind == NODE_STRING)
    return from_file(reader, node, spec);
  if (node->kind == NODE_LIST)
    return from_lines(reader, node, spec);
  return READ_FAIL(reader, node, "reference must be a path in quotes or a list of source lines");
}
