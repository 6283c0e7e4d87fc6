COMMAND_SRC := $(wildcard cli/*.c) $(ADAPTER_SRC)
COMMAND_LIBS := $(ADAPTER_LIBS) -lcbor

$(BUILD)/acecore: $(call release,$(COMMAND_SRC)) $(BUILD)/libacecore.a
	@echo "LD $@"
	@$(CC) $(CFLAGS) $(LDFLAGS) $^ $(COMMAND_LIBS) -o $@

$(BUILD)/sanitized/acecore: $(call sanitized,$(COMMAND_SRC) $(CORE_SRC))
	@echo "LD $@"
	@$(CC) $(SANITIZE) $(LDFLAGS) $^ $(COMMAND_LIBS) -o $@
