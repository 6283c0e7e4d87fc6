# The benchmarks. docs/performance.md has the method.
.PHONY: bench-instructions
BENCH := $(BUILD)/bench
BENCH_COMMON := $(call release,$(wildcard bench/common/*.c)) $(BENCH)/core.o
# The headers are needed by the lint too.
LINT_PACKAGES += valgrind

# The two-file form, with its internal functions left visible so that a decoder can be called alone.
$(BENCH)/core.o: $(AMALGAMATION)
	@mkdir -p $(@D)
	@echo "CC $<"
	@$(CC) -std=c99 $(WARNINGS) $(CPPFLAGS) -O2 -g -DACE_INTERNAL= -c $< -o $@

# Symbols are bound at the start, so that no row counts the dynamic linker.
$(BENCH)/instructions: $(call release,$(wildcard bench/instructions/*.c) $(PORT_SRC)) $(BENCH_COMMON)
	@echo "LD $@"
	@$(CC) $(CFLAGS) $(LDFLAGS) -Wl,-z,now $^ $(PORT_LIBS) -lcbor -o $@

bench-instructions:
	@scripts/install-packages $(BUILD_PACKAGES) valgrind python3
	@$(MAKE) $(PARALLEL) $(BENCH)/instructions
	@$(PYTHON) -B bench/instructions.py $(BENCH)/instructions $(ROW)
