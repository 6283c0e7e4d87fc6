# With ACE_SPECS, the folder of the standards' texts, the key words are counted again.
.PHONY: check-claims check-requirements test-requirements
MORE_CHECKS += check-requirements
TEST_SUITES += test-requirements

check-requirements:
	$(PYTHON) -B spec/requirements/check_requirements.py .

check-claims:
	$(PYTHON) -B spec/requirements/check_claims.py .

test-requirements:
	PYTHONPATH=spec/requirements $(PYTHON) -B -m pytest -q -p no:cacheprovider tests/requirements
