.PHONY: vectors

vectors:
	@scripts/install-packages python3-cbor2 python3-cryptography
	PYTHONPATH=corpus/vectors $(PYTHON) -B -m vectorgen corpus/vectors
