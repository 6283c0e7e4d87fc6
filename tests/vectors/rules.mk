.PHONY: test-vectors
TEST_SUITES += test-vectors

$(BUILD)/tests/vectors/driver: \
        $(call sanitized,$(wildcard tests/vectors/*.c) adapters/host/bytes.c $(CORE_SRC) $(PORT_SRC))
	@mkdir -p $(@D)
	@$(CC) $(SANITIZE) $(LDFLAGS) $^ $(PORT_LIBS) -o $@

test-vectors: $(BUILD)/tests/vectors/driver
	VECTOR_DRIVER=$(abspath $<) $(call PYTEST,$(PYTHON)) tests/vectors
