# make bench-fidelity DATA=folder  models against real data, in its series, vectors and tables;
#                                  docs/fidelity.md names the files. PART=series runs one part

PART ?= series vectors tables traffic

.PHONY: bench-fidelity
bench-fidelity: build/python-peers/done all
	@test -d "$$DATA" || { echo "make bench-fidelity needs DATA=folder; see docs/fidelity.md" >&2; exit 1; }
	for part in $(PART); do \
	  folder="$$DATA/$$part"; [ $$part != traffic ] || folder="$$DATA/series"; [ -d "$$folder" ] || folder="$$DATA"; \
	  OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 PYTHONPATH=benches/peers \
	    $(<D)/bin/python benches/fidelity/$$part.py $(RELEASE)/libcopula.so "$$folder" || exit 1; \
	done
