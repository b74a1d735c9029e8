#!/usr/bin/env bash
# Does `cargo test --lib`, without optimising. The unit tests need the whole crate compiled once
# more, and optimising it would take far longer than they run.
# Usage: unit-tests.sh [TEST_OPTION...]
set -euo pipefail
read -ra cargo <<<"${CARGO:-cargo}"

program=$("${cargo[@]}" rustc --locked --lib --profile test --message-format=json-render-diagnostics \
  -- -Copt-level=0 | sed -n 's/.*"executable":"\([^"]*\)".*/\1/p')
"$program" "$@"
