#!/usr/bin/env bash
# The compiler $1, with FLINT's headers in $2, must refuse surely under -ffast-math and under each unsafe part of it.
set -euo pipefail
compiler=$1
root=$(cd "$(dirname "$0")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

refuses() {
  if "$@" >"$scratch/log" 2>&1 || ! grep -q 'surely proves nothing under' "$scratch/log"; then
    cat "$scratch/log"
    echo "fast_math.sh: not refused for its flags: $*" >&2
    exit 1
  fi
}

header=("$compiler" -std=c++20 -frounding-math -I "$2" -fsyntax-only -Wfatal-errors -x c++ /dev/null
  -include "$root/support/flint.hpp")
"${header[@]}" -fno-math-errno
for flag in -ffast-math -Ofast -ffinite-math-only -funsafe-math-optimizations -freciprocal-math -fno-signed-zeros; do
  refuses "${header[@]}" "$flag"
done

# A parent project's options come before ours, and ours do not undo them.
cat >"$scratch/CMakeLists.txt" <<END
cmake_minimum_required(VERSION 3.22)
project(parent LANGUAGES CXX)
add_compile_options(-ffast-math -Wfatal-errors)
add_subdirectory("$root" surely)
END
cmake -S "$scratch" -B "$scratch/build" -G Ninja -DCMAKE_CXX_COMPILER="$compiler" -DCMAKE_PREFIX_PATH="$2/.." >/dev/null
refuses cmake --build "$scratch/build" --target surely_api
