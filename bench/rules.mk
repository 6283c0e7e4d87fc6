# The benchmarks. docs/performance.md has the method.
.PHONY: bench bench-instructions bench-firmware bench-rates bench-revocation check-figures soak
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

$(BENCH)/echo: $(call release,bench/echo.c)
	@mkdir -p $(@D)
	@$(CC) $(CFLAGS) $(LDFLAGS) $^ -o $@

# One after the other, even with -j.
bench:
	@$(MAKE) bench-instructions
	@$(MAKE) bench-firmware
	@$(MAKE) bench-rates
	@$(MAKE) bench-revocation

bench-instructions:
	@scripts/install-packages $(BUILD_PACKAGES) valgrind python3
	@$(MAKE) $(PARALLEL) $(BENCH)/instructions
	@$(PYTHON) -B bench/instructions.py $(BENCH)/instructions $(ROW)

bench-firmware: firmware
	@$(PYTHON) -B scripts/size/traced.py $(BUILD)/acecore $(FIRMWARE)

# The docs' figures are for these compilers, and for the default flags.
MORE_CHECKS += check-figures
FIGURES_SETUP := x86_64-linux-gnu 12 12 -O2 -g
check-figures:
	@if [ "$$($(CC) -dumpmachine) $$($(CC) -dumpversion) $$(arm-none-eabi-gcc -dumpversion | cut -d. -f1) \
	$(strip $(CFLAGS))" = "$(FIGURES_SETUP)" ]; then \
	    mkdir -p $(BENCH) && $(MAKE) size bench-instructions bench-firmware >$(BENCH)/figures.md && \
	    $(PYTHON) -B scripts/size/growth.py $(BENCH)/figures.md docs/core.md docs/performance.md; \
	else \
	    echo "THE FIGURES WERE NOT COMPARED: they are for Debian 12's compilers on x86-64." >&2; \
	fi

bench-rates:
	@scripts/install-packages $(BUILD_PACKAGES) libcoap3-bin python3
	@$(MAKE) $(PARALLEL) $(BUILD)/acecore $(BENCH)/load $(BENCH)/echo
	@$(PYTHON) -B bench/rates.py $(BUILD) $(ROW) $(TIME:%=--seconds %) $(CLIENTS:%=--clients %)

bench-revocation:
	@scripts/install-packages $(BUILD_PACKAGES) python3
	@$(MAKE) $(PARALLEL) $(BUILD)/acecore
	@$(PYTHON) -B bench/revocation.py $(BUILD)

soak:
	@scripts/install-packages $(BUILD_PACKAGES) python3
	@$(MAKE) $(PARALLEL) $(BUILD)/acecore $(BENCH)/load
	@$(PYTHON) -B bench/soak.py $(BUILD) $(TIME:%=--seconds %)
