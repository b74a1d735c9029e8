#!/usr/bin/env bash
# The two C examples, and the first on a table with dates, labels, an identifier and a gap.
source tests/cpp/common.sh

awk -F, 'NR == 1 { print "day,length,wait,site,key"; next }
  { printf "2020-01-01 %02d:00,%s,%s,\"Basin, %s\",e%d\n", NR / 2 % 24, $1, NR == 9 ? "" : $2, ($1 > 3) ? "upper" : "lower", NR }' data/faithful.csv >"$scratch/in.csv"
quietly build/examples/imitate "$scratch/in.csv" "$scratch/out.csv"
for words in "nearly every row: key" "types: time, number, number, category of 2" "model=auto ranked" 'share where site is "Basin, upper"'; do
  grep -qF "$words" "$scratch/log" || fail "the demo did not say '$words':"$'\n'"$(<"$scratch/log")"
done
same "the output" "$(head -1 "$scratch/out.csv") $(wc -l <"$scratch/out.csv")" '"day","length","wait","site" 100001'
same "rows like the data's" "$(grep -cE '^2020-01-01 [0-9]{2}:00:00,[0-9.]+,[0-9]*,"Basin, (upper|lower)"$' "$scratch/out.csv")" 100000
grep -q ',,' "$scratch/out.csv" || fail "the demo wrote no blank"
quietly build/examples/imitate "$scratch/in.csv" "$scratch/out.csv" "model=auto missing=keep" text=skip 10000
grep -qF "verdict: close" "$scratch/log" || fail "the numbers alone are not close:"$'\n'"$(<"$scratch/log")"
same "the numbers alone" "$(head -1 "$scratch/out.csv")" '"length","wait"'
refuses "row 8, column wait is NaN" build/examples/imitate "$scratch/in.csv" "$scratch/out.csv" ""
sed -i '5s/,[0-9.]*,/,oops,/' "$scratch/in.csv"
refuses "line 5, column 2 (length): 'oops'" build/examples/imitate "$scratch/in.csv" "$scratch/out.csv"

# A series keeps the sample's autocorrelation of -0.55, and vectors have none.
same "lag 1" "$(build/examples/faithful data/faithful.csv | awk '/^lag 1 of eruptions/ { printf "%.1f %.1f", $6 * $6, $7 }')" "0.0 -0.5"
echo "demo: ok"
