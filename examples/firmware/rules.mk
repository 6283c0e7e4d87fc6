# The lock and the fob as whole Cortex-M4 images, and the host that runs them under QEMU.
FIRMWARE := $(BUILD)/firmware
FIRMWARE_PACKAGES := gcc-arm-none-eabi libnewlib-arm-none-eabi qemu-system-arm dpkg-dev
MORE_PACKAGES += $(FIRMWARE_PACKAGES)

MBEDTLS_SOURCE := $(FIRMWARE)/mbedtls
MBEDTLS_PARTS := aes sha256 platform_util
# The lock's datagrams have at most 256 bytes, so nothing in them needs the default limits.
FIRMWARE_LIMITS := -DACE_MAX_TOKEN=256u -DACE_MAX_MESSAGE=384u -DACE_MAX_PATH=64u -DACE_MAX_SCOPE=64u
FIRMWARE_FLAGS := -std=c11 -mcpu=cortex-m4 -mthumb -Os -ffunction-sections -fdata-sections \
    $(foreach part,DTLS AIF SIGNED WORKFLOW PEERS CLAIMS INDEX,-DACE_WITH_$(part)=0) $(FIRMWARE_LIMITS) \
    -I$(BUILD)/dist -I$(FIRMWARE) -Iadapters/selftest -isystem $(MBEDTLS_SOURCE)/include \
    -iquote . -DMBEDTLS_CONFIG_FILE='"examples/firmware/cortex-m4/mbedtls_config.h"'

FIRMWARE_DRIVERS := examples/firmware/record.c examples/firmware/log.c
CORTEX_M4_BOARD := $(filter-out %/host.c,$(wildcard examples/firmware/cortex-m4/*.c))
FIRMWARE_CONFIGS := $(FIRMWARE)/lock_config.h $(FIRMWARE)/fob_config.h
IMAGES := $(FIRMWARE)/rs.elf $(FIRMWARE)/client.elf
on_cortex_m4 = $(patsubst %.c,$(FIRMWARE)/objects/%.o,$(1))

$(MBEDTLS_SOURCE)/unpacked:
	scripts/unpack-source $(@D) mbedtls
	@touch $@

$(FIRMWARE)/objects/%.o: %.c examples/firmware/rules.mk | $(AMALGAMATION) $(MBEDTLS_SOURCE)/unpacked
	@mkdir -p $(@D)
	@echo "CC $< (Cortex-M4)"
	@arm-none-eabi-gcc $(FIRMWARE_FLAGS) $(WARNINGS) -MMD -MP -c $< -o $@

$(FIRMWARE)/mbedtls-%.o: $(MBEDTLS_SOURCE)/unpacked examples/firmware/cortex-m4/mbedtls_config.h
	@echo "CC Mbed TLS's $*.c (Cortex-M4)"
	@arm-none-eabi-gcc $(FIRMWARE_FLAGS) -c $(MBEDTLS_SOURCE)/library/$*.c -o $@

# The keys are new for each build folder, and stay when the command changes.
$(FIRMWARE)/site/lock.ini: | $(BUILD)/acecore
	examples/firmware/register $(abspath $(BUILD))/acecore $(@D)

$(FIRMWARE_CONFIGS): $(FIRMWARE)/%_config.h: $(FIRMWARE)/site/lock.ini $(BUILD)/acecore
	umask 077 && $(BUILD)/acecore export --config $(FIRMWARE)/site/$*.ini >$@

$(call on_cortex_m4,examples/firmware/lock.c examples/firmware/fob.c) \
    $(call on_host,examples/firmware/lock.c examples/firmware/fob.c): $(FIRMWARE_CONFIGS)

$(FIRMWARE)/rs.elf: $(call on_cortex_m4,examples/firmware/lock.c)
$(FIRMWARE)/client.elf: $(call on_cortex_m4,examples/firmware/fob.c)
$(FIRMWARE)/selftest.elf: $(call on_cortex_m4,tests/examples/least_port.c $(SELFTEST_SRC))

# No system call is linked, so an image that reaches the allocator does not link.
$(IMAGES) $(FIRMWARE)/selftest.elf: examples/firmware/cortex-m4/memory.ld \
        $(MBEDTLS_PARTS:%=$(FIRMWARE)/mbedtls-%.o) $(call on_cortex_m4,$(CORE_FILE) \
        $(CORTEX_M4_BOARD) $(FIRMWARE_DRIVERS) $(filter-out %/random.c,$(CLASSIC_SRC)))
	@echo "LD $@"
	@umask 077 && arm-none-eabi-gcc $(FIRMWARE_FLAGS) -nostartfiles --specs=nano.specs \
	    -Wl,--gc-sections -T $(filter %.ld,$^) $(filter %.o,$^) -o $@

$(FIRMWARE)/host: $(call on_host,examples/firmware/cortex-m4/host.c)
$(FIRMWARE)/lock: $(call on_host,examples/firmware/lock.c $(FIRMWARE_DRIVERS) $(CORE_FILE))
$(FIRMWARE)/host $(FIRMWARE)/lock: $(call on_host,examples/firmware/posix.c $(PORT_SRC))
	@echo "LD $@"
	@umask 077 && $(CC) $(SANITIZE) $(LDFLAGS) $^ $(PORT_LIBS) -o $@

.PHONY: firmware build-firmware size-firmware
firmware:
	@scripts/install-packages $(BUILD_PACKAGES) $(FIRMWARE_PACKAGES)
	@$(MAKE) $(PARALLEL) build-firmware

build-firmware: $(IMAGES) $(FIRMWARE)/host $(FIRMWARE)/lock

size-firmware: firmware
	@$(PYTHON) -B scripts/size/firmware.py $(BUILD)/acecore $(FIRMWARE)

tidy/examples/firmware/lock.c tidy/examples/firmware/fob.c: $(FIRMWARE_CONFIGS)

-include $(shell find $(FIRMWARE)/objects -name '*.d' 2>/dev/null)
