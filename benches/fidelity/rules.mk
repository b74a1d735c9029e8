# make bench-fidelity DATA=folder  models against real data, in folder/series and folder/vectors;
#                                  docs/fidelity.md names the files. PART=series runs one part

PART ?= series vectors traffic

.PHONY: bench-fidelity
bench-fidelity: build/python-peers/done all
	@test -d "$$DATA" || { echo "make bench-fidelity needs DATA=folder; see docs/fidelity.md" >&2; exit 1; }
	for part in $(PART); do \
	  folder="$$DATA/series"; [ $$part != vectors ] || folder="$$DATA/vectors"; [ -d "$$folder" ] || folder="$$DATA"; \
	  OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 PYTHONPATH=benches/peers \
	    $(<D)/bin/python benches/fidelity/$$part.py $(RELEASE)/libcopula.so "$$folder" || exit 1; \
	done
