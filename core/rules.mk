CORE_SRC := $(sort $(wildcard core/*/*.c))
CORE_INCLUDES := -Icore/include -Icore
