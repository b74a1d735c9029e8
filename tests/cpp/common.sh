# shellcheck shell=bash
# Shared by the shell tests, which run from the top of the source tree.
set -euo pipefail
export LC_ALL=C

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

fail() {
  echo "$0: failed: $*" >&2
  exit 1
}

# Usage: same WHAT ACTUAL EXPECTED
same() {
  [ -n "$3" ] || fail "$1: nothing to compare with"
  [ "$2" = "$3" ] || fail "$1:"$'\n'"$(diff <(echo "$3") <(echo "$2") | head -20)"
}

# Runs a command, and shows its output only if it fails.
quietly() {
  "$@" >"$scratch/log" 2>&1 || fail "$*"$'\n'"$(<"$scratch/log")"
}

# The command fails, and its output holds the words. Usage: refuses WORDS COMMAND...
refuses() {
  if "${@:2}" >"$scratch/log" 2>&1; then fail "${*:2} succeeded"; fi
  grep -qF -- "$1" "$scratch/log" || fail "${*:2} did not say '$1':"$'\n'"$(<"$scratch/log")"
}

# The functions that copula.h declares, as the compiler sees them.
c_functions() {
  cc -E -P include/copula.h | grep -o 'copula_[a-z0-9_]*(' | tr -d '(' | sort -u
}
