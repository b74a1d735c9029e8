#!/usr/bin/env bash
# Shows that abi.sh notices each kind of change, on copies of the header and a mock library.
# Usage: abi-selftest.sh BASELINE HEADER FOLDER
set -euo pipefail
original=$1 header=$2 folder=$3
baseline=$folder/abi.txt
read -ra cc <<<"${CC:-cc}"

fail() {
  echo "abi-selftest: $1" >&2
  cat "$folder/log" >&2
  exit 1
}

# Edits the header and the list of symbols, each with a sed script.
prepare() {
  cp "$original" "$baseline"
  sed "$1" "$header" >"$folder/mock.h"
  sed -n 's/^symbol //p' "$original" | sed "$2" | sed 's/.*/void &(void) {}/' |
    "${cc[@]}" -shared -fPIC -x c - -o "$folder/mock.so"
}

abi() { tests/host/abi.sh "$1" "$baseline" "$folder/mock.h" "$folder/mock.so" >"$folder/log" 2>&1; }

refused() {
  if abi "$1" || ! grep -q "$2" "$folder/log" || ! grep -q "$3" "$folder/log"; then fail "$1 missed $3"; fi
  cmp -s "$original" "$baseline" || fail "$1 changed the baseline"
}

breaks() {
  prepare "$1" "$2"
  refused check "Removed or changed" "$3"
  refused append "Removed or changed" "$3"
}

adds() {
  prepare "$1" "$2"
  refused check "make abi-baseline" "$3"
  { abi append && abi check; } || fail "$3 was not added"
  head -n -1 "$baseline" | cmp -s "$original" - || fail "append did more than add $3"
}

prepare 's/Success/Fine/; s/, /,\n    /' ''
abi check || fail "comments or line breaks count"
breaks '' '/^copula_cdf$/d' 'symbol copula_cdf'
breaks '/^void copula_table_free/d' '' 'void copula_table_free'
breaks 's/uint64_t seed/uint32_t seed/' '' 'copula_stream_new'
breaks 's/size_t rows,/size_t dim,/; t; s/size_t dim,/size_t rows,/' '' 'copula_fit'
breaks 's/^size_t copula_model_dim/int copula_model_dim/' '' 'copula_model_dim'
breaks 's/COPULA_ERROR_IO 9/COPULA_ERROR_IO 90/' '' 'COPULA_ERROR_IO 9'
breaks 's/int32_t copula_status/int64_t copula_status/' '' 'typedef int32_t copula_status'
adds '1i #define COPULA_NEW 1' '' 'COPULA_NEW'
adds '1i void copula_new(void);' '' 'void copula_new'
adds '' '1i copula_new' 'symbol copula_new'
echo "abi-selftest: ok"
