// Decides which words of a Sphinx program stand for the core's registers.
#include "vm/machines/sphinx/assembler.h"

#include <stdio.h>
#include <string.h>

// Gives a register the word at an address, unless that touches another register's.
static void place(Sphinx *image, uint32_t number, int64_t address) {
  const SphinxSection section = sphinx_home_section(number);
  if (!sphinx_holds(image, section, address, image->word_size))
    return;
  for (uint32_t i = 0; i < SPHINX_REGISTERS; i++)
    if (sphinx_home_section(i) == section && image->homes[i] >= 0 &&
        image->homes[i] > address - image->word_size &&
        image->homes[i] < address + image->word_size)
      return;
  image->homes[number] = address;
}

static void place_by_name(Sphinx *image, const Labels *labels, uint32_t number, const char *name) {
  const Label *label = labels_find(labels, (Span){name, strlen(name)});
  if (label && label->section == sphinx_home_section(number))
    place(image, number, label->value);
}

// The lowest address above `after` that a const label names; -1 if none.
static int64_t next_const_label(const Labels *labels, int64_t after) {
  int64_t next = -1;
  for (size_t i = 0; i < labels->capacity; i++) {
    const Label *label = &labels->slots[i];
    if (label->section == SECTION_CONST && label->value > after &&
        (next < 0 || label->value < next))
      next = label->value;
  }
  return next;
}

// An input without a name takes the next const label in order.
static void place_inputs(Program *program, const Labels *labels, const Linkage *linkage) {
  Sphinx *image = program->image;
  int64_t address = -1;
  for (uint32_t number = SPHINX_STATE_REGISTERS; number < SPHINX_REGISTERS; number++) {
    const uint32_t input = number - SPHINX_STATE_REGISTERS;
    const bool given = linkage && input < linkage->input_count;
    const char *name = given && linkage->input_names ? linkage->input_names[input] : NULL;
    place_by_name(image, labels, number, name ? name : sphinx.register_names[number]);
    // A word that only has an input's default name keeps a value of its own.
    const int64_t home = image->homes[number];
    if (!given && home >= 0 &&
        sphinx_read(image->data[SECTION_CONST].bytes + home, image->word_size))
      image->homes[number] = -1;
    if (given && !name && image->homes[number] < 0) {
      const int64_t next = next_const_label(labels, address);
      address = next < 0 ? INT64_MAX : next;
      place(image, number, address);
    }
    if (given && image->homes[number] < 0 && !linkage->fragment)
      text_add(&program->warnings, "the program has no const word for input %s, so it ignores it\n",
               name ? name : sphinx.register_names[number]);
  }
}

// A word without a label is called by its address, since "r1" may mean another word here.
static void copy_labels(const Labels *labels, Sphinx *image) {
  for (uint32_t i = 0; i < SPHINX_REGISTERS; i++) {
    if (image->homes[i] >= 0 && i < SPHINX_STATE_REGISTERS)
      (void)snprintf(image->labels[i], sizeof image->labels[i], "[%d]", (int)image->homes[i]);
    for (size_t k = 0; k < labels->capacity && image->homes[i] >= 0; k++) {
      const Label *label = &labels->slots[k];
      if (label->section == sphinx_home_section(i) && label->value == image->homes[i] &&
          label->name.length < sizeof image->labels[i])
        (void)snprintf(image->labels[i], sizeof image->labels[i], "%.*s", SPAN(label->name));
    }
  }
}

// Words named as registers are those registers. Outside a fragment, where it does not matter
// which, the other words that instructions name fill the rest.
void sphinx_place_registers(const SphinxAssembler *assembler) {
  const Labels *labels = &assembler->known;
  const Linkage *linkage = assembler->linkage;
  Sphinx *image = assembler->image;
  for (uint32_t i = 0; i < SPHINX_REGISTERS; i++)
    image->homes[i] = -1;
  if (!assembler->program->takes_arguments)
    place_inputs(assembler->program, labels, linkage);
  for (uint32_t i = SPHINX_STATE_REGISTERS; i < SPHINX_REGISTERS; i++)
    place(image, i, assembler->argument_homes[i - SPHINX_STATE_REGISTERS]);
  for (uint32_t i = 0; i < SPHINX_STATE_REGISTERS; i++) {
    char name[16]; // as the printer spells it when an input has the plain name
    (void)snprintf(name, sizeof name, "_%s", sphinx.register_names[i]);
    place_by_name(image, labels, i, name);
    place_by_name(image, labels, i, name + 1);
  }
  uint32_t number = 0;
  for (size_t i = 0; i < image->count * 3 && !(linkage && linkage->fragment); i++) {
    const SphinxArgument argument = image->items[i / 3].arguments[i % 3];
    while (number < SPHINX_STATE_REGISTERS && image->homes[number] >= 0)
      number++;
    if (number < SPHINX_STATE_REGISTERS && argument.section == SECTION_STATE)
      place(image, number, argument.value);
  }
  copy_labels(labels, image);
}

const char *sphinx_register_label(const Program *program, uint32_t number) {
  const Sphinx *image = program->image;
  return *image->labels[number] ? image->labels[number] : NULL;
}
