#!/usr/bin/env bash
# The library's Rust code passes the compiler's checks for Windows, macOS and ARM. Nothing is linked or run.
source tests/cpp/common.sh
# The standard library for MinGW would need its dlltool, and the code is the same for both on Windows.
targets=(x86_64-pc-windows-msvc aarch64-apple-darwin aarch64-unknown-linux-gnu)

# This installs the standard libraries' source, if that is needed.
tests/platforms/with-rust.sh "${targets[*]}" true
quietly tests/platforms/with-rust.sh "${targets[*]}" cargo check --lib --locked "${targets[@]/#/--target=}"
if grep -qi warning "$scratch/log"; then fail "the compiler warns:"$'\n'"$(<"$scratch/log")"; fi
echo "platforms: the code compiles for ${targets[*]}"
