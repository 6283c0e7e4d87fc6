MUTATOR_SRC := $(wildcard fuzz/mutator/*.c)
MUTATOR_HEADERS := $(wildcard fuzz/mutator/*.h)
MUTATOR_BUILD := $(BUILD)/mutator
MUTATOR_PACKAGES := afl++ clang libclang-rt-dev python3-cbor2 python3-cryptography
MUTATOR_TARGET_SRC := fuzz/mutator/example/target.c $(CORE_SRC) $(PORT_SRC)
MUTATOR_TARGET_INPUTS := $(MUTATOR_TARGET_SRC) $(wildcard core/*/*.h core/include/*/*.h)

.PHONY: mutator mutator-example test-mutator
TEST_SUITES += test-mutator

mutator:
	@scripts/install-packages gcc libc6-dev libmbedtls-dev
	@$(MAKE) $(MUTATOR_BUILD)/ace-mutator.so

mutator-example:
	@scripts/install-packages $(BUILD_PACKAGES) $(MUTATOR_PACKAGES)
	@$(MAKE) $(PARALLEL) $(addprefix $(MUTATOR_BUILD)/,ace-mutator.so target gcov/target)
	$(PYTHON) -B fuzz/mutator/example/compare.py $(MUTATOR_BUILD) \
	    --seconds $(or $(EACH),20) --runs $(or $(RUNS),1)

test-mutator: $(MUTATOR_BUILD)/mutate_many $(MUTATOR_BUILD)/ace-mutator.so
	MUTATE_MANY=$(abspath $<) $(PYTHON) -B -m pytest -q -p no:cacheprovider fuzz/mutator/tests

$(MUTATOR_BUILD)/ace-mutator.so: $(MUTATOR_SRC) $(MUTATOR_HEADERS)
	@mkdir -p $(@D)
	$(CC) $(WARNINGS) $(CFLAGS) -shared -fPIC -fvisibility=hidden $(MUTATOR_SRC) -lmbedcrypto -o $@

$(MUTATOR_BUILD)/mutate_many: fuzz/mutator/tests/mutate_many.c $(MUTATOR_SRC) $(MUTATOR_HEADERS)
	@mkdir -p $(@D)
	@$(CC) $(WARNINGS) $(CFLAGS) $(SANITIZE) $(filter %.c,$^) -lmbedcrypto -o $@

$(MUTATOR_BUILD)/target: $(MUTATOR_TARGET_INPUTS)
	@mkdir -p $(@D)
	@echo "CC $@"
	@AFL_QUIET=1 afl-clang-fast $(HOST_FLAGS) -O1 $(MUTATOR_TARGET_SRC) $(PORT_LIBS) -o $@

# gcov names its files after the source's last part, which several sources share.
$(MUTATOR_BUILD)/gcov/target: $(MUTATOR_TARGET_INPUTS)
	@rm -rf $(@D) && mkdir -p $(@D)
	@echo "CC $@"
	@for source in $(MUTATOR_TARGET_SRC); do \
	    gcc $(HOST_FLAGS) --coverage -c $$source -o $(@D)/$$(echo $$source | tr / -).o || exit; \
	done
	@gcc --coverage $(@D)/*.o $(PORT_LIBS) -o $@
