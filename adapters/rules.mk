PORT_SRC := $(wildcard adapters/mbedtls/*.c)
PORT_LIBS := -lmbedcrypto

ADAPTER_SRC := $(wildcard adapters/*/*.c)
ADAPTER_LIBS := $(PORT_LIBS) -lsqlite3 -linih -lgnutls
