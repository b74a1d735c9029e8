# make bench-peers  the library beside its peers, which come from PyPI; PEERS=families runs a part

PEERS_DIR = benches/peers

.PHONY: lint-python bench-peers
lint: lint-python
bench: bench-peers

build/python-%/done: $(PEERS_DIR)/%.txt
	@python3 -c 'import ensurepip' 2>/dev/null || $(NEED) python3-venv
	python3 -m venv --clear $(@D)
	$(@D)/bin/pip install --quiet --disable-pip-version-check -r $<
	touch $@

lint-python: build/python-lint/done
	$(<D)/bin/ruff format --check $(PEERS_DIR)
	$(<D)/bin/ruff check $(PEERS_DIR)
	$(<D)/bin/mypy --config-file $(PEERS_DIR)/pyproject.toml $(PEERS_DIR)

bench-peers: build/python-peers/done all
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 RAYON_NUM_THREADS=1 \
	  $(<D)/bin/python $(PEERS_DIR)/compare.py $(RELEASE)/libcopula.so $(PEERS)
