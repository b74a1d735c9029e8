# shellcheck shell=bash
# What must hold of any installation, seen from outside the source tree.
source tests/cpp/common.sh
# Nothing from the caller may redirect an installation, or help a program to find one.
unset MAKEFLAGS MFLAGS MAKELEVEL PREFIX LIBDIR INCLUDEDIR DESTDIR LD_LIBRARY_PATH CPATH LIBRARY_PATH \
  PKG_CONFIG_PATH PKG_CONFIG_SYSROOT_DIR CMAKE_PREFIX_PATH "${!GIT_@}"

version=$(sed -n '/^version = /{s/.*"\(.*\)"/\1/p;q;}' Cargo.toml)
soname=libcopula.so.${version%%.*}
consumer=$scratch/consumer
cp -r tests/install/consumer "$consumer"
cp tests/cpp/reference_c.c tests/cpp/reference_cpp.cpp data/faithful.csv "$consumer"
job=("$consumer/faithful.csv" window=2 7 3 300)
expected_rows=$(build/tests/cpp/reference_c "${job[@]}")

files_in() { find "$1" ! -type d -printf '%m %P\n' | sort -k2; }

# Usage: check_files ROOT PREFIX LIBDIR INCLUDEDIR, the last three relative to ROOT and ending in /
check_files() {
  same "files in $1" "$(files_in "$1")" "$(
    sort -k2 <<END
644 $4copula.h
644 $4copula.hpp
644 $3libcopula.a
777 $3libcopula.so
777 $3$soname
755 $3libcopula.so.$version
644 $3pkgconfig/copula.pc
644 $3cmake/copula/copula-config.cmake
644 $3cmake/copula/copula-config-version.cmake
644 $2share/doc/copulagen/LICENSE-APACHE
644 $2share/doc/copulagen/LICENSE-MIT
END
  )"
  same "modes of folders" "$(find "$1" -mindepth 1 -type d -printf '%m\n' | sort -u)" 755
}

# Usage: check_libraries LIBDIR
check_libraries() {
  same soname "$(objdump -p "$1/libcopula.so" | awk '$1 == "SONAME" { print $2 }')" "$soname"
  same "shared symbols" "$(nm -D --defined-only "$1/libcopula.so" | awk '{ print $3 }' | sort)" "$(c_functions)"
  same "static symbols" "$(nm -g --defined-only "$1/libcopula.a" | awk 'NF == 3 { print $3 }' | sort)" "$(c_functions)"
  same "stack" "$(readelf -lW "$1/libcopula.so" | awk '$1 == "GNU_STACK" { print $7 }')" RW
}

# The program gives the right rows, with libcopula from LIBDIR or, without one, from itself.
# Usage: check_program PROGRAM [LIBDIR]
check_program() {
  same "rows of $1" "$("$1" "${job[@]}")" "$expected_rows"
  local loaded
  loaded=$(ldd "$1" | sed -n "s/.*libcopula.* => \(.*\) (0x.*/\1/p")
  same "the library of $1" "${loaded:-none}" "$(if [ $# -eq 2 ]; then echo "$2/$soname"; else echo none; fi)"
}

# Usage: check_pkg_config LIBDIR [PKG_CONFIG_OPTION...]
check_pkg_config() (
  cd "$consumer"
  export PKG_CONFIG_LIBDIR=$1/pkgconfig
  same "pkg-config's version" "$(pkg-config --modversion copula)" "$version"
  # xargs reads pkg-config's escapes as a shell would.
  pkg-config "${@:2}" --cflags --libs copula | xargs cc -std=c99 reference_c.c -o shared -Wl,-rpath,"$1"
  check_program ./shared "$1"
  pkg-config "${@:2}" --static --cflags --libs copula | quietly xargs cc -std=c99 -static reference_c.c -o static
  same "rows of the static program" "$(./static "${job[@]}")" "$expected_rows"
)

# Usage: check_cmake PREFIX LIBDIR
check_cmake() {
  quietly cmake -S "$consumer" -B "$consumer/build" -U copula_DIR -DCMAKE_PREFIX_PATH="$1" -DVERSION="$version"
  quietly cmake --build "$consumer/build" --clean-first
  check_program "$consumer/build/c_shared" "$2"
  check_program "$consumer/build/cpp_shared" "$2"
  check_program "$consumer/build/c_static"
}

# Whether find_package accepts a request. Usage: cmake_finds PREFIX REQUEST [CMAKE_OPTION...]
cmake_finds() {
  rm -rf "$scratch/ask" && mkdir "$scratch/ask"
  cat >"$scratch/ask/CMakeLists.txt" <<END
cmake_minimum_required(VERSION 3.19)
project(ask NONE)
find_package(copula $2 REQUIRED PATHS "$1" NO_DEFAULT_PATH)
END
  cmake -S "$scratch/ask" -B "$scratch/ask/build" "${@:3}"
}
