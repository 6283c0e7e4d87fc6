# FILE=core/rs/table.c proves one file. QUICK=1 has short timeouts and remembers each goal.
.PHONY: prove
prove:
	$(PYTHON) -B proofs/gate.py --work $(BUILD)/proofs $(if $(QUICK),--quick) $(FILE)
