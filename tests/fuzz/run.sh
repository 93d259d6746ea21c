#!/usr/bin/env bash
# Builds the libFuzzer targets, and runs them side by side. Usage: run.sh BUILD_FOLDER SECONDS
set -euo pipefail
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
groups=(measurements tables openms spectra containers)

CC=clang CXX=clang++ cmake -S "$here/../.." -B "$1" -G Ninja --log-level=WARNING -DPRECIQUANT_FUZZ=ON \
  -DPRECIQUANT_PYARROW="$here/../../build/arrow/pyarrow" \
  -DPRECIQUANT_WITH_OPENMS=OFF -DPRECIQUANT_SANITIZERS=address,undefined -DCMAKE_CXX_FLAGS_RELEASE="-O1 -g1"
cmake --build "$1" --target tools "${groups[@]/#/fuzz_}"

cd "$1"
export OMP_NUM_THREADS=1
declare -A jobs
for group in "${groups[@]}"; do
  mkdir -p "corpus/$group"
  "tests/fuzz_$group" -max_total_time="$2" -max_len=8192 -timeout=60 -artifact_prefix="$group-" \
    "corpus/$group" "$here/samples/$group" >"$group.log" 2>&1 &
  jobs[$group]=$!
done
status=0
for group in "${groups[@]}"; do
  wait "${jobs[$group]}" || status=1
  echo "$group: $(tail -n 1 "$group.log")"
done
exit $status
