# The examples, built from the two-file core as a user would, and their tests.
MORE_CHECKS += test-examples
EXAMPLE_PACKAGES := pkg-config libcoap3-dev libgnutls28-dev
MORE_PACKAGES += $(EXAMPLE_PACKAGES) openssl

EXAMPLES := $(BUILD)/examples
EXAMPLE_INCLUDES := -I$(BUILD)/dist -Iexamples -Iadapters/selftest -Iadapters/libcoap \
    -Iadapters/mbedtls_dtls -I$(BUILD)/firmware
EXAMPLE_FLAGS := -std=c11 -D_GNU_SOURCE $(EXAMPLE_INCLUDES)

CORE_FILE := $(BUILD)/dist/acecore.c
POSIX_BOARD := $(wildcard examples/posix/*.c)
PORT_PARTS := seal open verify sign extract random wipe

on_host = $(patsubst %.c,$(EXAMPLES)/host-objects/%.o,$(1))
$(call on_host,$(PORT_SRC)): $(PORT_STAMP)

$(EXAMPLES)/host-objects/%.o: %.c | $(AMALGAMATION)
	@mkdir -p $(@D)
	@echo "CC $< (example)"
	@$(CC) $(EXAMPLE_FLAGS) $(WARNINGS) $(CPPFLAGS) $(SANITIZE) -O0 -g -MMD -MP -c $< -o $@

HOST_EXAMPLES := $(addprefix $(EXAMPLES)/,rs client psa_rs mbedtls_rs libcoap_rs selftest)
TEST_PROGRAMS := $(addprefix $(EXAMPLES)/,psa_handles psa_threads port_modes faulty_port libcoap_limits \
    nettle_selftest classic_outputs nettle_outputs psa_outputs rs_long mbedtls_rs_long)
ON_POSIX := $(POSIX_BOARD) $(CORE_FILE)

$(EXAMPLES)/rs $(EXAMPLES)/rs_long: $(call on_host,examples/rs.c $(ON_POSIX) $(PORT_SRC))
$(EXAMPLES)/psa_rs: $(call on_host,examples/rs.c $(ON_POSIX) $(PSA_SRC))
$(EXAMPLES)/client: $(call on_host,examples/client.c $(ON_POSIX) $(PORT_SRC))
$(EXAMPLES)/mbedtls_rs $(EXAMPLES)/mbedtls_rs_long: \
    $(call on_host,examples/mbedtls_rs.c $(MBEDTLS_DTLS_SRC) $(ON_POSIX) $(PORT_SRC))
$(EXAMPLES)/mbedtls_rs $(EXAMPLES)/mbedtls_rs_long: EXAMPLE_LIBS := -lmbedtls -lmbedx509
$(EXAMPLES)/rs_long $(EXAMPLES)/mbedtls_rs_long: $(call on_host,tests/examples/long_value.c)
$(EXAMPLES)/rs_long $(EXAMPLES)/mbedtls_rs_long: EXAMPLE_LIBS += -Wl,--wrap=ace_rs_respond
$(EXAMPLES)/libcoap_rs $(EXAMPLES)/libcoap_limits: \
    $(call on_host,examples/libcoap_rs.c $(LIBCOAP_SRC) $(ON_POSIX) $(PORT_SRC))
$(EXAMPLES)/libcoap_rs $(EXAMPLES)/libcoap_limits: EXAMPLE_LIBS := -lcoap-3-gnutls -lgnutls
$(EXAMPLES)/libcoap_limits: $(call on_host,tests/examples/libcoap_limits.c)
$(EXAMPLES)/libcoap_limits: EXAMPLE_LIBS += -Wl,--wrap=ace_libcoap_new
$(EXAMPLES)/selftest: $(call on_host,examples/selftest.c $(SELFTEST_SRC) $(POSIX_BOARD) $(PORT_SRC))
$(EXAMPLES)/nettle_selftest: $(call on_host,examples/selftest.c $(SELFTEST_SRC) $(POSIX_BOARD) $(NETTLE_SRC))
$(EXAMPLES)/classic_outputs: $(call on_host,tests/examples/port_outputs.c $(CLASSIC_SRC))
$(EXAMPLES)/nettle_outputs: $(call on_host,tests/examples/port_outputs.c $(NETTLE_SRC))
$(EXAMPLES)/psa_outputs: $(call on_host,tests/examples/port_outputs.c $(PSA_SRC) $(CORE_FILE))
$(EXAMPLES)/nettle_selftest $(EXAMPLES)/nettle_outputs: EXAMPLE_LIBS := $(NETTLE_LIBS)
$(EXAMPLES)/psa_threads: $(call on_host,tests/examples/psa_threads.c $(SELFTEST_SRC) $(PSA_SRC))
$(EXAMPLES)/port_modes: $(call on_host,tests/examples/port_modes.c $(CLASSIC_SRC))
$(EXAMPLES)/psa_handles: $(call on_host,tests/examples/psa_handles.c $(SELFTEST_SRC) $(PSA_SRC))
$(EXAMPLES)/faulty_port: $(call on_host,tests/examples/faulty_port.c $(SELFTEST_SRC) $(PORT_SRC))
$(EXAMPLES)/faulty_port: EXAMPLE_LIBS := $(foreach part,$(PORT_PARTS),-Wl,--wrap=ace_port_$(part))

$(HOST_EXAMPLES) $(TEST_PROGRAMS):
	@echo "LD $@"
	@$(CC) $(SANITIZE) $(LDFLAGS) $^ $(EXAMPLE_LIBS) $(PORT_LIBS) -o $@

include examples/firmware/rules.mk

.PHONY: examples build-examples test-examples
examples:
	@scripts/install-packages $(BUILD_PACKAGES) $(EXAMPLE_PACKAGES) $(FIRMWARE_PACKAGES)
	@$(MAKE) $(PARALLEL) all build-examples

build-examples: $(HOST_EXAMPLES) build-firmware

test-examples:
	@$(MAKE) $(PARALLEL) build-examples $(TEST_PROGRAMS) $(FIRMWARE)/selftest.elf \
	    $(BUILD)/sanitized/acecore
	EXAMPLES=$(abspath $(EXAMPLES)) $(call PYTEST,$(PYTHON)) tests/examples

# clang-tidy reads these as they are built.
EXAMPLE_TIDY := $(filter tidy/examples/% tidy/tests/examples/%,$(TIDY_TARGETS))
$(EXAMPLE_TIDY): $(AMALGAMATION)
$(EXAMPLE_TIDY): private HOST_FLAGS = $(EXAMPLE_FLAGS)
tidy/examples/firmware/cortex-m4/link.c: private HOST_FLAGS += --target=thumbv7em-none-eabi -ffreestanding

-include $(shell find $(EXAMPLES) -name '*.d' 2>/dev/null)
