# `make conformance` checks Cosmo-8 against outside material that the project does not hold.
# OUTSIDE has isa/cosmo8.md, conformance/cosmo8-judge.jsonl and conformance/puzzle-tests.json.
# SOLUTIONS are programs to run on the public tests; each file's name holds its puzzle's.
OUTSIDE ?= ../shared
SOLUTIONS ?= $(wildcard specs/puzzles/*.asm results/puzzles/*.asm results/puzzles/*/*.asm)

.PHONY: conformance
conformance: $(BUILD)/c8opt-tests
	@CK_RUN_SUITE=conformance C8OPT_OUTSIDE='$(OUTSIDE)' C8OPT_SOLUTIONS='$(SOLUTIONS)' $<
