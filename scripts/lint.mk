LINT_PACKAGES := clang-format clang-tidy flake8 mypy

SOURCE_FOLDERS := $(wildcard core adapters services cli spec proofs tests examples bench)
SOURCE_FOLDERS += packaging scripts corpus/vectors fuzz evidence
C_FILES := $(sort $(shell find $(SOURCE_FOLDERS) -name '*.[ch]'))
PYTHON_FILES := $(sort $(shell find $(SOURCE_FOLDERS) -name '*.py'))
TIDY_TARGETS := $(addprefix tidy/,$(filter %.c,$(C_FILES)))

.PHONY: lint lint-format lint-layers lint-python test-layers $(TIDY_TARGETS)
lint: lint-format lint-layers lint-python $(TIDY_TARGETS)

# No layout suits both Debian 12's clang-format and Debian 13's, so the first decides.
lint-format:
	@echo "clang-format"
	@if clang-format --version | grep -q 'version 14\.'; then \
	    clang-format --dry-run --Werror $(filter-out core/wire/%,$(C_FILES)); \
	else \
	    echo "THE LAYOUT WAS NOT CHECKED: that takes clang-format 14." >&2; \
	    test "$$CI" != true; \
	fi

test-layers:
	$(PYTHON) -B -m pytest -q -p no:cacheprovider tests/layers
MORE_CHECKS += test-layers

lint-layers:
	$(PYTHON) -B scripts/check_layers.py

lint-python:
	$(PYTHON) -m flake8 $(SOURCE_FOLDERS)
	$(PYTHON) -m mypy --strict --cache-dir $(BUILD)/mypy $(filter-out tests/%,$(PYTHON_FILES))

# clang-tidy counts the warnings that it hides in system headers, so show only a failure's output.
$(TIDY_TARGETS): tidy/%:
	@echo "clang-tidy $*"
	@output=$$(clang-tidy --quiet $* -- $(call source_flags,$*) 2>&1) || { echo "$$output"; false; }
