#!/usr/bin/env bash
# Fuzzes one reader, starting from the examples and from the inputs that are kept for it.
set -euo pipefail
shopt -s nullglob
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$root/build/fuzz

declare -A examples=([language]='*' [miniprob]='*.pomc' [ptsv]='*.ptsv' [labelled]='*.p[vo]pa' [ppd]='*.p[pg][dc]*'
  [pcfg]='*.pcfg' [hoa]='*.hoa' [vpa]='*.vpa' [smtlib]='*.smt2' [certificate]='*.cert'
  [formula]='' [expression]='' [scheduler]='*.json')
if (($# != 2)) || [[ ! -v examples[$1] || ! $2 =~ ^[1-9][0-9]*$ ]]; then
  echo "usage: ./dev fuzz FORMAT SECONDS, where FORMAT is one of: ${!examples[*]}" >&2
  exit 2
fi
format=$1

[[ -f $work/build.ninja ]] ||
  cmake -S "$root/tests/fuzz" -B "$work" -G Ninja -DCMAKE_CXX_COMPILER=clang++ -DSURELY_BUILD="$root/build" >&2
cmake --build "$work" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}" >&2

mkdir -p "$work/corpus/$format"
cd "$work"
for seed in "$root"/data/${examples[$format]} "$root"/tests/proofs/released/${examples[$format]} \
  "$root/tests/fuzz/inputs/$format"/*; do
  [[ ! -f $seed ]] || cp "$seed" "corpus/$format"
done
# FLINT keeps freed integers for reuse, which the leak checker would count.
SURELY_FUZZ_FORMAT=$format exec ./surely-fuzz "corpus/$format" -max_total_time="$2" -max_len=4096 -timeout=20 \
  -detect_leaks=0 -artifact_prefix="$work/$format-" -print_final_stats=1
