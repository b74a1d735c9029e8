#!/usr/bin/env bash
# Does `make install` and `make uninstall`, from one list of files. It writes nothing in the
# source tree. packaging/rules.mk sets its environment.
# Usage: install.sh install|uninstall
set -euo pipefail
action=$1
version=$PACKAGE_VERSION
umask 022

# Prints a path as an absolute one. Usage: absolute PATH BASE
absolute() {
  case $1 in
    \~ | \~/*) realpath -ms -- "$HOME${1#\~}" ;;
    /*) realpath -ms -- "$1" ;;
    *) realpath -ms -- "$2/$1" ;;
  esac
}

prefix=$(absolute "${PREFIX:-/}" "$PWD")
libdir=$(absolute "${LIBDIR:-lib}" "$prefix")
includedir=$(absolute "${INCLUDEDIR:-include}" "$prefix")
cmakedir=$libdir/cmake/copula
docdir=${prefix%/}/share/doc/copulagen
stage=${DESTDIR:+$(absolute "$DESTDIR" "$PWD")}

for path in "$prefix" "$libdir" "$includedir"; do
  if [[ $path == *[\"\$\;\\$'\n']* ]]; then
    echo "cannot $action in $path: pkg-config or CMake would misread \" \$ ; \\ or a line break" >&2
    exit 1
  fi
done

# Prints a path for copula.pc, under ${prefix} where it can, so that a moved tree still works.
for_pkg_config() {
  printf '%s\n' "${1/#"$prefix"\//\$\{prefix\}/}" | sed "s/[[:space:]#']/\\\\&/g"
}

copy() { install -m "$1" -T "$2" "$3"; }
symlink() { ln -sfT "$1" "$2"; }

fill() {
  local text
  text=$(<"$1")
  text=${text//@VERSION@/"$version"}
  text=${text//@SONAME@/"$PACKAGE_SONAME"}
  text=${text//@LIBS@/"$PACKAGE_LIBS"}
  text=${text//@LIBS_LIST@/"${PACKAGE_LIBS// /;}"}
  text=${text//@POINTER_BYTES@/"$(pointer_bytes)"}
  text=${text//@LIBDIR@/"$libdir"}
  text=${text//@LIB_TO_INCLUDE@/"$(realpath -ms --relative-to="$libdir" "$includedir")"}
  text=${text//@PC_PREFIX@/"$(for_pkg_config "$prefix")"}
  text=${text//@PC_LIBDIR@/"$(for_pkg_config "$libdir")"}
  text=${text//@PC_INCLUDEDIR@/"$(for_pkg_config "$includedir")"}
  rm -f "$2"
  printf '%s\n' "$text" >"$2"
}

# An ELF file's fifth byte is 1 for 32 bits and 2 for 64.
pointer_bytes() { echo $((4 * $(od -An -tu1 -j4 -N1 "$PACKAGE/copula.o"))); }

# Makes or removes one file. Usage: entry PATH COMMAND..., where COMMAND gets the path last.
entry() {
  local path=$stage$1
  if [ "$action" = install ]; then
    mkdir -p "${path%/*}"
    "${@:2}" "$path"
    echo "installed $path"
  elif [ -e "$path" ] || [ -L "$path" ]; then
    rm -f "$path"
    echo "removed $path"
  fi
}

entry "$includedir/copula.h" copy 644 include/copula.h
entry "$includedir/copula.hpp" copy 644 bindings/cpp/copula.hpp
entry "$libdir/libcopula.a" copy 644 "$PACKAGE/libcopula.a"
entry "$libdir/libcopula.so.$version" copy 755 "$PACKAGE/libcopula.so.$version"
entry "$libdir/$PACKAGE_SONAME" symlink "libcopula.so.$version"
entry "$libdir/libcopula.so" symlink "$PACKAGE_SONAME"
entry "$libdir/pkgconfig/copula.pc" fill packaging/copula.pc.in
entry "$cmakedir/copula-config.cmake" fill packaging/copula-config.cmake.in
entry "$cmakedir/copula-config-version.cmake" fill packaging/copula-config-version.cmake.in
entry "$docdir/LICENSE-APACHE" copy 644 LICENSE-APACHE
entry "$docdir/LICENSE-MIT" copy 644 LICENSE-MIT

if [ "$action" = uninstall ]; then
  for own in "$stage$cmakedir" "$stage$docdir"; do
    [ ! -d "$own" ] || rmdir --ignore-fail-on-non-empty "$own"
  done
fi

# Whether the loader looks in libdir by itself, which it does through ldconfig's cache.
loader_searches_libdir() {
  local folder
  while IFS=: read -r folder _; do
    [[ $folder == /* && $folder -ef $libdir ]] && return 0
  done < <("$LDCONFIG" -vNX 2>/dev/null)
  return 1
}

[ -z "$stage" ] || exit 0
PATH=$PATH:/usr/sbin:/sbin
if loader_searches_libdir; then
  "$LDCONFIG" || echo "run ldconfig as root to bring the loader's cache up to date" >&2
elif [ "$action" = install ]; then
  echo "The loader does not search $libdir: link with -Wl,-rpath, or set LD_LIBRARY_PATH."
fi
