#!/usr/bin/env bash
# Prints the symbols that a shared library exports.
# Usage: exports.sh LIBRARY
set -euo pipefail
nm --dynamic --defined-only "$1" | awk '$2 != "A" { sub(/@.*/, "", $3); print $3 }'
