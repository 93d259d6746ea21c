#!/usr/bin/env bash
# Builds the libFuzzer targets, and runs one on each core. Usage: run.sh BUILD_FOLDER SECONDS
set -euo pipefail
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
groups=(measurements tables openms spectra containers)

CC=clang CXX=clang++ cmake -S "$here/../.." -B "$1" -G Ninja --log-level=WARNING -DPRECIQUANT_FUZZ=ON \
  -DPRECIQUANT_PYARROW="$here/../../build/arrow/pyarrow" \
  -DPRECIQUANT_WITH_OPENMS=OFF -DPRECIQUANT_SANITIZERS=address,undefined -DCMAKE_CXX_FLAGS_RELEASE="-O2 -g1"
cmake --build "$1" --target tools "${groups[@]/#/fuzz_}"

cd "$1"
cores=$(nproc)
# A short quarantine, and no record of where each block was allocated. Run a finding again without them for details.
export OMP_NUM_THREADS=1 ASAN_OPTIONS=quarantine_size_mb=16:malloc_context_size=0
export samples=$here/samples seconds=$2
fuzz() {
  local status=0
  mkdir -p "corpus/$1"
  "tests/fuzz_$1" -max_total_time="$seconds" -max_len=8192 -entropic=0 -timeout=60 -artifact_prefix="$1-" "corpus/$1" "$samples/$1" \
    >"$1.log" 2>&1 || status=1
  echo "$1: $(tail -n 1 "$1.log")"
  return $status
}
export -f fuzz
printf '%s\n' "${groups[@]}" | xargs -P "$cores" -I GROUP bash -c 'fuzz GROUP'
