#!/usr/bin/env bash
# Packs the files that git tracks, as they are now, into build/NAME.tar.gz. The same files and
# commit give the same bytes.
# Usage: dist.sh NAME
set -euo pipefail
name=$1
archive=build/$name.tar.gz

if [ ! -e .git ]; then
  echo "make dist needs a git checkout, which tells it what belongs to the source" >&2
  exit 1
fi
git diff --quiet HEAD || echo "warning: the archive has changes that are not committed" >&2
time=${SOURCE_DATE_EPOCH:-$(git log -1 --no-show-signature --format=%ct)}

mkdir -p build
trap 'rm -f "$archive.part"' EXIT
git ls-files -z |
  tar --create --null --no-recursion --files-from=- --transform="s,^,$name/,S" --format=gnu \
    --owner=0 --group=0 --numeric-owner --mode=u+w,go-w,a+rX --mtime="@$time" |
  gzip -9n >"$archive.part"
mv "$archive.part" "$archive"
echo "wrote $archive"
