# The fuzzing targets; docs/fuzzing.md explains them.
include fuzz/build.mk

FUZZ_PACKAGES := afl++ clang libclang-rt-dev llvm python3-cbor2 python3-lark
FUZZ_FAULTS := bounds expiry replay scope
FUZZ_FAULTY_SRC := $(FUZZ_FAULTS:%=$(FUZZ)/planted/%.c)
FUZZ_SEEDS := $(FUZZ)/seeds/written
CAMPAIGN = $(PYTHON) -B fuzz/campaign/main.py --work $(FUZZ) --target '$(TARGET)'

# Installs what is missing, then builds the seeds and the programs $(1).
define fuzz_prepare
@scripts/install-packages $(BUILD_PACKAGES) $(FUZZ_PACKAGES)
@$(MAKE) $(PARALLEL) -s $(FUZZ_SEEDS) $(addprefix $(FUZZ)/,$(1))
endef

$(FUZZ_SEEDS): $(wildcard fuzz/seeds/*.py) core/include/acecore/status.h
	$(PYTHON) -B fuzz/seeds/write_seeds.py $(@D)
	@touch $@

.PRECIOUS: $(FUZZ)/planted/%.c
$(FUZZ)/planted/%.c: fuzz/campaign/faults.py $(CORE_SRC)
	@mkdir -p $(@D)
	@$(PYTHON) -B $< $* $@

.PHONY: fuzz fuzz-replay fuzz-corpus fuzz-coverage fuzz-planted fuzz-libfuzzer
fuzz:
	+$(call fuzz_prepare,afl/harness cmplog/harness coverage/harness replay/harness)
	@$(CAMPAIGN) fuzz --jobs $(JOBS) $(if $(TIME),--time $(TIME))

# It also checks that the faults can still be planted.
fuzz-replay: $(FUZZ)/replay/harness $(FUZZ_SEEDS) $(FUZZ_FAULTY_SRC)
	@$(CAMPAIGN) replay

fuzz-corpus:
	+$(call fuzz_prepare,afl/harness replay/harness)
	@$(CAMPAIGN) minimise

fuzz-coverage:
	+$(call fuzz_prepare,coverage/harness)
	@$(CAMPAIGN) coverage

fuzz-planted:
	+$(call fuzz_prepare,replay/harness $(foreach flavour,afl cmplog replay,\
	    $(FUZZ_FAULTS:%=$(flavour)/planted-%)))
	@$(CAMPAIGN) planted

fuzz-libfuzzer:
	+$(call fuzz_prepare,libfuzzer/harness)
