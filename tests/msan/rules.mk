# The core's tests and the fuzzing corpus under MemorySanitizer. docs/development.md says what it sees.
.PHONY: test-msan msan-tests msan-corpus
MORE_PACKAGES += clang llvm
LINT_PACKAGES += libclang-rt-dev
MORE_CHECKS += test-msan

# Unoptimised, since an optimiser may drop the very reads that this looks for.
SANITIZE_MEMORY := -O0 -g -DWITH_MSAN -fsanitize=memory -fsanitize-memory-param-retval
test-msan:
	@scripts/install-packages $(BUILD_PACKAGES) $(TEST_PACKAGES) clang libclang-rt-dev llvm
	@$(MAKE) $(PARALLEL) BUILD=$(BUILD)/msan CC=clang CFLAGS= SANITIZE="$(SANITIZE_MEMORY)" \
	    PORT=mbedtls msan-tests msan-corpus

# The rest is for that sub-make.
ifneq ($(filter -fsanitize=memory,$(SANITIZE)),)
MSAN_FAULTS := unset-field unset-work
MSAN_TESTS := $(addprefix $(BUILD)/,$(CORE_TESTS)) $(BUILD)/tests/msan/planted-unset-work
MSAN_HARNESSES := $(FUZZ)/replay/harness $(MSAN_FAULTS:%=$(FUZZ)/replay/planted-%)
# SQLite has too many entries to wrap. These two harnesses damage its files.
MSAN_LEFT_OUT := state_as state_client

$(MSAN_TESTS) $(MSAN_HARNESSES): $(call sanitized,tests/msan/libc.c tests/msan/mbedtls.c)
$(MSAN_HARNESSES): $(call sanitized,tests/msan/libcbor.c)
$(MSAN_TESTS) $(MSAN_HARNESSES): private override LDFLAGS += \
    $(shell nm $(filter $(BUILD)/sanitized/tests/msan/%,$^) | sed -n 's/.* T __wrap_/-Wl,--wrap=/p')

$(BUILD)/tests/msan/planted-unset-work: $(FUZZ)/planted/unset-work.c \
        $(call sanitized,tests/core/test_as.c $(wildcard tests/core/support*.c) $(CORE_SRC) $(PORT_SRC))
	@mkdir -p $(@D)
	@$(LINK_TEST) $(FUZZ_OVERRIDE) $(PORT_LIBS)

msan-tests: $(addprefix run/,$(CORE_TESTS))

msan-corpus: $(MSAN_HARNESSES) $(BUILD)/tests/msan/planted-unset-work $(FUZZ)/seeds/written
	@$(PYTHON) -B fuzz/campaign/main.py --work $(FUZZ) replay \
	    --target "$$($< --list | grep -vx $(MSAN_LEFT_OUT:%=-e %))"
	MSAN_BUILD=$(abspath $(BUILD)) PYTHONPATH=fuzz/campaign \
	    $(PYTHON) -B -m pytest -q -p no:cacheprovider tests/msan
endif
