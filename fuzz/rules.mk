# make fuzz TARGET=tables SECONDS=600  fuzzes one parser; see docs/safety.md

SECONDS ?= 600

.PHONY: fuzz lint-fuzz

fuzz:
	@$(NEED) cargo cc c++
	CARGO="$(CARGO)" fuzz/run.sh "$(TARGET)" "$(SECONDS)"

lint: lint-fuzz
lint-fuzz:
	@$(NEED) cargo cc
	$(CARGO) fmt --manifest-path fuzz/Cargo.toml --check
	$(CARGO) clippy --manifest-path fuzz/Cargo.toml --all-targets --no-default-features --locked -- -D warnings
