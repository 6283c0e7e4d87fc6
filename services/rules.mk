SERVICE_SRC := $(wildcard services/*/*.c)
SERVICE_LIBS := $(ADAPTER_LIBS) -lcbor
