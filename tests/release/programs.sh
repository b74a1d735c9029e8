#!/usr/bin/env bash
# The programs of each release, built and run against this tree, print what they printed then.
# Usage: programs.sh ARCHIVE...        checks that
#        programs.sh --record ARCHIVE  in the built checkout of a release, makes its archive
source tests/cpp/common.sh
top=$PWD
flags=(-O2 -I"$top/include" -I"$top/bindings/cpp") link=(-L"$RELEASE" "-Wl,-rpath,$RELEASE" -lcopula -lm -pthread)
export R_LIBS=$top/build/r-library

# Whether examples/NAME is the same as in this tree, where make has then built it as PROGRAM. Usage: reuse NAME PROGRAM
reuse() { diff -r "examples/$1" "$top/examples/$1" &>/dev/null && cp "$top/build/examples/$2" program; }

# Builds and runs examples/NAME, and prints what counts of its output. Usage: run NAME
run() {
  case $1 in
    *.c) quietly mpicc.mpich -std=c99 "${flags[@]}" "examples/$1" -o program "${link[@]}" ;;
    *.cpp) reuse "$1" "${1%.*}" || quietly c++ -std=c++17 "${flags[@]}" "examples/$1" -o program "${link[@]}" ;;
    ns3) reuse ns3 ns3/link || quietly c++ -std=c++17 "${flags[@]}" -O0 examples/ns3/*.cc -o program \
      -lns3-{point-to-point,network,core} "${link[@]}" ;;
  esac
  case $1 in
    faithful.c) ./program data/faithful.csv | tail -8 ;;
    imitate.c) quietly ./program data/faithful.csv imitated window=2 "" 300 && cat imitated ;;
    queue.cpp) ./program 2>"$scratch/log" | tail -n +2 ;;
    replications.c) mpiexec.mpich -launcher fork -hosts 127.0.0.1 -n 2 ./program data/faithful.csv 2>"$scratch/log" ;;
    ns3)
      quietly Rscript -e 'library(copulagen); copula_model_save(copula_fit(t(t(faithful) * c(0.001, 10))), "model")'
      quietly ./program --model=model --packets=100 --log=packets
      cat "$scratch/log" packets
      ;;
    *.R) Rscript "examples/$1" 2>"$scratch/log" || fail "$1: $(<"$scratch/log")" ;;
    *.m)
      quietly octave-cli --quiet --norc --no-history --path "$top/build/matlab" \
        --eval "set(0, 'DefaultFigureVisible', 'off'); source('examples/$1')"
      grep '^result' "$scratch/log"
      ;;
    *) ./program ;;
  esac
}

# Fills found/. A program that an earlier release had, with the same data, does not run again.
run_all() {
  mkdir found
  for source in examples/*; do
    local name=${source#*/} output
    output=$scratch/$(find "$source" data -type f | sort | xargs cat | sha256sum | cut -c-64)
    [ -f "$output" ] || run "$name" >"$output"
    [[ $name != *.c* ]] || name=${name%.*}
    cp "$output" "found/$name"
  done
}

if [ "$1" = --record ]; then
  archive=$(realpath -m "$2")
  mkdir -p "$scratch/release/data" && cp -r examples "$scratch/release" && cp data/faithful.csv "$scratch/release/data"
  # MATLAB's examples are the blocks of its page. Results follow, since they print little.
  {
    awk '/^```/ { inside = $0 == "```matlab"; next } inside' docs/matlab.md
    printf '%s\n' "fprintf('result %.10g\\n', copula_sample(a, 2, 1), copula_sample(clayton, 2, 1), ..." \
      "  copula_sample(gaussian, 2, 1), generated(end, :))"
  } >"$scratch/release/examples/page.m"
  cd "$scratch/release"
  run_all
  mv found expected
  tar --sort=name --owner=0 --group=0 --numeric-owner --mtime=@0 -cf - data expected examples | gzip -9n >"$archive"
  exit
fi

for archive in "$@"; do
  release=$(basename "$archive" .tar.gz)
  mkdir "$scratch/$release" && tar -xzf "$archive" -C "$scratch/$release"
  cd "$scratch/$release"
  run_all
  # Descriptions and reports are for people, and may be reworded or grow. Their values may not change.
  for side in expected found; do
    sed -Ei '/^ *(fit by|standard errors|warning|names)/d' $side/*.R
    sed -Ei '/^(mean|sd|cv|pearson|spearman|kendall|column|maximum| *marginals)/!d; s/^([a-z]+) [a-z0-9,]+ +/\1 /' $side/weibull_pairs.R
    # A later model=auto may choose better.
    sed -Ei 's/^(auto) .*/\1/' $side/queue
  done
  diff -r expected found || fail "a program of $release prints something else"
  echo "release $release: $(find found -type f | wc -l) programs print what they did"
  cd "$top"
done
