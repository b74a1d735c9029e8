#!/usr/bin/env bash
# make install and make uninstall from this tree, after make.
source tests/install/checks.sh

# An ldconfig that searches one folder and notes each refresh.
export LDCONFIG=$scratch/ldconfig
cat >"$LDCONFIG" <<END
#!/bin/sh
if [ \$# -eq 0 ]; then echo refreshed >>"$scratch/refreshes"; else echo "$scratch/system/lib: (from a test)"; fi
END
chmod +x "$LDCONFIG"

echo "install: under a prefix, as sudo would, without cargo"
prefix="$scratch/it's R&D #1"
touch "$scratch/before"
(umask 077 && quietly make install PREFIX="$prefix" CARGO=false NEED=false)
same "files written in the tree" "$(find build/package packaging -newer "$scratch/before" | wc -l)" 0
refuses "run make before" make install PREFIX="$prefix" NEED=false --what-if=src/lib.rs
check_files "$prefix" "" lib/ include/
check_libraries "$prefix/lib"
check_pkg_config "$prefix/lib"
check_cmake "$prefix" "$prefix/lib"

echo "install: versions that CMake accepts"
major=${version%%.*}
for request in "$major" "$major.0.0" "$major.1" "0...$version" "0...<$((major + 2))"; do
  quietly cmake_finds "$prefix" "$request"
done
for request in "$((major + 1))" "$major.999" "0...<$version" "$version.1 EXACT"; do
  refuses "not accepted" cmake_finds "$prefix" "$request"
done
refuses "byte pointers" cmake_finds "$prefix" "" -DCMAKE_SIZEOF_VOID_P=2

echo "install: beside another Rust static library"
rustc --edition 2024 --crate-type staticlib -O -Clto -Dwarnings tests/install/neighbour.rs -o "$scratch/open.a"
# The neighbour sealed as ours is shows that sealing leaves panics catchable.
echo 'int32_t copula_neighbour(int32_t value);' >"$scratch/neighbour.h"
packaging/seal.sh "$scratch/open.a" "$scratch/neighbour.h" "$scratch/sealed.o"
beside() {
  cc -std=c99 -Wall -Wextra -Werror -pedantic -I"$prefix/include" tests/install/neighbour.c "$@" \
    -lpthread -ldl -lm -o "$scratch/both"
  "$scratch/both"
}
beside "$prefix/lib/libcopula.a" "$scratch/open.a"
beside "$scratch/open.a" "$prefix/lib/libcopula.a"
beside "$prefix/lib/libcopula.a" "$scratch/sealed.o"
cc -shared -Wl,-z,defs,--whole-archive "$prefix/lib/libcopula.a" -Wl,--no-whole-archive -lpthread -ldl -lm \
  -o "$scratch/plugin.so"

echo "install: again, then uninstall"
quietly make install PREFIX="$prefix"
touch "$prefix/lib/libother.so"
rm "$prefix/include/copula.h"
refuses "copula.h" cmake_finds "$prefix" ""
quietly make uninstall PREFIX="$prefix" CARGO=false NEED=false
quietly make uninstall PREFIX="$prefix"
same "what uninstall leaves" "$(find "$prefix" -mindepth 1 \( ! -type d -o -name '*copula*' \) -printf '%P')" lib/libother.so

echo "install: staged, with other folders, and used from there"
stage=$scratch/stage final=$scratch/final
places=(DESTDIR="$stage" PREFIX="$final/" LIBDIR="$final/x/lib" INCLUDEDIR=include/copula)
quietly make install "${places[@]}"
[ ! -e "$final" ] || fail "a staged installation wrote outside DESTDIR"
check_files "$stage" "${final#/}/" "${final#/}/x/lib/" "${final#/}/include/copula/"
if grep -rlF "$stage" "$stage"; then fail "DESTDIR is written in these files"; fi
check_pkg_config "$stage$final/x/lib" --define-variable=prefix="$stage$final"
check_cmake "$stage$final/x" "$stage$final/x/lib"
quietly make uninstall "${places[@]}"
same "what a staged uninstall leaves" "$(files_in "$stage" | wc -l)" 0

echo "install: the loader's cache, and odd prefixes"
[ ! -e "$scratch/refreshes" ] || fail "ldconfig ran for a folder that it does not search"
quietly make install PREFIX="$scratch/system"
quietly make install PREFIX="$scratch/system" DESTDIR="$stage"
quietly make uninstall PREFIX="$scratch/system"
same "runs of ldconfig" "$(wc -l <"$scratch/refreshes")" 2
quietly make install PREFIX="$(realpath --relative-to=. "$scratch")/relative"
same "a relative prefix" "$(head -1 "$scratch/relative/lib/pkgconfig/copula.pc")" "prefix=$(realpath "$scratch")/relative"
HOME=$scratch quietly make install 'PREFIX=~/home'
check_files "$scratch/home" "" lib/ include/
refuses "misread" make install PREFIX="$scratch/a;b"
echo "install: ok"
