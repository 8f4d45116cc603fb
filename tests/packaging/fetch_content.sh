#!/usr/bin/env bash
# Builds a project that fetches the last commit of surely from a git URL, and runs it.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

cmake -S "$root/tests/packaging/consumer" -B "$scratch" -G Ninja -DCMAKE_CXX_FLAGS=-O0 \
  -DSURELY_URL="file://$root" -DSURELY_TAG="$(git -C "$root" rev-parse HEAD)" >/dev/null
cmake --build "$scratch" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}"
"$scratch/consumer" "$root/data"
