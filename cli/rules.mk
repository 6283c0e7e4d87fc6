COMMAND_SRC := $(wildcard cli/*.c) $(SERVICE_SRC) $(ADAPTER_SRC)
COMMAND_LIBS := $(SERVICE_LIBS)

# The two-file form, so that the compiler can inline across the core's files. The benchmarks call
# some of its internal functions.
COMMAND_CORE := $(BUILD)/release/cli/whole_core.o
$(COMMAND_CORE): $(AMALGAMATION)
	@mkdir -p $(@D)
	@echo "CC $<"
	@$(CC) -std=c99 $(WARNINGS) $(CPPFLAGS) $(CFLAGS) -DACE_INTERNAL= -c $< -o $@

$(BUILD)/acecore: $(call release,$(COMMAND_SRC)) $(COMMAND_CORE)
	@echo "LD $@"
	@$(CC) $(CFLAGS) $(LDFLAGS) $^ $(COMMAND_LIBS) -o $@

$(BUILD)/sanitized/acecore: $(call sanitized,$(COMMAND_SRC) $(CORE_SRC))
	@echo "LD $@"
	@$(CC) $(SANITIZE) $(LDFLAGS) $^ $(COMMAND_LIBS) -o $@
