# The two-file core without its optional parts, and with each of them alone. BASIC is NONE with ACE_BASIC_CBOR.
PARTS := $(shell sed -n 's/^.define ACE_WITH_\([A-Z]*\) .*/\1/p' core/include/acecore/parts.h)
PART_BUILDS := $(addprefix $(BUILD)/parts/,NONE BASIC $(PARTS))
PART_FLAGS := -std=c99 -pedantic $(WARNINGS) -I$(BUILD)/dist
PART_PORT := $(call release,$(PORT_SRC))

.PHONY: test-parts
TEST_SUITES += test-parts

# Optimising finds more warnings, but takes too long for all of them.
$(PART_BUILDS:=/acecore.o): $(BUILD)/parts/%/acecore.o: $(AMALGAMATION)
	@mkdir -p $(@D)
	@echo "CC $< (parts: $*)"
	@$(CC) $(PART_FLAGS) $(if $(filter NONE,$*),-Os) $(if $(filter BASIC,$*),-DACE_BASIC_CBOR=1) \
	    $(patsubst %,-DACE_WITH_%=0,$(filter-out $*,$(PARTS))) -c $< -o $@

$(PART_BUILDS:=/device): %/device: tests/parts/device.c %/acecore.o $(PART_PORT)
	@$(CC) $(PART_FLAGS) $(LDFLAGS) $^ $(PORT_LIBS) -o $@

$(PART_BUILDS:=/roles): %/roles: tests/packaging/consumer/main.c %/acecore.o $(PART_PORT)
	@$(CC) $(PART_FLAGS) $(LDFLAGS) $^ $(PORT_LIBS) -o $@

# Every part, under the sanitizers, with each limit at its lower bound and at its upper.
BOUNDS := '^.if \(ACE_MAX_[A-Z_]*\) < \([0-9]*\) .* > \([0-9]*\)$$'
limit_flags = $(shell sed -n s/$(BOUNDS)'/-D\1=\$(1)u/p' core/include/acecore/sizes.h)
LIMIT_BUILDS := $(addprefix $(BUILD)/parts/,LEAST/device GREATEST/device)
$(BUILD)/parts/LEAST/device: LIMITS = $(call limit_flags,2)
$(BUILD)/parts/GREATEST/device: LIMITS = $(call limit_flags,3)
$(LIMIT_BUILDS): tests/parts/device.c $(AMALGAMATION) $(PART_PORT)
	@mkdir -p $(@D)
	@echo "CC $@"
	@$(CC) $(PART_FLAGS) $(LIMITS) $(SANITIZE) -O0 $(LDFLAGS) $(filter-out %.h,$^) $(PORT_LIBS) -o $@

test-parts: $(PART_BUILDS:=/device) $(PART_BUILDS:=/roles) $(LIMIT_BUILDS)
	PART_BUILDS=$(abspath $(BUILD)/parts) $(call PYTEST,$(PYTHON)) tests/parts

tidy/tests/parts/device.c: $(AMALGAMATION)
tidy/tests/parts/device.c: HOST_FLAGS = -std=c99 -isystem $(BUILD)/dist
