LINT_PACKAGES := clang-format clang-tidy flake8 mypy

SOURCE_FOLDERS := $(wildcard core adapters cli spec proofs tests examples bench packaging scripts)
SOURCE_FOLDERS += corpus/vectors fuzz
C_FILES := $(sort $(shell find $(SOURCE_FOLDERS) -name '*.[ch]'))
PYTHON_FILES := $(sort $(shell find $(SOURCE_FOLDERS) -name '*.py'))
TIDY_TARGETS := $(addprefix tidy/,$(filter %.c,$(C_FILES)))

.PHONY: lint lint-format lint-python $(TIDY_TARGETS)
lint: lint-format lint-python $(TIDY_TARGETS)

lint-format:
	@echo "clang-format"
	@clang-format --dry-run --Werror $(filter-out core/wire/%,$(C_FILES))

lint-python:
	$(PYTHON) -m flake8 $(SOURCE_FOLDERS)
	$(PYTHON) -m mypy --strict --cache-dir $(BUILD)/mypy $(filter-out tests/%,$(PYTHON_FILES))

# clang-tidy counts the warnings that it hides in system headers, so show only a failure's output.
$(TIDY_TARGETS): tidy/%:
	@echo "clang-tidy $*"
	@output=$$(clang-tidy --quiet $* -- $(call source_flags,$*) 2>&1) || { echo "$$output"; false; }
