# The ways in; docs/install.md explains them. Only the tests need Python.
PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib

version_part = $(shell sed -n 's/^.define ACE_VERSION_$(1) //p' core/include/acecore/version.h)
ABI := $(shell sed -n 's/^.define ACE_ABI //p' core/include/acecore/version.h)
VERSION := $(call version_part,MAJOR).$(call version_part,MINOR).$(call version_part,PATCH)

PACKAGE := $(BUILD)/package
PUBLIC_HEADERS := $(sort $(wildcard core/include/acecore/*.h))
LIBRARIES := $(foreach name,acecore acecore-mbedtls,$(PACKAGE)/lib$(name).a $(PACKAGE)/lib$(name).so)
TARBALL := $(BUILD)/dist/acecore-$(VERSION).tar.gz

MORE_PACKAGES += cmake git g++ clang gcc-arm-none-eabi man-db systemd
MORE_CHECKS += check-api test-packaging

.PHONY: dist install uninstall api check-api test-packaging check-debian $(TARBALL)
all: $(LIBRARIES)

dist: $(AMALGAMATION) $(TARBALL)

$(TARBALL):
	packaging/tarball $@

# The libraries come from the one-file core, in which all but the API is static. The installed
# headers have the default limits, so the libraries must have them too.
define compile_library
$(if $(filter -DACE_MAX_%,$(CPPFLAGS) $(CFLAGS)),\
    $(error The installed libraries take no -DACE_MAX_ setting; use `make dist` or CMake))
@mkdir -p $(@D)
@echo "CC $< (library)"
@$(COMPILE) -fPIC -ffunction-sections -fdata-sections
endef

$(PACKAGE)/acecore.o: $(AMALGAMATION)
	$(compile_library)

$(PACKAGE)/adapters/%.o: adapters/%.c $(PUBLIC_HEADERS) $(wildcard adapters/$(PORT)/*.h) $(PORT_STAMP)
	$(compile_library)

$(PACKAGE)/libacecore.a $(PACKAGE)/libacecore.so: $(PACKAGE)/acecore.o
$(PACKAGE)/libacecore-mbedtls.a $(PACKAGE)/libacecore-mbedtls.so: $(PORT_SRC:%.c=$(PACKAGE)/%.o)
$(PACKAGE)/libacecore-mbedtls.so: NEEDS := $(PORT_LIBS)

$(filter %.a,$(LIBRARIES)):
	@echo "AR $@"
	@rm -f $@
	@$(AR) qcs $@ $^

$(filter %.so,$(LIBRARIES)):
	@echo "LD $@"
	@$(CC) $(CFLAGS) $(LDFLAGS) -shared -Wl,-soname,$(@F).$(ABI) $^ $(NEEDS) -o $@

$(PACKAGE)/acecore.1: $(BUILD)/acecore packaging/manual packaging/manual.awk
	@mkdir -p $(@D)
	packaging/manual $< >$@

api: $(BUILD)/api.md
check-api: $(BUILD)/api.md
	@awk -v check=1 -f scripts/api.awk $(PUBLIC_HEADERS)

$(BUILD)/api.md: scripts/api.awk $(PUBLIC_HEADERS)
	@mkdir -p $(@D)
	@awk -f $^ >$@
	@echo "Wrote $@"

# Through the environment, so that no shell takes the folders apart.
install uninstall: export ACE_DESTDIR = $(DESTDIR)
install uninstall: export ACE_PREFIX = $(PREFIX)
install uninstall: export ACE_LIBDIR = $(LIBDIR)
install: $(BUILD)/acecore $(LIBRARIES) $(AMALGAMATION) $(PACKAGE)/acecore.1 $(BUILD)/api.md
install uninstall:
	packaging/install $@ $(BUILD) $(VERSION) $(ABI)

test-packaging: dist
	ACECORE_DIST=$(abspath $(BUILD)/dist) ACECORE_VERSION=$(VERSION) JOBS=$(JOBS) \
	    $(PYTHON) -B -m pytest -q -p no:cacheprovider tests/packaging

CONSUMER_TIDY := $(filter tidy/tests/packaging/%,$(TIDY_TARGETS))
$(CONSUMER_TIDY): $(AMALGAMATION)
$(CONSUMER_TIDY): HOST_FLAGS = -std=c99 -isystem $(BUILD)/dist

DEBIAN := $(BUILD)/debian/$(or $(RELEASE),13)
check-debian:
	$(if $(REUSE),,rm -f $(DEBIAN)/ready)
	scripts/in-debian $(notdir $(DEBIAN)) $(DEBIAN) sh -c 'make demo && make check'
