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
OPTIONS ?= model=auto missing=imitate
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
# An incremental build costs more the first time, and CI has no second.
ifeq ($(MAKECMDGOALS),checks)
unexport MAKEFLAGS MFLAGS
export CARGO_INCREMENTAL = 0
checks: SHELL = scripts/times.sh $(TIMES) $@
endif

# Each part adds its own targets, makes them prerequisites of lint, checks and bench, and adds
# its tools to TEST_NEEDS. Targets run side by side, so each needs its own scratch folder.
include $(wildcard */rules.mk bindings/*/rules.mk benches/*/rules.mk tests/*/rules.mk)

lint: lint-rust lint-shell

# With the feature "header", cargo's messages name the folder in which cbindgen wrote copula.h.
WITH_HEADER = --locked --features header --message-format=json-render-diagnostics >build/$@.json
FRESH_HEADER = "$$(sed -n 's,.*"out_dir":"\([^"]*/copulagen-[0-9a-f]*/out\)".*,\1,p' build/$@.json)/copula.h"

lint-rust:
	@$(NEED) cargo cc
	@mkdir -p build
	$(CARGO) fmt --check
	$(CARGO) clippy --all-targets $(WITH_HEADER) -- -D warnings
	@cmp $(FRESH_HEADER) include/copula.h || { echo "the header is out of date: run make header" >&2; exit 1; }

lint-shell:
	@$(NEED) shellcheck
	shellcheck -x .ci/run bindings/r/configure* bindings/r/cleanup* \
	  $$(find benches bindings examples fuzz packaging scripts tests -name target -prune -o -name '*.sh' -print)

# Unit tests need the whole crate compiled once more, and optimising it would take far longer than they run.
CARGO_TEST = $(CARGO) test --locked --quiet --profile checks
test-rust:
	@$(NEED) cargo cc Rscript
	$(CARGO_TEST) --test '*'
	$(CARGO_TEST) --doc
	$(CARGO_TEST) --lib --config profile.checks.package.copulagen.opt-level=0

test-c: build/tests/c/core build/tests/c/files build/examples/imitate build/examples/faithful
	tests/c/demo.sh
	build/tests/c/core
	rm -rf build/scratch && mkdir build/scratch && build/tests/c/files build/scratch

bench: build/benches/step
	$(CARGO) bench --locked --bench '*'
	build/benches/step

header:
	@mkdir -p build
	$(CARGO) check $(WITH_HEADER)
	cp $(FRESH_HEADER) include/

clean:
	rm -rf build
	$(CARGO) clean
