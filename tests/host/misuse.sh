#!/usr/bin/env bash
# Runs misuse.c under valgrind, and has it account for every exported function.
# Usage: misuse.sh PROGRAM LIBRARY FOLDER
set -euo pipefail
program=$1 library=$2 folder=$3

exported=$(tests/host/exports.sh "$library")
mapfile -t functions <<<"$exported"
valgrind --quiet --error-exitcode=1 --leak-check=full --show-leak-kinds=all --errors-for-leak-kinds=all \
  "$program" "$folder" "${functions[@]}"

if "$program" "$folder" copula_fit copula_model >"$folder/log" 2>&1 ||
  [ "$(grep 'does not call' "$folder/log" | cut -d' ' -f1)" != copula_model ]; then
  echo "misuse.c did not notice a function that it never calls" >&2
  exit 1
fi
