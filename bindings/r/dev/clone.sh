#!/usr/bin/env bash
# Installs the package from a clone of a git URL, which holds the working files, and uses it.
# Usage, from the top of the checkout: clone.sh SCRATCH_FOLDER
set -euo pipefail

rm -rf "$1"
mkdir -p "$1/library"
scratch=$(realpath "$1")
git init --quiet --bare "$scratch/origin.git"
origin=(git --git-dir="$scratch/origin.git" --work-tree=.)
"${origin[@]}" add --all
"${origin[@]}" -c user.name="copulagen maintainers" -c user.email=copulagen@example.org \
  -c commit.gpgsign=false commit --quiet --no-verify --message "Working files"
cd "$scratch"
git clone --quiet "file://$scratch/origin.git" "a clone"

# An optimised build would take several times as long, and show no more about installing.
unset COPULAGEN_LIB
CARGO_PROFILE_RELEASE_OPT_LEVEL=0 CARGO_PROFILE_RELEASE_LTO=off \
  CARGO_PROFILE_RELEASE_CODEGEN_UNITS=16 R CMD INSTALL --library=library "a clone/bindings/r"
test -z "$(git -C "a clone" status --porcelain)"

# Installers of git URLs first pack the package's folder alone, which must bring the Rust source.
R CMD build --no-manual "a clone/bindings/r"
tar -xzf copulagen_*.tar.gz
rm -rf "a clone"
for file in Cargo.toml Cargo.lock src/lib.rs include/copula.h; do
  test -s "copulagen/src/rust/$file"
done

Rscript -e '
  library(copulagen, lib.loc = "library")
  rows <- copula_sample(copula_fit(faithful), 10000, seed = 1)
  stopifnot(abs(cor(rows) - cor(faithful)) < 0.02)
'
