# make bench-peers  the library beside its peers, which come from PyPI; PEERS=families runs a part
#                   of compare.py, and PEERS=pairs one of calls.py

PEERS_DIR = benches/peers
PYTHON_FOLDERS = $(sort $(dir $(shell find benches -name '*.py')))

.PHONY: lint-python bench-peers
TEST_NEEDS += python3-venv
lint: lint-python
bench: bench-peers

# build/python-NAME is an environment with the packages of NAME.txt, from any folder of benches/.
vpath %.txt $(wildcard benches/*/)
build/python-%/done: %.txt
	@$(NEED) python3-venv
	python3 -m venv --clear $(@D)
	$(@D)/bin/pip install --quiet --no-compile --disable-pip-version-check -r $<
	touch $@

# A folder without a pyproject.toml of its own follows the one here.
lint-python: build/python-lint/done
	set -e; for folder in $(PYTHON_FOLDERS); do \
	  config=$${folder}pyproject.toml; [ -f $$config ] || config=$(PEERS_DIR)/pyproject.toml; \
	  $(<D)/bin/ruff format --config $$config --check $$folder*.py; \
	  $(<D)/bin/ruff check --config $$config --config "src=['$$folder']" $$folder*.py; \
	  MYPYPATH=$(PEERS_DIR) $(<D)/bin/mypy --config-file $$config $$folder*.py; \
	done

bench-peers: build/python-peers/done all
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 RAYON_NUM_THREADS=1 \
	  $(<D)/bin/python $(PEERS_DIR)/compare.py $(RELEASE)/libcopula.so $(PEERS)
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 \
	  $(<D)/bin/python $(PEERS_DIR)/calls.py $(RELEASE)/libcopula.so $(PEERS)
