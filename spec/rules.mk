GENERATE := $(PYTHON) -B spec/gen/generate.py $(wildcard spec/*.cddl) --out core/wire

.PHONY: generate check-generated
generate:
	$(GENERATE)

check-generated:
	$(GENERATE) --check
