# The crypto port of the command, the examples and the tests.
PORT := mbedtls
ifeq ($(filter mbedtls psa,$(PORT)),)
$(error PORT is "$(PORT)", but must be mbedtls or psa)
endif
CLASSIC_SRC := $(wildcard adapters/mbedtls/*.c)
PSA_SRC := $(wildcard adapters/psa/*.c)
PORT_SRC := $(wildcard adapters/$(PORT)/*.c)
PORT_LIBS := -lmbedcrypto

# These are for integrators, and the command does not link them. examples/rules.mk tests them.
SELFTEST_SRC := $(wildcard adapters/selftest/*.c)
LIBCOAP_SRC := $(wildcard adapters/libcoap/*.c)
MBEDTLS_DTLS_SRC := $(wildcard adapters/mbedtls_dtls/*.c)

ADAPTER_SRC := $(PORT_SRC) $(filter-out $(CLASSIC_SRC) $(PSA_SRC) $(SELFTEST_SRC) $(LIBCOAP_SRC) \
    $(MBEDTLS_DTLS_SRC),$(wildcard adapters/*/*.c))
ADAPTER_LIBS := $(PORT_LIBS) -lsqlite3 -linih -lgnutls -lhogweed -lgmp

# Another PORT compiles its files anew, so that all which has a port is linked anew.
PORT_STAMP := $(BUILD)/port/$(PORT)
$(call release,$(PORT_SRC)) $(call sanitized,$(PORT_SRC)): $(PORT_STAMP)
$(PORT_STAMP):
	@rm -rf $(@D) && mkdir -p $(@D) && touch $@
