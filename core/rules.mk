CORE_SRC := $(sort $(wildcard core/*/*.c))
CORE_INCLUDES := -Icore/include -Icore

AMALGAMATION := $(BUILD)/dist/acecore.c $(BUILD)/dist/acecore.h
$(AMALGAMATION) &: $(CORE_SRC) $(wildcard core/*/*.h core/include/acecore/*.h scripts/amalgamate*)
	scripts/amalgamate $(BUILD)/dist

# WHY="RS, OSCORE" lists those builds' functions by size, and their deepest chain of calls.
.PHONY: size
size: $(AMALGAMATION)
	@scripts/install-packages gcc-arm-none-eabi
	@$(PYTHON) -B scripts/size/footprint.py $< $(BUILD)/size $(if $(WHY),--why '$(WHY)')
	$(if $(WHY),,@$(MAKE) size-firmware)
