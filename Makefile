# Every entry point. Each folder keeps its own rules in rules.mk.
.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
.PHONY: all demo test check check-rest help clean
MAKEFLAGS += --no-print-directory

BUILD := build
PYTHON := /usr/bin/python3
JOBS := $(shell nproc)
# A sub-make uses every processor, unless the caller chose with -j.
PARALLEL = $(if $(filter -j%,$(MAKEFLAGS)),,-j$(JOBS)) --output-sync=target

include core/rules.mk
include scripts/compile.mk adapters/rules.mk services/rules.mk cli/rules.mk
include tests/rules.mk scripts/lint.mk
include spec/rules.mk
include proofs/rules.mk
include corpus/vectors/rules.mk tests/vectors/rules.mk fuzz/mutator/rules.mk
include fuzz/rules.mk tests/msan/rules.mk tests/secrets/rules.mk
include packaging/rules.mk examples/rules.mk bench/rules.mk spec/requirements/rules.mk
include evidence/rules.mk

BUILD_PACKAGES := gcc libc6-dev libmbedtls-dev libsqlite3-dev libinih-dev libcbor-dev libgnutls28-dev \
    nettle-dev libgmp-dev
PROOF_PACKAGES := frama-c-base why3 z3 cvc4 cvc5

all: $(BUILD)/libacecore.a $(BUILD)/acecore

demo:
	@scripts/install-packages $(BUILD_PACKAGES)
	@$(MAKE) $(PARALLEL) all
	$(BUILD)/acecore demo

# A rules.mk adds to TEST_SUITES and TEST_PACKAGES for `test`, and to MORE_CHECKS and MORE_PACKAGES
# for the rest of `check`.
test:
	@scripts/install-packages $(BUILD_PACKAGES) $(TEST_PACKAGES)
	@$(MAKE) $(PARALLEL) $(TEST_SUITES)

check: test
	@$(MAKE) check-rest

check-rest:
	@scripts/install-packages $(BUILD_PACKAGES) $(TEST_PACKAGES) $(MORE_PACKAGES) $(LINT_PACKAGES)
	@$(MAKE) $(PARALLEL) lint
	@$(MAKE) $(PARALLEL) fuzz-replay
	@$(MAKE) check-generated check-mutants-fit $(MORE_CHECKS)
	@if scripts/install-packages $(PROOF_PACKAGES) && command -v frama-c >/dev/null; then \
	    $(MAKE) test-proofs prove; \
	else \
	    echo "THE PROOFS DID NOT RUN: Frama-C and its provers cannot be installed here." >&2; \
	    test "$$CI" != true; \
	fi

clean:
	rm -rf $(BUILD)

help:
	@echo "make           build $(BUILD)/libacecore.a and $(BUILD)/acecore"
	@echo "make demo      build, then run the whole flow on loopback (*)"
	@echo "make test      unit and end-to-end tests, under ASan and UBSan (*)"
	@echo "make check     make test, then check-rest: lint, examples, packaging, corpus/, proofs (*)"
	@echo "make evidence  prove, test and measure afresh, into the report $(BUILD)/evidence/ (*)"
	@echo "make dist      write the two-file core and a source tarball to $(BUILD)/dist/"
	@echo "make install   install under PREFIX and DESTDIR; make uninstall removes it"
	@echo "make api       write the API reference to $(BUILD)/api.md"
	@echo "make examples  build examples/, the firmware too (*)"
	@echo "make firmware  build a lock and a key fob for QEMU's Cortex-M4, in $(BUILD)/firmware/ (*)"
	@echo "make size      flash, RAM and stack on a Cortex-M4; WHY= explains a row (*)"
	@echo "make bench     count instructions and measure rates (*)"
	@echo "make soak      ten minutes of mixed clients, loss and junk"
	@echo "make lint      the layers, clang-format, clang-tidy, flake8 and mypy"
	@echo "make check-misra  cppcheck's MISRA C:2012 findings in core/, each rule with its reason (*)"
	@echo "make prove     prove core/ with Frama-C; FILE= picks one file, BITS=64 the machine, LEAST=1 the limits"
	@echo "make mutants   plant faults in core/, and see that each breaks its proof"
	@echo "make mutants-random  plant N= random faults, and count those that a proof refutes (*)"
	@echo "make generate  write core/wire/ and acecore/wire_keys.h from spec/*.cddl"
	@echo "make interop   talk to coapcore, aiocoap, Californium and OpenSSL (*)"
	@echo "make vectors   write corpus/vectors/; make test-vectors runs them (*)"
	@echo "make mutator   build the AFL++ token mutator; make mutator-example tries it (*)"
	@echo "make fuzz      fuzz with AFL++; TIME= seconds in all, TARGET= picks harnesses (*)"
	@echo "  fuzz-replay     run corpus/ through the harnesses"
	@echo "  fuzz-corpus     add what the campaigns found to corpus/, and minimise it (*)"
	@echo "  fuzz-coverage   measure the lines and branches that corpus/ covers (*)"
	@echo "  fuzz-planted    plant four faults in core/, and see that fuzzing finds each (*)"
	@echo "  fuzz-libfuzzer  build the harnesses for libFuzzer (*)"
	@echo "make check-debian  make demo and make check in a fresh Debian; RELEASE=12 or 13 (*)"
	@echo "make clean     remove $(BUILD)/"
	@echo "(*) first installs the Debian packages that are missing"
