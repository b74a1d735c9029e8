# make          the libraries, in target/release
# make demo     fit the Old Faithful data and generate from it
# make test     linters and all tests
# make bench    all benchmarks
# make install  also uninstall and dist; see docs/install.md
# make header   regenerate include/copula.h

CARGO ?= cargo
CFLAGS ?= -O2
WARNINGS = -Wall -Wextra -Werror -pedantic
RELEASE = $(abspath $(or $(CARGO_TARGET_DIR),target))/release
LINK = -L$(RELEASE) -Wl,-rpath,$(RELEASE) -lcopula -lm
NEED = scripts/need.sh
# Macros declare these modules, so cargo fmt does not find them.
LISTED = src/marginal/laws/*.rs src/families/members/*.rs

.PHONY: all demo test lint test-rust test-c bench header clean
.NOTPARALLEL:

all:
	@$(NEED) cargo cc
	$(CARGO) build --release --locked

build/%: %.c include/copula.h | all
	@mkdir -p $(@D)
	$(CC) -std=c99 $(WARNINGS) $(CFLAGS) -Iinclude $< -o $@ $(LINK)

# make demo DATA=my.csv OPTIONS="window=2" READ="columns=2,3" imitates a file of your own.
DATA ?= data/faithful.csv
OUT ?= build/generated.csv
ROWS ?= 100000
export DATA OUT OPTIONS READ
demo: build/examples/imitate build/examples/faithful
	build/examples/imitate "$$DATA" "$$OUT" "$$OPTIONS" "$$READ" $(ROWS)
ifeq ($(DATA) $(OPTIONS),data/faithful.csv )
	@printf '\nThe same data as vectors and as a series:\n\n'
	@build/examples/faithful data/faithful.csv
endif

test: lint test-rust test-c demo

# Each part adds its own targets, and makes them prerequisites of lint, test and bench.
include $(wildcard */rules.mk bindings/*/rules.mk benches/*/rules.mk tests/*/rules.mk)

lint:
	@$(NEED) cargo cc shellcheck
	$(CARGO) fmt --check
	rustfmt --edition 2024 --check $(LISTED)
	$(CARGO) clippy --all-targets --locked -- -D warnings
	shellcheck .ci/run scripts/*.sh

test-rust:
	@$(NEED) cargo cc Rscript
	$(CARGO) test --locked

test-c: build/tests/c/core build/tests/c/files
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
