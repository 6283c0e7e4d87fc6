CORE_SRC := $(sort $(wildcard core/*/*.c))
CORE_INCLUDES := -Icore/include -Icore

AMALGAMATION := $(BUILD)/dist/acecore.c $(BUILD)/dist/acecore.h
$(AMALGAMATION) &: $(CORE_SRC) $(wildcard core/*/*.h core/include/acecore/*.h scripts/amalgamate*)
	scripts/amalgamate $(BUILD)/dist
