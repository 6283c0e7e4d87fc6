# Each tests/core/test_*.c and tests/adapters/test_*.c is one Check program.
# `make run/tests/core/test_NAME` builds and runs one of them.
TEST_PACKAGES := check pkg-config python3-pytest python3-pytest-xdist python3-cbor2 \
    python3-cryptography python3-lark libfaketime strace

CORE_TESTS := $(basename $(wildcard tests/core/test_*.c))
ADAPTER_TESTS := $(basename $(wildcard tests/adapters/test_*.c))
UNIT_RUNS := $(addprefix run/,$(CORE_TESTS) $(ADAPTER_TESTS))
LINK_TEST = $(CC) $(SANITIZE) $(LDFLAGS) $^ $(shell pkg-config --libs check) -o $@
PYTEST = ACECORE=$(abspath $(BUILD)/sanitized/acecore) PYTHONPATH=tests/e2e \
    PYTHONDONTWRITEBYTECODE=1 $(1) -m pytest -q -p no:cacheprovider -p site_fixture

.PHONY: test-unit test-generator test-e2e test-32 interop test-interop $(UNIT_RUNS)
# The longest comes first, so that the rest builds and runs beside it.
TEST_SUITES += test-e2e test-unit test-generator
test-unit: $(UNIT_RUNS)

$(BUILD)/sanitized/tests/%.o: WARNINGS := $(filter-out -Wconversion,$(WARNINGS))

$(addprefix $(BUILD)/,$(CORE_TESTS)): $(BUILD)/%: $(BUILD)/sanitized/%.o \
        $(call sanitized,$(wildcard tests/core/support*.c) $(CORE_SRC) $(PORT_SRC))
	@mkdir -p $(@D)
	@$(LINK_TEST) $(PORT_LIBS)

$(addprefix $(BUILD)/,$(ADAPTER_TESTS)): $(BUILD)/%: $(BUILD)/sanitized/%.o \
        $(call sanitized,$(wildcard tests/adapters/support*.c) $(CORE_SRC) $(ADAPTER_SRC) \
        $(SERVICE_SRC))
	@mkdir -p $(@D)
	@$(LINK_TEST) $(SERVICE_LIBS)

$(UNIT_RUNS): run/%: $(BUILD)/%
	@$<

# The core's tests and the vectors as 32-bit code, optimised for size as on a device. Check and
# Mbed TLS are Debian's static i386 libraries.
SANITIZE_32 := -Os -fsanitize=undefined -fno-sanitize-recover=all
I386 := $(abspath $(BUILD))/i386
ifeq ($(shell dpkg --print-architecture 2>/dev/null),amd64)
MORE_PACKAGES += gcc-multilib
test-32: $(I386)/unpacked
	@$(MAKE) $(PARALLEL) BUILD=$(I386) CC="gcc -m32" CFLAGS= SANITIZE="$(SANITIZE_32)" \
	    LDFLAGS=-L$(I386)/usr/lib/i386-linux-gnu $(addprefix run/,$(CORE_TESTS)) test-vectors
else
test-32:
	@echo "THE 32-BIT TESTS DID NOT RUN: they need Debian on amd64." >&2
endif
MORE_CHECKS += test-32

$(I386)/unpacked:
	scripts/unpack-i386 $(I386) check libsubunit-dev libmbedtls-dev
	@find $(I386)/usr/lib -name '*.so' -delete
	@touch $@

test-generator:
	$(PYTHON) -B -m pytest -q -p no:cacheprovider tests/generator

# These tests mostly wait, so more of them run at once than there are processors.
WORKERS ?= 4
test-e2e: $(BUILD)/sanitized/acecore
	$(call PYTEST,$(PYTHON)) --numprocesses $(WORKERS) tests/e2e

VENV := $(BUILD)/interop-venv
CALIFORNIUM := $(abspath $(BUILD))/californium
COAPCORE := $(abspath $(BUILD))/coapcore/debug/coapcore-rs
INTEROP_PACKAGES := python3-venv default-jdk-headless maven openssl clang ca-certificates

interop:
	@scripts/install-packages $(BUILD_PACKAGES) $(INTEROP_PACKAGES)
	@$(MAKE) $(PARALLEL) test-interop

test-interop: $(BUILD)/sanitized/acecore $(VENV)/installed $(CALIFORNIUM)/Peer.class $(COAPCORE)
	CALIFORNIUM=$(CALIFORNIUM) COAPCORE=$(COAPCORE) $(call PYTEST,$(VENV)/bin/python) tests/interop

$(COAPCORE): $(addprefix tests/interop/coapcore/,Cargo.toml Cargo.lock src/main.rs)
	scripts/cargo build --quiet --locked --manifest-path $< --target-dir $(BUILD)/coapcore
	@touch $@

$(VENV)/installed: tests/interop/requirements.txt
	$(PYTHON) -m venv --clear $(VENV)
	$(VENV)/bin/pip install --quiet --requirement $<
	touch $@

$(CALIFORNIUM)/fetched: tests/interop/californium/pom.xml
	rm -rf $(CALIFORNIUM)/lib
	mvn --batch-mode --quiet --strict-checksums --file $< -Dmaven.repo.local=$(CALIFORNIUM)/maven \
	    org.apache.maven.plugins:maven-dependency-plugin:3.6.1:copy-dependencies \
	    -DoutputDirectory=$(CALIFORNIUM)/lib
	touch $@

$(CALIFORNIUM)/Peer.class: $(wildcard tests/interop/californium/*.java) $(CALIFORNIUM)/fetched
	javac -cp '$(CALIFORNIUM)/lib/*' -d $(@D) $(filter %.java,$^)

include tests/parts/rules.mk tests/released/rules.mk
