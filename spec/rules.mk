GENERATE := /usr/bin/python3 -B spec/gen/generate.py $(wildcard spec/*.cddl) --out core/wire

.PHONY: generate check-generated
generate: ## write core/wire/ from spec/*.cddl
	$(GENERATE)

check-generated:
	$(GENERATE) --check
