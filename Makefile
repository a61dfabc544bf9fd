# `make` builds build/c8opt and installs nothing. The other targets are in mk/.
VERSION := 0.2.0
BUILD ?= build
CFLAGS ?= -O2 -g
LIBRARIES := z3 libxxhash jansson

# Every *_kernel.c is compiled once for each vector back end and lane width (vm/lanes/simd.h).
ifneq ($(findstring x86_64,$(shell $(CC) -dumpmachine 2>/dev/null)),)
BACKENDS ?= portable avx2 avx512
else
BACKENDS ?= portable
endif
LANE_WIDTHS := 16 32
FLAGS_avx2 := -mavx2 -mbmi -mbmi2 -mpopcnt
FLAGS_avx512 := $(FLAGS_avx2) -mavx512f -mavx512bw -mavx512vl

WARNINGS := -Wall -Wextra -Wconversion
PROJECT_FLAGS = -std=c11 -D_GNU_SOURCE -I. -fopenmp -DC8OPT_VERSION='"$(VERSION)"' \
  $(BACKENDS:%=-DHAVE_BACKEND_%) $(LIBRARY_FLAGS)
LIBRARY_FLAGS = $(shell pkg-config --cflags $(LIBRARIES) 2>/dev/null)
LIBRARY_LINKS = $(shell pkg-config --libs $(LIBRARIES) 2>/dev/null) -lcsv -lm
COMPILE = $(CC) $(PROJECT_FLAGS) $(WARNINGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c
LINK = $(CC) -fopenmp $(CFLAGS) $(LDFLAGS)

sources_under = $(sort $(shell find $1 -name '*.c'))
ENGINE_SOURCES := $(call sources_under,base vm problem verify search)
KERNEL_SOURCES := $(filter %_kernel.c,$(ENGINE_SOURCES))
kernel_objects = $(foreach b,$(BACKENDS),$(foreach w,$(LANE_WIDTHS),$(1:%.c=$(BUILD)/obj/%.$b.$w.o)))
ENGINE_OBJECTS := $(patsubst %.c,$(BUILD)/obj/%.o,$(filter-out $(KERNEL_SOURCES),$(ENGINE_SOURCES))) \
  $(call kernel_objects,$(KERNEL_SOURCES))
CLI_OBJECTS := $(patsubst %.c,$(BUILD)/obj/%.o,$(call sources_under,cli))

.PHONY: all clean
all: $(BUILD)/c8opt

$(BUILD)/c8opt: $(CLI_OBJECTS) $(ENGINE_OBJECTS)
	$(LINK) -o $@ $^ $(LIBRARY_LINKS)

$(BUILD)/obj/%.o: %.c
	@mkdir -p $(@D)
	$(COMPILE) $< -o $@

define kernel_rule
$(BUILD)/obj/%.$1.$2.o: %.c
	@mkdir -p $$(@D)
	$$(COMPILE) $$(FLAGS_$1) -DKERNEL_BACKEND=$1 -DKERNEL_IS_$1 -DLANE_BITS=$2 $$< -o $$@
endef
$(foreach b,$(BACKENDS),$(foreach w,$(LANE_WIDTHS),$(eval $(call kernel_rule,$b,$w))))

clean:
	rm -rf $(BUILD)

include $(wildcard mk/*.mk)
-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)
