#!/usr/bin/env bash
# Compares a header and a shared library with the baseline. `append` first adds what is new.
# Usage: abi.sh check|append BASELINE HEADER LIBRARY
set -euo pipefail
mode=$1 baseline=$2 header=$3 library=$4
read -ra cc <<<"${CC:-cc}"
export LC_ALL=C

# One line for each constant, type, function and symbol. Parameter names count: two sizes that
# change places keep their types.
code=$(grep -v '^#include' "$header" | "${cc[@]}" -E -P -dD -x c -)
symbols=$("$(dirname "$0")/exports.sh" "$library")
present=$({
  grep '^#define COPULA_[A-Z0-9_]* [^ ]' <<<"$code"
  grep -v '^#' <<<"$code" | tr -s ' \n' ' ' | tr ';' '\n' | sed -n 's/^ *\([^ ].*\)/\1;/p'
  awk '{ print "symbol", $0 }' <<<"$symbols"
} | sort)

gone=$(comm -23 <(sort "$baseline") - <<<"$present")
new=$(comm -13 <(sort "$baseline") - <<<"$present")
if [ -n "$gone" ]; then
  printf 'Removed or changed, which breaks programs built against %s:\n%s\n' "$baseline" "$gone" >&2
  exit 1
elif [ -n "$new" ] && [ "$mode" = append ]; then
  tee -a "$baseline" <<<"$new"
elif [ -n "$new" ]; then
  printf 'New; run "make abi-baseline" and commit %s:\n%s\n' "$baseline" "$new" >&2
  exit 1
fi
