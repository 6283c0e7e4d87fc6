# With ACE_SPECS, the folder of the standards' texts, the key words are counted again.
.PHONY: check-requirements test-requirements
MORE_CHECKS += check-requirements
TEST_SUITES += test-requirements

check-requirements:
	$(PYTHON) -B spec/requirements/check_requirements.py .

test-requirements:
	PYTHONPATH=spec/requirements $(PYTHON) -B -m pytest -q -p no:cacheprovider tests/requirements
