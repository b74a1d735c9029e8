# make matlab        the functions and their MEX file for Octave, in build/matlab
# make test-matlab   their tests; MATLAB_TESTS="test_plot test_files" runs some

OCTAVE = octave-cli --quiet --norc --no-history
MATLAB_DIR = bindings/matlab

.PHONY: matlab lint-matlab test-matlab bench-matlab
TEST_NEEDS += octave mkoctfile gnuplot
lint: lint-matlab
checks: test-matlab
bench: bench-matlab

matlab: all
	@$(NEED) octave mkoctfile
	rm -rf build/matlab
	$(OCTAVE) --path $(MATLAB_DIR) --eval "copula_build('build/matlab')"

lint-matlab:
	@$(NEED) cc octave mkoctfile
	$(CC) -std=c99 $(WARNINGS) -fsyntax-only -Iinclude \
	  -isystem "$$(mkoctfile -p OCTINCLUDEDIR)" $(MATLAB_DIR)/src/*.c
	$(OCTAVE) --path $(MATLAB_DIR)/tests --eval "lint_matlab('$(MATLAB_DIR)')"

test-matlab: matlab build/tests/c/jobs
	@$(NEED) gnuplot
	$(OCTAVE) --path "$(CURDIR)/$(MATLAB_DIR)/tests" --eval "run_tests $(MATLAB_TESTS)"

bench-matlab: matlab build/benches/fill
	$(OCTAVE) --path build/matlab --path $(MATLAB_DIR)/bench \
	  --eval "bench_sample('build/benches/fill')"
