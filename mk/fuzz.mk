# `make fuzz` runs each fuzz/NAME.c under libFuzzer, ASan and UBSan; `make fuzz-NAME` runs one.
# Inputs that reach new code are kept in build/fuzz/corpus/, and findings in build/fuzz/findings/.
FUZZ_SECONDS ?= 600
FUZZERS := $(basename $(notdir $(wildcard fuzz/*.c)))
FUZZ_BUILD := $(BUILD)/fuzz
FUZZ_FLAGS := -O1 -g -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all

# The project's own files are the seeds. Mnemonics are learnt from the programs among them.
SEEDS_spec = $(wildcard specs/*/*.json)
SEEDS_program = $(wildcard specs/*/*.asm results/*/*.asm fuzz/seeds/*.asm)

.PHONY: fuzz fuzzers $(FUZZERS:%=fuzz-%)
fuzz: $(FUZZERS:%=fuzz-%)

fuzzers:
	@$(PACKAGES) check clang libomp-dev libclang-rt-dev
	$(MAKE) -s BUILD=$(FUZZ_BUILD) CC=clang CFLAGS='$(FUZZ_FLAGS)' BACKENDS=portable \
	  $(FUZZERS:%=$(FUZZ_BUILD)/fuzzer-%)

$(FUZZERS:%=fuzz-%): fuzz-%: fuzzers
	@mkdir -p $(FUZZ_BUILD)/corpus/$* $(FUZZ_BUILD)/findings
	@for seed in $(SEEDS_$*); do cp $$seed $(FUZZ_BUILD)/corpus/$*/$$(echo $$seed | tr / -); done
	$(FUZZ_BUILD)/fuzzer-$* -max_total_time=$(FUZZ_SECONDS) -max_len=2048 -timeout=60 \
	  -dict=fuzz/words.dict -print_final_stats=1 -artifact_prefix=$(FUZZ_BUILD)/findings/$*- \
	  $(FUZZ_BUILD)/corpus/$*

# The parsers need no lanes, provers or engines, which are slow to build with these flags.
PARSER_SOURCES := $(filter-out vm/lanes%,$(filter base/% vm/% problem/%,$(ENGINE_SOURCES)))
$(FUZZERS:%=$(BUILD)/fuzzer-%): $(BUILD)/fuzzer-%: $(BUILD)/obj/fuzz/%.o \
  $(PARSER_SOURCES:%.c=$(BUILD)/obj/%.o)
	$(LINK) -fsanitize=fuzzer -o $@ $^ $(LIBRARY_LINKS)
