# make r-library  install the R package into build/r-library; use it with R_LIBS=build/r-library
# make dist-r     build/copulagen_VERSION.tar.gz, which installs offline
# make test-r     all three of test-r-parity, test-r-check and test-r-clone
# make bench-r    bulk sampling from R against C

R_DEV = bindings/r/dev
R_LIBRARY = build/r-library
R_TARBALL = build/copulagen_$(shell sed -n 's/^Version: //p' bindings/r/DESCRIPTION).tar.gz
R_RUN = R_LIBS="$(abspath $(R_LIBRARY))" Rscript
R_SOURCES = $(wildcard $(addprefix bindings/r/, \
  DESCRIPTION NAMESPACE configure tools/*.sh R R/*.R man/*.Rd src/*.[ch] src/Makevars.in)) include/copula.h

.PHONY: r-library dist-r lint-r test-r test-r-parity test-r-check test-r-clone bench-r
TEST_NEEDS += r-cran-lintr r-cran-testthat r-cran-jsonlite r-cran-remotes git
lint: lint-r
checks: test-r
bench: bench-r

# This links the library that `make` built. The tests below build it as users do.
r-library: $(R_LIBRARY)/copulagen/DESCRIPTION

$(R_LIBRARY)/copulagen/DESCRIPTION: $(R_SOURCES) $(PACKAGE)/compiled $(wildcard $(CARGO_ARCHIVE)) | all
	@$(NEED) Rscript
	rm -rf build/r-source && mkdir -p $(R_LIBRARY) && cp -RL bindings/r build/r-source
	COPULAGEN_LIB="$(RELEASE)/libcopula.a" R CMD INSTALL --preclean -l $(R_LIBRARY) build/r-source

dist-r:
	@$(NEED) cargo Rscript r-cran-jsonlite
	CARGO="$(CARGO)" $(R_DEV)/dist.sh build

# lintr looks up the package's functions in the installed package.
lint-r: r-library
	@$(NEED) r-cran-lintr r-cran-testthat
	$(R_RUN) $(R_DEV)/lint.R bindings/r
	$(CC) -std=gnu11 $(WARNINGS) -fsyntax-only -Iinclude $$(R CMD config --cppflags) bindings/r/src/*.c

test-r: test-r-parity test-r-check test-r-clone

test-r-parity: r-library build/tests/c/jobs
	@$(NEED) r-cran-testthat
	$(R_RUN) -e 'testthat::test_file("$(R_DEV)/test-parity.R", "summary", stop_on_failure = TRUE)'
	$(R_RUN) -e 'testthat::test_file("$(R_DEV)/test-signals.R", "summary", stop_on_failure = TRUE)'

test-r-check: dist-r all
	@$(NEED) r-cran-testthat
	$(R_DEV)/check.sh $(R_TARBALL) build/r-check "$(RELEASE)"

test-r-clone:
	@$(NEED) cargo Rscript r-cran-remotes git
	$(R_DEV)/clone.sh build/r-clone

bench-r: r-library build/benches/fill
	$(R_RUN) $(R_DEV)/bench.R build/benches/fill
