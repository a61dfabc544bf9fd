# `make fuzz` runs each fuzz/NAME.c under libFuzzer, ASan and UBSan; `make fuzz-NAME` runs one.
# Inputs that reach new code are kept in build/fuzz/corpus/, and findings in build/fuzz/findings/.
FUZZ_SECONDS ?= 600
FUZZERS := $(basename $(notdir $(wildcard fuzz/*.c)))
FUZZ_BUILD := $(BUILD)/fuzz
FUZZ_FLAGS := -O1 -g -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all \
  -DFUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION

# The project's own files are the seeds. Mnemonics are learnt from the programs among them.
SEEDS_spec = $(wildcard specs/*/*.json)
SEEDS_model = $(wildcard specs/*/*.c tests/data/models/*.c)
SEEDS_table = $(wildcard $(addprefix fuzz/seeds/*.,csv tsv txt jsonl))
SEEDS_program = $(wildcard specs/*/*.asm results/*/*.asm fuzz/seeds/*.asm)
FRESH_CHECKPOINTS := $(FUZZ_BUILD)/max0.ckpt $(FUZZ_BUILD)/times3.ckpt
SEEDS_checkpoint = $(wildcard tests/data/fixtures/*.ckpt) $(FRESH_CHECKPOINTS)

.PHONY: fuzz fuzzers $(FUZZERS:%=fuzz-%)
fuzz: $(FUZZERS:%=fuzz-%)

fuzzers:
	@$(PACKAGES) check clang libomp-dev libclang-rt-dev
	$(MAKE) $(MAKE_FLAGS) -s BUILD=$(BUILD)/clang CC=clang CFLAGS=-O1 BACKENDS=portable all
	$(MAKE) $(MAKE_FLAGS) -s BUILD=$(FUZZ_BUILD) CC=clang CFLAGS='$(FUZZ_FLAGS)' BACKENDS=portable \
	  PLAIN_BUILD=$(BUILD)/clang $(FUZZERS:%=$(FUZZ_BUILD)/fuzzer-%)

fuzz-checkpoint: $(FRESH_CHECKPOINTS)
$(FRESH_CHECKPOINTS): $(FUZZ_BUILD)/%.ckpt: $(BUILD)/c8opt
	@mkdir -p $(@D) && rm -f $@
	$< specs/examples/$*.json --max-len 4 --quiet --checkpoint $@ >/dev/null

$(FUZZERS:%=fuzz-%): fuzz-%: fuzzers
	@mkdir -p $(FUZZ_BUILD)/corpus/$* $(FUZZ_BUILD)/findings
	@for seed in $(SEEDS_$*); do cp $$seed $(FUZZ_BUILD)/corpus/$*/$$(echo $$seed | tr / -); done
	$(FUZZ_BUILD)/fuzzer-$* -max_total_time=$(FUZZ_SECONDS) -max_len=4096 -timeout=60 \
	  -dict=fuzz/words.dict -print_final_stats=1 -artifact_prefix=$(FUZZ_BUILD)/findings/$*- \
	  $(FUZZ_BUILD)/corpus/$*

# Provers, engines and kernels parse nothing. With instrumentation they are very slow to compile, and
# the enumerators' planning takes nine tenths of the checkpoint fuzzer's time. So their objects come
# from a plain build.
FUZZED_FOLDERS := base vm problem search/checkpoint search/driver search/space
FUZZED_OBJECTS := $(filter-out $(call kernel_objects,$(KERNEL_SOURCES)), \
  $(filter $(FUZZED_FOLDERS:%=$(BUILD)/obj/%/%),$(ENGINE_OBJECTS)))
PLAIN_OBJECTS := $(patsubst $(BUILD)/%,$(PLAIN_BUILD)/%,$(filter-out $(FUZZED_OBJECTS),$(ENGINE_OBJECTS)))

$(FUZZERS:%=$(BUILD)/fuzzer-%): $(BUILD)/fuzzer-%: $(BUILD)/obj/fuzz/%.o $(FUZZED_OBJECTS) $(PLAIN_OBJECTS)
	$(LINK) -fsanitize=fuzzer -o $@ $^ $(LIBRARY_LINKS)
