# make test-host     the library inside awkward hosts, and its ABI; see docs/safety.md
# make abi-baseline  adds new symbols, signatures and constants to tests/host/abi.txt

HOST = build/tests/host
HOST_PROGRAMS = $(patsubst %.c,build/%,$(wildcard tests/host/*.c))
HOST_SCRATCH = build/scratch-$@
# Cargo's library, and the one that `make install` installs.
HOST_LIBRARY = $(RELEASE)/libcopula.so
HOST_PACKAGED = $(PACKAGE)/libcopula.so.$(PACKAGE_VERSION)
# What lies in glibc's cache of freed blocks would count as in use.
NO_MALLOC_CACHE = GLIBC_TUNABLES=glibc.malloc.tcache_count=0
ABI = CC="$(CC)" tests/host/abi.sh $(1) tests/host/abi.txt include/copula.h

.PHONY: test-host test-host-misuse test-host-memory test-host-others test-abi abi-baseline

$(HOST_PROGRAMS): tests/host/host.h tests/c/recipes.h tests/c/check.h
$(HOST_PROGRAMS): private WARNINGS += -g -pthread
$(HOST)/reload: private LINK = -ldl

# The machine need not have a locale with decimal commas installed.
build/locales/de_DE.UTF-8:
	@$(NEED) locales
	@mkdir -p $(@D)
	localedef -i de_DE -f UTF-8 $@.part && mv $@.part $@

TEST_NEEDS += locales valgrind
checks: test-host
test-host: test-host-memory test-host-misuse test-host-others test-abi

test-host-memory: $(HOST)/memory
	rm -rf $(HOST_SCRATCH) && mkdir $(HOST_SCRATCH)
	$(HOST)/memory $(HOST_SCRATCH)

test-host-misuse: $(HOST)/misuse
	@$(NEED) valgrind
	rm -rf $(HOST_SCRATCH) && mkdir $(HOST_SCRATCH)
	tests/host/misuse.sh $(HOST)/misuse "$(HOST_LIBRARY)" $(HOST_SCRATCH)

test-host-others: all $(HOST_PROGRAMS) build/locales/de_DE.UTF-8
	rm -rf $(HOST_SCRATCH) && mkdir $(HOST_SCRATCH)
	$(HOST)/threads
	$(HOST)/fork
	$(NO_MALLOC_CACHE) $(HOST)/reload "$(HOST_LIBRARY)"
	$(NO_MALLOC_CACHE) $(HOST)/reload $(HOST_PACKAGED)
	LOCPATH=build/locales $(HOST)/locale $(HOST_SCRATCH) de_DE.UTF-8
	$(HOST)/shares $(HOST_SCRATCH)
	$(HOST)/limits $(HOST_SCRATCH)

test-abi: all
	$(call ABI,check) "$(HOST_LIBRARY)"
	$(call ABI,check) $(HOST_PACKAGED)
	rm -rf $(HOST_SCRATCH) && mkdir $(HOST_SCRATCH)
	CC="$(CC)" tests/host/abi-selftest.sh tests/host/abi.txt include/copula.h $(HOST_SCRATCH)

abi-baseline: all
	$(call ABI,append) "$(HOST_LIBRARY)"
