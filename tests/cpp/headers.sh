#!/usr/bin/env bash
# The headers compile by themselves without a warning, and the wrapper leaves no function out.
source tests/cpp/common.sh
read -ra cc <<<"${CC:-cc}"
read -ra cxx <<<"${CXX:-c++}"
strict=(-fsyntax-only -Wall -Wextra -Werror -pedantic-errors -Wconversion -Wsign-conversion -Wshadow -Wundef
  -Wcast-qual -Iinclude -Ibindings/cpp)
strict_cxx=("${strict[@]}" -xc++ -Wold-style-cast -Wzero-as-null-pointer-constant)

twice() { printf '#include <%s>\n' "$1" "$1"; }

for standard in c99 c11 c17; do
  twice copula.h | "${cc[@]}" -std=$standard "${strict[@]}" -Wstrict-prototypes -xc -
done
for standard in c++11 c++17; do
  twice copula.h | "${cxx[@]}" -std=$standard "${strict_cxx[@]}" -
done
for standard in c++17 c++20; do
  twice copula.hpp | "${cxx[@]}" -std=$standard "${strict_cxx[@]}" -
done
refuses "needs C++17" "${cxx[@]}" -std=c++14 -Wfatal-errors "${strict_cxx[@]}" bindings/cpp/copula.hpp

# The wrapper's test links every function, so each is both wrapped and reached from the test.
linked=$(nm -u build/tests/cpp/wrapper | grep -o 'copula_[a-z0-9_]*$' | sort -u)
same "functions that the wrapper's test links" "$linked" "$(c_functions)"
for name in $linked; do
  grep -qw "$name" bindings/cpp/copula.hpp || fail "copula.hpp does not wrap $name"
done
echo "headers: ok"
