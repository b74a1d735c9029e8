# make          the libraries, in target/release
# make demo     fit the Old Faithful data and generate from it
# make test     linters and all tests
# make bench    all benchmarks
# make header   regenerate include/copula.h

CARGO ?= cargo
CFLAGS ?= -O2
WARNINGS = -Wall -Wextra -Werror -pedantic
RELEASE = $(abspath $(or $(CARGO_TARGET_DIR),target))/release
LINK = -L$(RELEASE) -Wl,-rpath,$(RELEASE) -lcopula -lm
NEED = scripts/need.sh

.PHONY: all demo test lint test-rust test-c bench header clean
.NOTPARALLEL:

all:
	@$(NEED) cargo cc
	$(CARGO) build --release --locked

build/%: %.c include/copula.h | all
	@mkdir -p $(@D)
	$(CC) -std=c99 $(WARNINGS) $(CFLAGS) -Iinclude $< -o $@ $(LINK)

demo: build/examples/faithful
	build/examples/faithful data/faithful.csv

test: lint test-rust test-c demo

lint:
	@$(NEED) cargo cc shellcheck
	$(CARGO) fmt --check
	$(CARGO) clippy --all-targets --locked -- -D warnings
	shellcheck .ci/run scripts/*.sh

test-rust:
	$(CARGO) test --locked

test-c: build/tests/c/core
	build/tests/c/core

bench: build/benches/step
	$(CARGO) bench --locked --bench '*'
	build/benches/step

header:
	$(CARGO) check --locked --message-format=json \
	  | sed -n '/copulagen/s/.*"out_dir":"\([^"]*\)".*/\1/p' | xargs -I{} cp {}/copula.h include/

clean:
	rm -rf build
	$(CARGO) clean
