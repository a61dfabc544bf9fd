# `make bench` measures this build and its peers; see docs/performance.md.
BENCH_OBJECTS := $(patsubst %.c,$(BUILD)/obj/%.o,$(filter-out %_kernel.c,$(wildcard bench/*.c))) \
  $(call kernel_objects,$(wildcard bench/*_kernel.c))

$(BUILD)/c8opt-bench: $(BENCH_OBJECTS) $(ENGINE_OBJECTS)
	$(LINK) -o $@ $^ $(LIBRARY_LINKS)

.PHONY: bench
bench: $(BUILD)/c8opt $(BUILD)/c8opt-bench
	@BUILD='$(BUILD)' COMPILER='$(CC) $(CFLAGS)' bench/bench.sh $(SECTIONS)

# Prints new weights for search/flow/cost.h. Each case is a spec, a length and the pool's size.
LOOPS := bench/specs/loops
FIT_SECONDS ?= 4
FIT_CASES := $(LOOPS)/spread.json 7 8 $(LOOPS)/spread.json 7 2 $(LOOPS)/falls.json 7 8 \
  $(LOOPS)/divisors.json 7 8 $(LOOPS)/divisors.json 7 2 $(LOOPS)/coprime.json 6 8 \
  $(LOOPS)/digits.json 7 8 $(LOOPS)/digits.json 7 2 $(LOOPS)/nibbles.json 6 8 \
  $(LOOPS)/nibbles.json 6 2 specs/puzzles/gcd.json 8 8 specs/puzzles/gcd.json 8 2 \
  specs/puzzles/primes.json 8 9 specs/puzzles/primes.json 8 2 specs/bits/p11.json 7 8 \
  specs/examples/align.json 4 8 specs/synacor/xor.json 4 8 specs/risa/multiply.json 6 8 \
  specs/nebula/max.json 5 8

.PHONY: fit-costs
fit-costs: $(BUILD)/c8opt-bench
	@$< fit $(FIT_SECONDS) $(FIT_CASES)
