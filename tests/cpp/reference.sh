#!/usr/bin/env bash
# C and C++ print the same numbers, with seeds and stream ids that need all 64 bits.
source tests/cpp/common.sh

for options in "" "window=2 k=10"; do
  arguments=(data/faithful.csv "$options" 18446744073709551615 9007199254740993 600)
  same "rows for '$options'" "$(build/tests/cpp/reference_cpp "${arguments[@]}")" \
    "$(build/tests/cpp/reference_c "${arguments[@]}")"
done
echo "reference: ok"
