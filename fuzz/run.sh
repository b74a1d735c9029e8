#!/usr/bin/env bash
# Fuzzes one target on one core, from its seeds, its found inputs and what earlier runs kept.
# Usage: run.sh TARGET SECONDS
set -euo pipefail
target=$1 seconds=$2
read -ra cargo <<<"${CARGO:-cargo}"

if [ ! -f "fuzz/fuzz_targets/$target.rs" ]; then
  echo "TARGET is one of: $(basename -s .rs fuzz/fuzz_targets/*.rs | xargs)" >&2
  exit 1
fi
"${cargo[@]}" fuzz --version >/dev/null 2>&1 || "${cargo[@]}" install --locked cargo-fuzz

corpus=fuzz/corpus/$target
"${cargo[@]}" run --quiet --locked --manifest-path fuzz/Cargo.toml --no-default-features \
  --example seeds -- "$target" "$corpus"
[ ! -d "tests/data/fuzzed/$target" ] || cp "tests/data/fuzzed/$target"/* "$corpus"

# Every file that the library writes is synced, which is slow on a disk.
[ ! -w /dev/shm ] || export TMPDIR=/dev/shm
# AddressSanitizer needs a nightly flag, which RUSTC_BOOTSTRAP lets a stable compiler take.
RUSTC_BOOTSTRAP=1 "${cargo[@]}" fuzz run --debug-assertions --codegen-units 16 "$target" "$corpus" -- \
  -dict=fuzz/words.dict -max_total_time="$seconds" -max_len=4096 -timeout=20 -print_final_stats=1
