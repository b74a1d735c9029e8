#!/usr/bin/env bash
# A RUSTC_WRAPPER for tests that build a copy of this tree, which spares them compiling the library again.
# The compiler reads the copy and resolves its names, so a missing file or crate fails as it would. Each file
# that it read must equal this tree's, and the result is then this tree's build, from the folder $REUSED_BUILD.
set -euo pipefail
[ "${CARGO_CRATE_NAME:-}" = copula ] || exec "$@"
top=$(dirname "$0")/..

command=() endings=() suffix='' previous=''
for argument in "$@"; do
  case "$previous $argument" in
    "--out-dir "*) out=$argument ;;
    "-C extra-filename="*) suffix=${argument#*=} ;;
    "--crate-type staticlib") endings+=(a) ;;
    "--crate-type cdylib") endings+=(so) ;;
    "--crate-type rlib") endings+=(rlib) ;;
    *" --emit="*) argument=--emit=dep-info ;;
  esac
  command+=("$argument")
  previous=$argument
done
"${command[@]}"

# Without a file in the list, grep ends the script.
grep ':$' "$out/copula$suffix.d" | while read -r file; do cmp "${file%:}" "$top/${file%:}" >&2; done
for ending in "${endings[@]}"; do cp "$REUSED_BUILD/libcopula.$ending" "$out/libcopula$suffix.$ending"; done
