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
	@printf '\n== A puzzle, stated in C\n'
	@cat specs/examples/rises.c
	@printf '\n== Its shortest program\n'
	$(BUILD)/c8opt solve specs/examples/rises.c --rules judge -o $(BUILD)/rises.asm
	@printf '\n== An answer that looks right, and the smallest input that breaks it\n'
	$(BUILD)/c8opt verify specs/examples/rises.c specs/examples/rises-wrong.asm --rules judge || test $$? = 1
	@printf '\n== A page that steps through that run\n'
	$(BUILD)/c8opt show specs/examples/rises.c specs/examples/rises-wrong.asm --rules judge -o $(BUILD)/why.html

# How clang-tidy should compile any one file, a kernel included.
.PHONY: tidy-flags
TIDY_BACKEND = $(lastword $(BACKENDS))
tidy-flags:
	@$(info $(PROJECT_FLAGS) $(WARNINGS) $(FLAGS_$(TIDY_BACKEND)) -DKERNEL_BACKEND=$(TIDY_BACKEND) \
	  -DKERNEL_IS_$(TIDY_BACKEND) -DLANE_BITS=16):
