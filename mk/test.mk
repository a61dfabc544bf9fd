# `make test` installs what is missing and runs every Check suite; CK_RUN_SUITE=name picks one.
TEST_SOURCES := $(filter-out tests/data/%,$(call sources_under,tests))
TEST_KERNELS := $(filter %_kernel.c,$(TEST_SOURCES))
TEST_OBJECTS := $(patsubst %.c,$(BUILD)/obj/%.o,$(filter-out $(TEST_KERNELS),$(TEST_SOURCES))) \
  $(call kernel_objects,$(TEST_KERNELS))

$(BUILD)/c8opt-tests: $(TEST_OBJECTS) $(ENGINE_OBJECTS)
	$(LINK) -o $@ $^ $(LIBRARY_LINKS) $(shell pkg-config --libs check)

.PHONY: test
test:
	@$(PACKAGES) install $(BUILD_PACKAGES) check
	@test -x $(BUILD)/c8opt-tests || echo "Building $(BUILD)/c8opt-tests ..."
	@$(MAKE) $(MAKE_FLAGS) -s $(BUILD)/c8opt $(BUILD)/c8opt-tests
	C8OPT=$(BUILD)/c8opt $(BUILD)/c8opt-tests
