# Packages, and `make demo`. Plain `make` only says what is missing; demo and test install it.
PACKAGES = CC='$(CC)' sh packaging/packages.sh
BUILD_PACKAGES = $(if $(findstring clang,$(CC)),clang libomp-dev,gcc) pkg-config libz3-dev \
  libxxhash-dev libjansson-dev libcsv-dev

# A second make sees the packages that the first installed. It uses every core unless told otherwise.
MAKE_FLAGS = --no-print-directory $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell nproc 2>/dev/null || echo 2))

.PHONY: check-packages demo
check-packages:
	@$(PACKAGES) check $(BUILD_PACKAGES)

$(CLI_OBJECTS) $(ENGINE_OBJECTS): | check-packages

demo:
	@$(PACKAGES) install $(BUILD_PACKAGES)
	@test -x $(BUILD)/c8opt || echo "Building $(BUILD)/c8opt ..."
	@$(MAKE) $(MAKE_FLAGS) -s all
	@printf '\n== The shortest program for max(x, 0)\n'
	$(BUILD)/c8opt specs/examples/max0.json
	@printf '\n== An average that looks right, and the smallest input that breaks it\n'
	$(BUILD)/c8opt verify specs/examples/average.json specs/examples/average-wrong.asm || test $$? = 1
	@printf '\n== A right one, proved for all 2^32 inputs\n'
	$(BUILD)/c8opt verify specs/examples/average.json specs/examples/average-right.asm

# How clang-tidy should compile any one file, a kernel included.
.PHONY: tidy-flags
TIDY_BACKEND = $(lastword $(BACKENDS))
tidy-flags:
	@$(info $(PROJECT_FLAGS) $(WARNINGS) $(FLAGS_$(TIDY_BACKEND)) -DKERNEL_BACKEND=$(TIDY_BACKEND) \
	  -DKERNEL_IS_$(TIDY_BACKEND) -DLANE_BITS=16):
