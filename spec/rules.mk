GENERATE := $(PYTHON) -B spec/gen/generate.py $(wildcard spec/*.cddl) --out core/wire \
    --keys core/include/acecore/wire_keys.h

.PHONY: generate check-generated
generate:
	$(GENERATE)

check-generated:
	$(GENERATE) --check
