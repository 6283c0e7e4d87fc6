# The benchmarks. docs/performance.md has the method.
.PHONY: bench bench-instructions bench-rates bench-revocation soak
BENCH := $(BUILD)/bench
BENCH_COMMON := $(call release,$(wildcard bench/common/*.c) adapters/host/bytes.c) $(COMMAND_CORE)
# The headers are needed by the lint too.
LINT_PACKAGES += valgrind

# Symbols are bound at the start, so that no row counts the dynamic linker.
$(BENCH)/instructions: $(call release,$(wildcard bench/instructions/*.c) $(PORT_SRC)) $(BENCH_COMMON)
	@mkdir -p $(@D)
	@echo "LD $@"
	@$(CC) $(CFLAGS) $(LDFLAGS) -Wl,-z,now $^ $(PORT_LIBS) -lcbor -o $@

$(BENCH)/load: $(call release,$(wildcard bench/load/*.c services/transport/*.c) \
        services/common/output.c $(ADAPTER_SRC)) $(BENCH_COMMON)
	@mkdir -p $(@D)
	@echo "LD $@"
	@$(CC) $(CFLAGS) $(LDFLAGS) $^ $(ADAPTER_LIBS) -lcbor -o $@

# One after the other, even with -j.
bench:
	@$(MAKE) bench-instructions
	@$(MAKE) bench-rates
	@$(MAKE) bench-revocation

bench-instructions:
	@scripts/install-packages $(BUILD_PACKAGES) valgrind python3
	@$(MAKE) $(PARALLEL) $(BENCH)/instructions
	@$(PYTHON) -B bench/instructions.py $(BENCH)/instructions $(ROW)

bench-rates:
	@scripts/install-packages $(BUILD_PACKAGES) libcoap3-bin python3
	@$(MAKE) $(PARALLEL) $(BUILD)/acecore $(BENCH)/load
	@$(PYTHON) -B bench/rates.py $(BUILD) $(ROW) $(TIME:%=--seconds %) $(CLIENTS:%=--clients %)

bench-revocation:
	@scripts/install-packages $(BUILD_PACKAGES) python3
	@$(MAKE) $(PARALLEL) $(BUILD)/acecore
	@$(PYTHON) -B bench/revocation.py $(BUILD)

soak:
	@scripts/install-packages $(BUILD_PACKAGES) python3
	@$(MAKE) $(PARALLEL) $(BUILD)/acecore $(BENCH)/load
	@$(PYTHON) -B bench/soak.py $(BUILD) $(TIME:%=--seconds %)
