#!/usr/bin/env bash
# Runs the code of each page, in a folder that holds data/faithful.csv. A C or C++ block is a whole
# program. A page's R blocks are one script, and so are its MATLAB blocks. Shell blocks install and
# build, which tests/install and the wrappers' own tests do.
source tests/cpp/common.sh
top=$PWD
flags=(-Wall -Wextra -Werror -I"$top/include" -I"$top/bindings/cpp")
link=(-L"$RELEASE" "-Wl,-rpath,$RELEASE" -lcopula -lm -pthread)
shopt -s nullglob

ran=()
for page in "$@"; do
  folder=$scratch/$(basename "$page" .md)
  mkdir -p "$folder/data" && cp data/faithful.csv "$folder/data"
  awk -v to="$folder/block" '
    /^```/ { file = $0 ~ /^```(c|cpp)$/ ? to NR "." substr($0, 4) : $0 == "```r" ? to ".R" : $0 == "```matlab" ? to ".m" : ""; next }
    file { print > file }' "$page"
  cd "$folder"
  for block in "$folder"/block*; do
    case $block in
      *.c) quietly "$CC" -std=c99 "${flags[@]}" "$block" -o program "${link[@]}" && quietly ./program ;;
      *.cpp) quietly "$CXX" -std=c++17 "${flags[@]}" "$block" -o program "${link[@]}" && quietly ./program ;;
      *.R) R_LIBS=$top/build/r-library quietly Rscript "$block" ;;
      *.m) quietly octave-cli --quiet --norc --no-history --path "$top/build/matlab" \
        --eval "set(0, 'DefaultFigureVisible', 'off'); source('$block')" ;;
    esac
    ran+=("${block##*.}")
  done
  cd "$top"
done
same "the languages run" "$(printf '%s\n' "${ran[@]}" | sort -u | xargs)" "R c cpp m"
echo "docs: ${#ran[@]} programs ran"
