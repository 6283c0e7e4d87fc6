# docs/evidence.md explains the pack. RESUME=1 keeps the stages that passed on the same sources.
.PHONY: evidence test-evidence check-misra
TEST_PACKAGES += git python3-jinja2 python3-markdown-it
EVIDENCE_PYTHON := PYTHONPATH=.:proofs:spec/requirements $(PYTHON) -B
TEST_SUITES += test-evidence

evidence:
	@scripts/install-packages $(BUILD_PACKAGES) $(TEST_PACKAGES) $(MORE_PACKAGES) \
	    $(LINT_PACKAGES) $(PROOF_PACKAGES) $(INTEROP_PACKAGES) $(FUZZ_PACKAGES) cppcheck
	@$(EVIDENCE_PYTHON) -m evidence $(BUILD) $(if $(filter 1,$(RESUME)),--resume)

check-misra:
	@scripts/install-packages python3 cppcheck
	@$(EVIDENCE_PYTHON) -m evidence.misra $(BUILD)/misra

test-evidence:
	$(EVIDENCE_PYTHON) -m pytest -q -p no:cacheprovider tests/evidence
