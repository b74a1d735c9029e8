#!/usr/bin/env bash
# Where the time of `make test` goes.
# Usage: times.sh LOG                    prints each target's seconds, the dearest last
#        times.sh LOG TARGET -c COMMAND  as make's shell, runs a line of a recipe and notes its seconds
set -euo pipefail
log=$1

if [ $# -eq 1 ]; then
  export LC_ALL=C
  # The shell writes decimals as the locale does.
  lines=$(tr , . <"$log")
  echo "   CPU s  elapsed s  target"
  awk '{ elapsed[$1] += $2; cpu[$1] += $3 + $4 }
    END { for (target in cpu) if (cpu[target] >= 1) printf "%8.0f %10.0f  %s\n", cpu[target], elapsed[target], target }' \
    <<<"$lines" | sort -n
  awk '{ cpu += $3 + $4 } END { printf "%8.0f %10s  all\n", cpu, "" }' <<<"$lines"
else
  mkdir -p "${log%/*}"
  TIMEFORMAT="$2 %R %U %S"
  { time /bin/sh "${@:3}" 2>&7 7>&-; } 7>&2 2>>"$log"
fi
