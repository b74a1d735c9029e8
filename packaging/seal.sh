#!/usr/bin/env bash
# Turns a Rust static library into one object whose only global symbols are a header's functions.
# Cargo's archive also exports Rust's runtime, which clashes with that of another Rust library.
# Usage: seal.sh ARCHIVE HEADER OBJECT
set -euo pipefail
archive=$1 header=$2 object=$3
read -ra cc <<<"${CC:-cc}"

roots=() globals=()
while read -r name; do
  roots+=("-Wl,--require-defined=$name")
  globals+=("--keep-global-symbol=$name")
done < <(sed -n 's/^[a-z].*[ *]\(copula_[a-z0-9_]*\)(.*/\1/p' "$header")
if [ ${#roots[@]} -eq 0 ]; then
  echo "$header declares no copula_ function" >&2
  exit 1
fi

trap 'rm -f "$object.open"' EXIT
# Section groups are dissolved: the final link would merge them by name with another library's.
"${cc[@]}" -r -nostdlib -Wl,--gc-sections,--force-group-allocation "${roots[@]}" "$archive" -o "$object.open"
# ld keeps the imports of code that it dropped, and makes the weak ones strong, though this libc
# may lack them. So each import that nothing refers to goes.
unused=()
while read -r name; do
  unused+=("--strip-unneeded-symbol=$name")
done < <(LC_ALL=C readelf -sW "$object.open" | awk '$7 == "UND" && NF == 8 { print $8 }')
# Embedded bitcode makes ar and nm fail where their LLVM plugin is older than Rust's.
"${OBJCOPY:-objcopy}" "${globals[@]}" "${unused[@]}" --strip-debug \
  --remove-section=.llvmbc --remove-section=.llvmcmd "$object.open" "$object"
