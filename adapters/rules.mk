# PORT is the crypto port of the libraries, the examples and the unit tests. The command has the fastest,
# unless PORT is given.
COMMAND_PORT := $(if $(filter command line,$(origin PORT)),$(PORT),nettle)
PORT := mbedtls
ifeq ($(filter mbedtls psa,$(PORT)),)
$(error PORT is "$(PORT)", but must be mbedtls or psa)
endif
CLASSIC_SRC := $(wildcard adapters/mbedtls/*.c)
PSA_SRC := $(wildcard adapters/psa/*.c)
NETTLE_SRC := $(wildcard adapters/nettle/*.c)
NETTLE_LIBS := -lhogweed -lnettle -lgmp
PORT_SRC := $(wildcard adapters/$(PORT)/*.c)
PORT_LIBS := -lmbedcrypto

# These are for integrators, and the command does not link them. examples/rules.mk tests them.
SELFTEST_SRC := $(wildcard adapters/selftest/*.c)
LIBCOAP_SRC := $(wildcard adapters/libcoap/*.c)
MBEDTLS_DTLS_SRC := $(wildcard adapters/mbedtls_dtls/*.c)

COMMAND_PORT_SRC := $(wildcard adapters/$(COMMAND_PORT)/*.c)
ADAPTER_SRC := $(COMMAND_PORT_SRC) $(filter-out $(CLASSIC_SRC) $(PSA_SRC) $(NETTLE_SRC) $(SELFTEST_SRC) \
    $(LIBCOAP_SRC) $(MBEDTLS_DTLS_SRC),$(wildcard adapters/*/*.c))
ADAPTER_LIBS := $(if $(filter nettle,$(COMMAND_PORT)),,$(PORT_LIBS)) -lsqlite3 -linih -lgnutls \
    $(NETTLE_LIBS) -pthread

# Another PORT compiles its files anew, so that all which has a port is linked anew.
PORT_STAMP := $(BUILD)/port/$(PORT)-$(COMMAND_PORT)
EACH_PORT_SRC := $(sort $(PORT_SRC) $(COMMAND_PORT_SRC))
$(call release,$(EACH_PORT_SRC)) $(call sanitized,$(EACH_PORT_SRC)): $(PORT_STAMP)
$(PORT_STAMP):
	@rm -rf $(@D) && mkdir -p $(@D) && touch $@
