# make test-docs  the code in the README and docs/, and identical numbers in four languages

.PHONY: test-docs
checks: test-docs

test-docs: r-library matlab build/tests/cpp/reference_c build/tests/cpp/reference_cpp
	@$(NEED) gnuplot
	CC="$(CC)" CXX="$(CXX)" RELEASE="$(RELEASE)" tests/docs/blocks.sh README.md docs/*.md
	tests/docs/languages.sh
