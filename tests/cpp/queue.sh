#!/usr/bin/env bash
# The queue example against queueing theory.
source tests/cpp/common.sh
queue=build/examples/queue

wait_of() { awk -v input="$1" '$1 == input { print $(input == "auto" ? 4 : 3) }' "$scratch/out"; }

# Usage: near INPUT EXPECTED RELATIVE_TOLERANCE, where EXPECTED is an awk expression
near() {
  local wait
  wait=$(wait_of "$1")
  awk -v wait="$wait" "BEGIN { exit !(wait ~ /^[0-9]/ && (wait / ($2) - 1)^2 <= $3^2) }" ||
    fail "$1 waits $wait, not $2"
}

# M/G/1. Gaps are the quantiles of an exponential with rate 0.3, and service takes 1 or, for the
# quarter with the longest gaps, 5. With that link cut, Pollaczek and Khinchine give the wait as
# rate * E[S^2] / (2 (1 - load)).
awk 'BEGIN { n = 20000; for (i = 0; i < n; i++) {
  u = (i * 7919 % n + 0.5) / n; printf "%.9f %d\n", -log(1 - u) / 0.3, u < 0.75 ? 1 : 5 } }' >"$scratch/mg1"
$queue "$scratch/mg1" >"$scratch/out"
near independent "0.3 * 7 / (2 * (1 - 0.6))" 0.01

# Gaps of 2 and service times of 3 or 1 make the wait a walk by +1 or -1, held at 0. If a step up
# follows one up with chance a, one down with chance b, and has share p, then level crossings give
# a mean of p (1 + r) / (1 - r) with r = a / (1 - b). The trace is 4 up, 6 down, over and over:
# p = 0.4, a = 3/4 and b = 1/6, or a = b = p if independent. Its own waits are 0 1 2 3 4 3 2 1 0 0.
awk 'BEGIN { for (i = 0; i < 1000; i++) print 2, i % 10 < 4 ? 3 : 1 }' >"$scratch/walk"
$queue "$scratch/walk" >"$scratch/out"
near trace 1.6 0.0001
near independent "0.4 * (1 + 2/3) / (1 - 2/3)" 0.015
near vectors "0.4 * (1 + 2/3) / (1 - 2/3)" 0.015
near series "0.4 * (1 + 0.9) / (1 - 0.9)" 0.02
near auto 1.6 0.001

# The built-in trace has the margins of M/M/1, up to sampling error, but waits far longer.
$queue >"$scratch/out" 2>"$scratch/warnings"
near independent "0.7 / (1 - 0.7)" 0.1
near auto "$(wait_of trace)" 0.25
awk "BEGIN { exit !($(wait_of trace) > 3 * $(wait_of series)) }" || fail "the long memory made little difference"
grep -q "series: .*loses the data's memory" "$scratch/warnings" || fail "window=2 gave no warning"

printf '1,2\n1,3\n' >"$scratch/overloaded"
refuses "load is 1 or more" $queue "$scratch/overloaded"
printf '3,1\n3,-1\n' >"$scratch/negative"
refuses "row 2" $queue "$scratch/negative"
printf '3\n4\n' >"$scratch/narrow"
refuses "two columns" $queue "$scratch/narrow"
refuses "absent.csv" $queue "$scratch/absent.csv"
echo "queue: ok"
