# make test-release  the examples of each release, in four languages, against this tree

.PHONY: test-release
checks: test-release

test-release: r-library matlab $(addprefix build/examples/,extinction queue ns3/link)
	@$(NEED) c++ mpicc.mpich gnuplot libns3-dev
	RELEASE="$(RELEASE)" tests/release/programs.sh tests/data/programs/*.tar.gz
