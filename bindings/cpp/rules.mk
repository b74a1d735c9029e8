# make test-cpp  the headers, the C++ wrapper and the queue example
# make test-mpi  the replications example, on this host

CXXFLAGS ?= -O2
CXX_WARNINGS = $(WARNINGS) -Wconversion -Wshadow
# MPICH by its full name: Octave brings an Open MPI without headers, which takes over plain mpicc.
MPICC ?= mpicc.mpich
MPIEXEC ?= mpiexec.mpich -launcher fork -hosts 127.0.0.1

.PHONY: test-cpp test-mpi

build/%: %.cpp bindings/cpp/copula.hpp include/copula.h | all
	@$(NEED) c++
	@mkdir -p $(@D)
	$(CXX) -std=c++17 $(CXX_WARNINGS) $(CXXFLAGS) $(SANITIZE) -Iinclude -Ibindings/cpp $< -o $@ -pthread $(LINK)

# The sanitizers fail the test on a leak, a double free or a read out of bounds.
build/tests/cpp/wrapper: SANITIZE = -O0 -g -fsanitize=address,undefined -fno-sanitize-recover=all
build/tests/cpp/wrapper: tests/c/check.h

build/examples/replications: examples/replications.c include/copula.h | all
	@$(NEED) $(firstword $(MPICC))
	@mkdir -p $(@D)
	$(MPICC) -std=c99 $(WARNINGS) $(CFLAGS) -Iinclude $< -o $@ $(LINK)

TEST_NEEDS += c++ $(firstword $(MPICC))
checks: test-cpp test-mpi
test-cpp: build/tests/cpp/wrapper build/examples/queue build/tests/cpp/reference_c build/tests/cpp/reference_cpp
	CC="$(CC)" CXX="$(CXX)" tests/cpp/headers.sh
	rm -rf build/scratch-cpp && mkdir build/scratch-cpp && build/tests/cpp/wrapper build/scratch-cpp
	tests/cpp/reference.sh
	tests/cpp/queue.sh

test-mpi: build/examples/replications build/tests/cpp/reference_c
	tests/cpp/replications.sh $(MPIEXEC)
