# FILE=core/rs/table.c proves one file. QUICK=1 has short timeouts and remembers each goal.
# BITS=64 proves for a 64-bit machine, and LEAST=1 with each limit at its lower bound.
.PHONY: prove
prove: $(if $(FILE),,check-claims)
	$(PYTHON) -B proofs/gate.py --work $(BUILD)/proofs$(BITS:%=-%)$(if $(LEAST),-least) \
	    $(BITS:%=--bits %) $(if $(LEAST),--least) $(if $(QUICK),--quick) $(FILE)

# THEOREM=exi plants only that theorem's faults.
MUTANTS = PYTHONPATH=proofs $(PYTHON) -B proofs/mutants/run.py --work $(BUILD)/mutants
.PHONY: mutants mutants-random check-mutants-fit
mutants:
	$(MUTANTS) $(THEOREM)

# SUITES names the tests that a fault meets if it proves.
N ?= 200
SEED ?= 1
mutants-random:
	@scripts/install-packages $(BUILD_PACKAGES) $(TEST_PACKAGES) $(PROOF_PACKAGES) clang
	PYTHONPATH=proofs $(PYTHON) -B proofs/mutants/sample.py --work $(BUILD)/mutants-random \
	    --count $(N) --seed $(SEED) $(if $(SUITES),--suites $(SUITES))

check-mutants-fit:
	$(MUTANTS) --fit

# These need Frama-C, so they run with the proofs and not in `make test`.
.PHONY: test-proofs
test-proofs:
	$(PYTHON) -B -m pytest -q -p no:cacheprovider tests/proofs
