PORT_SRC := $(wildcard adapters/mbedtls/*.c)
PORT_LIBS := -lmbedcrypto

# These are for integrators, and the command does not link them. examples/rules.mk tests them.
PSA_SRC := $(wildcard adapters/psa/*.c)
SELFTEST_SRC := $(wildcard adapters/selftest/*.c)
LIBCOAP_SRC := $(wildcard adapters/libcoap/*.c)
MBEDTLS_DTLS_SRC := $(wildcard adapters/mbedtls_dtls/*.c)

ADAPTER_SRC := $(filter-out $(PSA_SRC) $(SELFTEST_SRC) $(LIBCOAP_SRC) $(MBEDTLS_DTLS_SRC), \
    $(wildcard adapters/*/*.c))
ADAPTER_LIBS := $(PORT_LIBS) -lsqlite3 -linih -lgnutls
