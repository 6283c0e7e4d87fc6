# The harness program, in each flavour: $(FUZZ)/FLAVOUR/harness.
FUZZ := $(BUILD)/fuzz
FUZZ_RECORDS := $(FUZZ)/generated/records.c
FUZZ_SRC := $(wildcard fuzz/support/*.c fuzz/harnesses/*.c) $(FUZZ_RECORDS) $(CORE_SRC) \
    $(filter-out cli/main.c adapters/host/clock.c $(COMMAND_PORT_SRC),$(COMMAND_SRC)) \
    $(filter-out %/random.c,$(CLASSIC_SRC))
FUZZ_WRAPPED := ace_port_seal ace_port_sign ace_port_extract ace_port_expand ace_port_sha256 \
    ace_port_expand_three poll send sendmmsg recv recvmmsg
FUZZ_LIBS := $(addprefix -Xlinker --wrap=,$(FUZZ_WRAPPED)) $(COMMAND_LIBS) $(PORT_LIBS) -lm
# A faulty copy of a core file is linked first, so its functions win.
FUZZ_OVERRIDE := -g $(CORE_FLAGS) -Wl,--allow-multiple-definition

FUZZ_CC_afl := AFL_QUIET=1 AFL_USE_ASAN=1 AFL_USE_UBSAN=1 afl-clang-fast -O1
FUZZ_CC_cmplog := AFL_QUIET=1 AFL_LLVM_CMPLOG=1 afl-clang-fast -O1
FUZZ_CC_libfuzzer := clang $(SANITIZE) -fsanitize=fuzzer-no-link
FUZZ_CC_coverage := clang -fprofile-instr-generate -fcoverage-mapping

$(FUZZ_RECORDS): $(wildcard spec/*.cddl spec/gen/*.py)
	$(PYTHON) -B spec/gen/emit_fuzz.py $(wildcard spec/*.cddl) --out $(@D)

fuzz_objects = $(patsubst %.c,$(FUZZ)/$(1)/%.o,$(2))

# $(1) is the flavour; its main function comes from the source $(2) or from the flag $(3).
define fuzz_flavour
$(FUZZ)/$(1)/%.o: %.c
	@mkdir -p $$(@D)
	@$(FUZZ_CC_$(1)) $$(call source_flags,$$<) $(WARNINGS) -g -MMD -MP -c $$< -o $$@

$(FUZZ)/$(1)/harness: $(call fuzz_objects,$(1),$(FUZZ_SRC) $(2))
	@echo "LD $$@"
	@$(FUZZ_CC_$(1)) $(3) $$^ $(FUZZ_LIBS) -o $$@

$(FUZZ)/$(1)/planted-%: $(FUZZ)/planted/%.c $(call fuzz_objects,$(1),$(FUZZ_SRC) $(2))
	@echo "LD $$@"
	@$(FUZZ_CC_$(1)) $(3) $(FUZZ_OVERRIDE) $$^ $(FUZZ_LIBS) -o $$@

-include $(wildcard $(patsubst %.c,$(FUZZ)/$(1)/%.d,$(FUZZ_SRC) $(2)))
endef

$(eval $(call fuzz_flavour,afl,,-fsanitize=fuzzer))
$(eval $(call fuzz_flavour,cmplog,,-fsanitize=fuzzer))
$(eval $(call fuzz_flavour,libfuzzer,,-fsanitize=fuzzer))
$(eval $(call fuzz_flavour,coverage,fuzz/replay.c))

# The replayer shares its objects with the tests, and needs neither clang nor AFL++.
$(FUZZ)/replay/harness: $(call sanitized,$(FUZZ_SRC) fuzz/replay.c)
	@mkdir -p $(@D)
	@echo "LD $@"
	@$(CC) $(SANITIZE) $(LDFLAGS) $^ $(FUZZ_LIBS) -o $@

$(FUZZ)/replay/planted-%: $(FUZZ)/planted/%.c $(call sanitized,$(FUZZ_SRC) fuzz/replay.c)
	@mkdir -p $(@D)
	@echo "LD $@"
	@$(CC) $(SANITIZE) $(LDFLAGS) $(FUZZ_OVERRIDE) $^ $(FUZZ_LIBS) -o $@

-include $(wildcard $(patsubst %.o,%.d,$(call sanitized,$(FUZZ_RECORDS))))
