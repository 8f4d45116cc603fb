#!/usr/bin/env bash
# Installs and packages the build in $1, and uses both from a scratch folder.
set -euo pipefail
trap 'echo "installation.sh: line $LINENO failed" >&2' ERR
build=$(cd "$1" && pwd)
here=$(cd "$(dirname "$0")" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

# What completion offers for the last of these words.
offers() {
  COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
  COMPREPLY=()
  _surely 2>/dev/null || true
  echo "${COMPREPLY[*]}"
}

check_prefix() {
  local prefix=$1 program
  [[ $("$prefix/bin/surely" "$prefix/share/surely/data/branching.pomc" --exact) == *'(sqrt(5) - 1)/2'* ]]
  for program in surely surely-verify; do
    [[ $("$prefix/bin/$program" --version) == "$program "* ]]
    grep -q -F '\-\-timeout' "$prefix/share/man/man1/$program.1"
    source "$prefix/share/bash-completion/completions/$program"
  done
  grep -q '^\.SS .*surely deadline' "$prefix/share/man/man1/surely.1"
  [[ $(offers surely dead) == deadline ]]
  [[ $(offers surely deadline --ang) == --angelic ]]
  [[ $(offers surely roots --ang) == '' ]]
  [[ $(offers surely batch deadline --schedulers w) == words ]]
  [[ -f $prefix/share/doc/surely/docs/api.md ]]
}

cmake --install "$build" --prefix "$scratch/first" >/dev/null
mv first 'moved here'
check_prefix "$scratch/moved here"
cmake -S "$here/consumer" -B consumer -G Ninja -DCMAKE_PREFIX_PATH="$scratch/moved here" >/dev/null
cmake --build consumer
consumer/consumer 'moved here/share/surely/data'
[[ $(nm --dynamic --defined-only consumer/consumer) == *_fmpz_vec_set_fft* ]] # which mends FLINT's product

if ! command -v dpkg-shlibdeps >/dev/null; then
  echo "dpkg-shlibdeps is missing, so the Debian package is not tested"
  exit
fi
cpack --config "$build/CPackConfig.cmake" -B package >/dev/null
[[ $(dpkg-deb --field package/surely_*.deb Depends) == *libflint* ]]
dpkg-deb --extract package/surely_*.deb unpacked
check_prefix "$scratch/unpacked/usr"
[[ -f unpacked/usr/include/surely/surely.hpp ]]
