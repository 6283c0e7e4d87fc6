# README.md in this folder explains these tests.
.PHONY: test-released
TEST_SUITES += test-released
TEST_PACKAGES += libcoap3-dev

test-released: $(BUILD)/sanitized/acecore $(BUILD)/tests/vectors/driver $(AMALGAMATION)
	ACECORE_DIST=$(abspath $(BUILD)/dist) VECTOR_DRIVER=$(abspath $(BUILD)/tests/vectors/driver) \
	    $(call PYTEST,$(PYTHON)) tests/released

tidy/tests/released/device.c: $(AMALGAMATION)
tidy/tests/released/device.c: HOST_FLAGS = -std=c99 -isystem $(BUILD)/dist
