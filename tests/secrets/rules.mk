# The flows of flows.c on optimised builds: no branch on a key, and no copy of one left behind.
.PHONY: test-branches test-wiping run-branches run-wiping
MORE_PACKAGES += valgrind
MORE_CHECKS += test-branches test-wiping

SECRETS := $(BUILD)/secrets
LEVELS := O2 Os
SECRETS_PYTEST = SECRETS_BUILD=$(abspath $(SECRETS)) $(PYTHON) -B -m pytest -q -p no:cacheprovider

test-branches test-wiping: test-%:
	@scripts/install-packages $(BUILD_PACKAGES) $(TEST_PACKAGES) valgrind
	@$(MAKE) $(PARALLEL) run-$*

# The flows are never optimised across files, so that each call of the core has a frame of its own.
FLOWS := $(call release,$(addprefix tests/secrets/,flows.c parties.c as.c rs.c client.c keys.c) \
    $(wildcard tests/core/support*.c))
$(BUILD)/release/tests/%.o: WARNINGS := $(filter-out -Wconversion,$(WARNINGS))
# Binding a symbol on first use would put the vector registers on the stack.
LINK_FLOWS = $(CC) -g $(LDFLAGS) -Wl,-z,now $^ $(shell pkg-config --libs check) -lmbedcrypto \
    $(NETTLE_LIBS) -o $@

# Each of these objects serves with link-time optimisation and without. The flows bring the randomness.
define secrets_level
$(SECRETS)/$(1)/%.o: %.c | $(AMALGAMATION)
	@mkdir -p $$(@D)
	@echo "CC $$< (-$(1))"
	@$(CC) $$(HOST_FLAGS) $(WARNINGS) -$(1) -g -flto -ffat-lto-objects -MMD -MP \
	    $$(if $$(filter adapters/%,$$<),-Dace_port_random=unused_random) -c $$< -o $$@
endef
$(foreach level,$(LEVELS),$(eval $(call secrets_level,$(level))))
at_level = $(patsubst %.c,$(SECRETS)/$(1)/%.o,$(2))
TWO_FILES := $(BUILD)/dist/acecore.c

# undefined.c stands in for the port, and calls this copy of it.
REAL_PORT := $(CLASSIC_SRC:%.c=$(SECRETS)/real/%.o)
$(REAL_PORT): $(SECRETS)/real/%.o: %.c
	@mkdir -p $(@D)
	@$(COMPILE) $(foreach name,seal open verify sign extract expand expand_three random,\
	    -Dace_port_$(name)=real_$(name))

KEY_FAULTS := compared-secret compared-psk indexed-key
UNDEFINED := $(FLOWS) $(call release,tests/secrets/undefined.c) $(REAL_PORT)
BRANCHES := $(addprefix $(SECRETS)/branches-,$(LEVELS) library $(KEY_FAULTS))
$(LEVELS:%=$(SECRETS)/branches-%): $(SECRETS)/branches-%: $(UNDEFINED) $(SECRETS)/%/$(TWO_FILES:.c=.o)
$(SECRETS)/branches-library: $(UNDEFINED) $(BUILD)/libacecore.a
# The faulty file comes first, so the library's own is not linked.
$(KEY_FAULTS:%=$(SECRETS)/branches-%): $(SECRETS)/branches-%: \
    $(BUILD)/release/$(FUZZ)/planted/%.o $(UNDEFINED) $(BUILD)/libacecore.a
$(BRANCHES):
	@echo "LD $@"
	@$(LINK_FLOWS) -fno-lto

run-branches: $(BRANCHES)
	$(SECRETS_PYTEST) tests/secrets/test_branches.py

WIPING_mbedtls := $(CLASSIC_SRC)
WIPING_psa := $(PSA_SRC)
WIPING_nettle := $(NETTLE_SRC)
WIPING_plain := $(filter-out %/wipe.c,$(CLASSIC_SRC)) tests/secrets/plain_wipe.c
WIPING_none := $(filter-out %/wipe.c,$(CLASSIC_SRC)) tests/secrets/no_wipe.c

# $(1) is the port, $(2) the level, and $(3) is lto or no-lto.
define wiping_program
WIPING += $(SECRETS)/wiping-$(1)-$(2)-$(3)
$(SECRETS)/wiping-$(1)-$(2)-$(3): $(FLOWS) $(call release,tests/secrets/residue.c) \
        $(call at_level,$(2),$(TWO_FILES) $(WIPING_$(1)))
	@echo "LD $$@"
	@$$(LINK_FLOWS) -$(2) -f$(3) -flto-partition=one
endef
$(foreach level,$(LEVELS),$(foreach port,mbedtls psa nettle,$(foreach linking,lto no-lto,\
    $(eval $(call wiping_program,$(port),$(level),$(linking))))))
$(eval $(call wiping_program,plain,O2,lto))
$(eval $(call wiping_program,none,Os,no-lto))

run-wiping: $(WIPING) $(SECRETS)/branches-Os
	$(SECRETS_PYTEST) tests/secrets/test_wiping.py

-include $(wildcard $(SECRETS)/*/adapters/*/*.d $(SECRETS)/*/tests/*/*.d)
-include $(wildcard $(BUILD)/release/$(FUZZ)/planted/*.d)
# Or make would take one of those files for the name of a fault.
$(BUILD)/release/$(FUZZ)/planted/%.d: ;
