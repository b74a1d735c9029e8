# make test-examples  the examples that reproduce published studies, against those or theory

.PHONY: test-examples lint-examples
checks: test-examples
lint: lint-examples

test-examples: r-library build/examples/extinction
	@$(NEED) r-cran-testthat
	$(R_RUN) -e 'testthat::test_dir("tests/examples", reporter = "summary", stop_on_failure = TRUE)'

lint-examples: r-library
	@$(NEED) r-cran-lintr r-cran-testthat
	$(R_RUN) bindings/r/dev/lint.R examples tests/examples
