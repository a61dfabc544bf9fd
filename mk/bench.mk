# `make bench` measures this build and its peers; see docs/performance.md.
BENCH_OBJECTS := $(patsubst %.c,$(BUILD)/obj/%.o,$(filter-out %_kernel.c,$(wildcard bench/*.c))) \
  $(call kernel_objects,$(wildcard bench/*_kernel.c))

$(BUILD)/c8opt-bench: $(BENCH_OBJECTS) $(ENGINE_OBJECTS)
	$(LINK) -o $@ $^ $(LIBRARY_LINKS)

.PHONY: bench
bench: $(BUILD)/c8opt $(BUILD)/c8opt-bench
	@BUILD='$(BUILD)' COMPILER='$(CC) $(CFLAGS)' bench/bench.sh $(SECTIONS)
