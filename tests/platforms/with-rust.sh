#!/usr/bin/env bash
# Runs a command in which cargo builds for other systems, in build/platforms/cargo. That takes rustup's
# standard library for each target if all are installed, and else builds them with Debian's compiler.
# Usage, from the top of the checkout: with-rust.sh "TARGET..." COMMAND...
set -euo pipefail
read -ra targets <<<"$1"
shift
# Nothing runs in the dev profile here.
export CARGO_TARGET_DIR=$PWD/build/platforms/cargo CARGO_PROFILE_DEV_OPT_LEVEL=0 CARGO_INCREMENTAL=0
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc

installed=true
for target in "${targets[@]}"; do
  [ -d "$(rustc --print target-libdir --target "$target")" ] || installed=false
done
if ! $installed; then
  scripts/need.sh rustc-web rust-web-src
  export RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 CARGO_UNSTABLE_BUILD_STD=std,panic_unwind
  if [ "$1 ${2:-}" = "cargo clippy" ]; then
    scripts/need.sh rust-web-clippy
    # Cargo looks for subcommands in rustup's folder first, so Debian's clippy is called by its name.
    set -- env CARGO="$(command -v cargo)" /usr/bin/cargo-clippy "${@:2}"
  fi
fi
exec "$@"
