#!/usr/bin/env bash
# Runs R CMD check on the source package: an offline build, the examples and the tests.
# Usage, from the top of the built checkout: check.sh TARBALL SCRATCH_FOLDER RELEASE_FOLDER
set -euo pipefail

tarball=$(realpath "$1")
# The packed crates are compiled, and the library is read against them. The tests run on this tree's build of it.
export RUSTC_WRAPPER=$PWD/scripts/reuse-build.sh REUSED_BUILD=$3
export CARGO_PROFILE_RELEASE_OPT_LEVEL=0 CARGO_PROFILE_RELEASE_LTO=off
rm -rf "$2"
mkdir -p "$2/cargo-home" "$2/repository/src/contrib"
cd "$2"

# Cargo gets no crates but the packed ones, and R an empty repository in place of CRAN.
touch repository/src/contrib/PACKAGES
echo "options(repos = c(CRAN = 'file://$PWD/repository'))" >profile.R
unset COPULAGEN_LIB
CARGO_HOME=$PWD/cargo-home CARGO_NET_OFFLINE=true R_PROFILE_USER=$PWD/profile.R \
  _R_CHECK_TESTS_NLINES_=0 _R_CHECK_TESTS_ELAPSED_TIMEOUT_=15m R CMD check --no-manual "$tarball"

expect() {
  grep -q -- "$1" "copulagen.Rcheck/$2" || {
    echo "$2 lacks '$1'" >&2
    exit 1
  }
}
expect '^Status: \(OK\|[0-9]* NOTEs\?\)$' 00check.log
# R breaks the field's lines where it likes.
tr -s ' \n' ' ' <copulagen.Rcheck/copulagen/DESCRIPTION >copulagen.Rcheck/description.txt
expect ' rand_pcg [0-9.]* ([^)]*): The Rand Project Developers' description.txt
expect '^using rustc [0-9]' 00install.out
expect '^cargo rustc --jobs 2 .*--offline' 00install.out
grep '^\[ FAIL' copulagen.Rcheck/tests/testthat.Rout
expect 'FAIL 0 | WARN 0 | SKIP 0' tests/testthat.Rout
