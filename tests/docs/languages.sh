#!/usr/bin/env bash
# The same data, options and seed give identical numbers in C, C++, R and Octave.
source tests/cpp/common.sh

for options in "" "window=2 k=10" "model=best marginals=gamma,normal" "model=norta" "model=ngar window=3"; do
  arguments=(data/faithful.csv "$options" 42 7 600)
  expected=$(build/tests/cpp/reference_c "${arguments[@]}" | xargs -n 1000 printf '%s\n')
  same "C++, '$options'" "$(build/tests/cpp/reference_cpp "${arguments[@]}" | xargs -n 1000 printf '%s\n')" "$expected"
  same "R, '$options'" "$(R_LIBS=build/r-library Rscript -e "library(copulagen)
    model <- suppressWarnings(copula_fit(copula_table_read('data/faithful.csv'), '$options'))
    writeLines(sprintf('%.17g', t(copula_sample(copula_stream(model, 42, 7), 600))))")" "$expected"
  same "Octave, '$options'" "$(octave-cli --quiet --norc --no-history --path build/matlab --eval "warning off
    model = copula_fit(copula_table_read('data/faithful.csv'), '$options');
    printf('%.17g\n', copula_sample(copula_stream(model, 42, 7), 600)')")" "$expected"
done
echo "languages: ok"
