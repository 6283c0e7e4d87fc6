# The examples, built from the two-file core as a user would, and their tests.
MORE_CHECKS += test-examples
EXAMPLE_PACKAGES := pkg-config libcoap3-dev libgnutls28-dev gcc-arm-none-eabi \
    libnewlib-arm-none-eabi qemu-system-arm
MORE_PACKAGES += $(EXAMPLE_PACKAGES) openssl

EXAMPLES := $(BUILD)/examples
EXAMPLE_INCLUDES := -I$(BUILD)/dist -Iexamples -Iadapters/selftest -Iadapters/libcoap \
    -Iadapters/mbedtls_dtls
EXAMPLE_FLAGS := -std=c11 -D_GNU_SOURCE $(EXAMPLE_INCLUDES)
CORTEX_M4_FLAGS := -std=c11 -mcpu=cortex-m4 -mthumb -Os -ffunction-sections -fdata-sections \
    $(EXAMPLE_INCLUDES)

CORE_FILE := $(BUILD)/dist/acecore.c
POSIX_BOARD := $(wildcard examples/posix/*.c)
CORTEX_M4_BOARD := $(filter-out %/host.c,$(wildcard examples/cortex-m4/*.c))
PORT_PARTS := seal open verify sign extract random wipe

on_host = $(patsubst %.c,$(EXAMPLES)/host-objects/%.o,$(1))
on_cortex_m4 = $(patsubst %.c,$(EXAMPLES)/cortex-m4-objects/%.o,$(1))

$(EXAMPLES)/host-objects/%.o: %.c | $(AMALGAMATION)
	@mkdir -p $(@D)
	@echo "CC $< (example)"
	@$(CC) $(EXAMPLE_FLAGS) $(WARNINGS) $(CPPFLAGS) $(SANITIZE) -O0 -g -MMD -MP -c $< -o $@

$(EXAMPLES)/cortex-m4-objects/%.o: %.c | $(AMALGAMATION)
	@mkdir -p $(@D)
	@echo "CC $< (Cortex-M4)"
	@arm-none-eabi-gcc $(CORTEX_M4_FLAGS) $(WARNINGS) -MMD -MP -c $< -o $@

HOST_EXAMPLES := $(addprefix $(EXAMPLES)/,rs client psa_rs mbedtls_rs libcoap_rs selftest host)
TEST_PROGRAMS := $(addprefix $(EXAMPLES)/,psa_handles faulty_port libcoap_limits)
FIRMWARE := $(addprefix $(EXAMPLES)/,rs.elf client.elf selftest.elf)
ON_POSIX := $(POSIX_BOARD) $(CORE_FILE)

$(EXAMPLES)/rs: $(call on_host,examples/rs.c $(ON_POSIX) $(PORT_SRC))
$(EXAMPLES)/psa_rs: $(call on_host,examples/rs.c $(ON_POSIX) $(PSA_SRC))
$(EXAMPLES)/client: $(call on_host,examples/client.c $(ON_POSIX) $(PORT_SRC))
$(EXAMPLES)/mbedtls_rs: $(call on_host,examples/mbedtls_rs.c $(MBEDTLS_DTLS_SRC) $(ON_POSIX) $(PORT_SRC))
$(EXAMPLES)/mbedtls_rs: EXAMPLE_LIBS := -lmbedtls -lmbedx509
$(EXAMPLES)/libcoap_rs $(EXAMPLES)/libcoap_limits: \
    $(call on_host,examples/libcoap_rs.c $(LIBCOAP_SRC) $(ON_POSIX) $(PORT_SRC))
$(EXAMPLES)/libcoap_rs $(EXAMPLES)/libcoap_limits: EXAMPLE_LIBS := -lcoap-3-gnutls -lgnutls
$(EXAMPLES)/libcoap_limits: $(call on_host,tests/examples/libcoap_limits.c)
$(EXAMPLES)/libcoap_limits: EXAMPLE_LIBS += -Wl,--wrap=ace_libcoap_new
$(EXAMPLES)/selftest: $(call on_host,examples/selftest.c $(SELFTEST_SRC) $(POSIX_BOARD) $(PORT_SRC))
$(EXAMPLES)/host: $(call on_host,examples/cortex-m4/host.c $(POSIX_BOARD) $(PORT_SRC))
$(EXAMPLES)/psa_handles: $(call on_host,tests/examples/psa_handles.c $(SELFTEST_SRC) $(PSA_SRC))
$(EXAMPLES)/faulty_port: $(call on_host,tests/examples/faulty_port.c $(SELFTEST_SRC) $(PORT_SRC))
$(EXAMPLES)/faulty_port: EXAMPLE_LIBS := $(foreach part,$(PORT_PARTS),-Wl,--wrap=ace_port_$(part))

$(HOST_EXAMPLES) $(TEST_PROGRAMS):
	@echo "LD $@"
	@$(CC) $(SANITIZE) $(LDFLAGS) $^ $(EXAMPLE_LIBS) $(PORT_LIBS) -o $@

$(FIRMWARE): $(EXAMPLES)/%.elf: $(call on_cortex_m4,examples/%.c $(CORTEX_M4_BOARD) $(CORE_FILE) \
        $(SELFTEST_SRC)) examples/cortex-m4/memory.ld
	@echo "LD $@"
	@arm-none-eabi-gcc $(CORTEX_M4_FLAGS) -nostartfiles --specs=nano.specs -Wl,--gc-sections \
	    -T $(filter %.ld,$^) $(filter %.o,$^) -o $@

.PHONY: examples build-examples test-examples
examples:
	@scripts/install-packages $(BUILD_PACKAGES) $(EXAMPLE_PACKAGES)
	@$(MAKE) $(PARALLEL) all build-examples

build-examples: $(HOST_EXAMPLES) $(FIRMWARE)

test-examples:
	@$(MAKE) $(PARALLEL) build-examples $(TEST_PROGRAMS) $(BUILD)/sanitized/acecore
	EXAMPLES=$(abspath $(EXAMPLES)) $(call PYTEST,$(PYTHON)) tests/examples

# clang-tidy reads these as they are built.
EXAMPLE_TIDY := $(filter tidy/examples/% tidy/tests/examples/%,$(TIDY_TARGETS))
$(EXAMPLE_TIDY): $(AMALGAMATION)
$(EXAMPLE_TIDY): HOST_FLAGS = $(EXAMPLE_FLAGS)
tidy/examples/cortex-m4/link.c: HOST_FLAGS += --target=thumbv7em-none-eabi -ffreestanding

-include $(shell find $(EXAMPLES) -name '*.d' 2>/dev/null)
