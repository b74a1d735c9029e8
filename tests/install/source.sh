#!/usr/bin/env bash
# A clone of a git URL and the archive of `make dist` each build and install.
# Usage: source.sh RELEASE_FOLDER
source tests/install/checks.sh
release=$1
export LDCONFIG=true

# Each tree has a copy of the dependencies that are built already, which keeps this tree's own build as it is.
export CARGO_TARGET_DIR=$scratch/target CARGO="cargo --offline"
export RUSTC_WRAPPER=$PWD/scripts/reuse-build.sh REUSED_BUILD=$release
mkdir -p "$CARGO_TARGET_DIR/release"
cp -a "$release"/{.fingerprint,build,deps} "$CARGO_TARGET_DIR/release"

# Installs from a tree, deletes the tree and its build, and uses what is left.
install_from() {
  local prefix=$1-prefix
  rm -rf "$CARGO_TARGET_DIR"/release/{.fingerprint/copulagen-*,build/copulagen-*,deps/libcopula*}
  quietly make -C "$1" install PREFIX="$prefix"
  grep -qF "Compiling copulagen v$version ($(realpath "$1"))" "$scratch/log" || fail "$1 was not compiled"
  rm -rf "$1" "$CARGO_TARGET_DIR"/release/libcopula*
  check_files "$prefix" "" lib/ include/
  check_libraries "$prefix/lib"
  check_pkg_config "$prefix/lib"
  check_cmake "$prefix" "$prefix/lib"
}
export CARGO_TERM_COLOR=never CARGO_TERM_QUIET=false

# The repository holds this tree as `git add -A` sees it, so the test is of the present files.
export GIT_CONFIG_GLOBAL=/dev/null GIT_CONFIG_NOSYSTEM=1
origin=$scratch/origin.git clone=$scratch/clone name=copulagen-$version
quietly git init --bare "$origin"
quietly git --git-dir="$origin" --work-tree=. add -A
quietly git --git-dir="$origin" --work-tree=. -c user.name="copulagen maintainers" \
  -c user.email=maintainers@example.org commit -m "Snapshot"
quietly git clone "file://$origin" "$clone"

echo "source: make dist"
quietly make -C "$clone" dist
cp "$clone/build/$name.tar.gz" "$scratch"
touch "$clone/private.csv" "$clone/Cargo.toml"
chmod g+w "$clone/Makefile"
quietly make -C "$clone" dist
cmp "$clone/build/$name.tar.gz" "$scratch/$name.tar.gz" || fail "a second archive differs"
same "the archive's files" "$(tar -tzf "$scratch/$name.tar.gz")" "$(git -C "$clone" ls-files | sed "s,^,$name/,")"

echo "source: from a clone"
install_from "$clone"

echo "source: from the archive"
tar -xzf "$scratch/$name.tar.gz" -C "$scratch"
refuses "needs a git checkout" make -C "$scratch/$name" dist
install_from "$scratch/$name"
echo "source: ok"
