# make          the libraries, in target/release
# make demo     fit the Old Faithful data and generate from it
# make test     linters and all tests, several at a time, and each one's time; JOBS=1 runs them one by one
# make check-platforms  whether the Rust code compiles for Windows, macOS and ARM
# make test-platforms  the tests for those
# make bench    all benchmarks
# make install  also uninstall and dist; see docs/install.md
# make header   regenerate include/copula.h

CARGO ?= cargo
CFLAGS ?= -O2
WARNINGS = -Wall -Wextra -Werror -pedantic
RELEASE = $(abspath $(or $(CARGO_TARGET_DIR),target))/release
LINK = -L$(RELEASE) -Wl,-rpath,$(RELEASE) -lcopula -lm
NEED = scripts/need.sh

.PHONY: all demo test checks lint lint-rust lint-shell test-rust test-c bench header clean

# A benchmark needs the machine to itself, and a cleaning must not overlap a build.
ifneq ($(filter bench% clean,$(MAKECMDGOALS)),)
.NOTPARALLEL:
endif

all:
	@$(NEED) cargo cc
	$(CARGO) build --release --locked

# Programs link cargo's own library, so they need not wait for the one that is installed.
build/%: %.c include/copula.h | build/package/compiled
	@mkdir -p $(@D)
	$(CC) -std=c99 $(WARNINGS) $(CFLAGS) -Iinclude $< -o $@ $(LINK)

# make demo DATA=my.csv OPTIONS="model=auto window=2" READ="columns=2,3" imitates a file of your own.
DATA ?= data/faithful.csv
OUT ?= build/generated.csv
OPTIONS ?= model=auto missing=keep
ROWS ?= 100000
export DATA OUT OPTIONS READ
demo: build/examples/imitate
	build/examples/imitate "$$DATA" "$$OUT" "$$OPTIONS" "$$READ" $(ROWS)

# One more than the cores, since a job may be waiting for cargo's lock.
JOBS ?= $(shell echo $$(($$(getconf _NPROCESSORS_ONLN) + 1)))
TIMES = build/times
TEST_NEEDS = cargo cc Rscript shellcheck

test:
	@$(NEED) $(sort $(TEST_NEEDS))
	@mkdir -p build && : >$(TIMES)
	@$(MAKE) --no-print-directory --jobs=$(JOBS) --output-sync=target checks
	@scripts/times.sh $(TIMES)
	@echo "all checks passed"

# The two long builds start first.
checks: all test-rust lint test-c demo

# Cargo, R and CMake would look for this make's job server, which is closed to them.
ifeq ($(MAKECMDGOALS),checks)
unexport MAKEFLAGS MFLAGS
checks: SHELL = scripts/times.sh $(TIMES) $@
endif

# Each part adds its own targets, makes them prerequisites of lint, checks and bench, and adds
# its tools to TEST_NEEDS. Targets run side by side, so each needs its own scratch folder.
include $(wildcard */rules.mk bindings/*/rules.mk benches/*/rules.mk tests/*/rules.mk)

lint: lint-rust lint-shell

lint-rust:
	@$(NEED) cargo cc
	$(CARGO) fmt --check
	$(CARGO) clippy --all-targets --locked -- -D warnings

lint-shell:
	@$(NEED) shellcheck
	shellcheck -x .ci/run bindings/r/configure* bindings/r/cleanup* \
	  $$(find benches bindings examples fuzz packaging scripts tests -name target -prune -o -name '*.sh' -print)

test-rust:
	@$(NEED) cargo cc Rscript
	CARGO="$(CARGO)" scripts/unit-tests.sh --quiet
	$(CARGO) test --locked --quiet --doc
	$(CARGO) test --locked --quiet --test '*'

test-c: build/tests/c/core build/tests/c/files build/examples/imitate build/examples/faithful
	tests/c/demo.sh
	build/tests/c/core
	rm -rf build/scratch && mkdir build/scratch && build/tests/c/files build/scratch

bench: build/benches/step
	$(CARGO) bench --locked --bench '*'
	build/benches/step

header:
	$(CARGO) check --locked --features header --message-format=json \
	  | sed -n '/copulagen/s/.*"out_dir":"\([^"]*\)".*/\1/p' | xargs -I{} cp {}/copula.h include/

clean:
	rm -rf build
	$(CARGO) clean
