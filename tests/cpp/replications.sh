#!/usr/bin/env bash
# The MPI example gives the same results on any number of ranks, and those of plain C.
# Usage: replications.sh MPIEXEC...
source tests/cpp/common.sh
mpiexec=("$@")
# MPICH's ranks talk through shared memory alone.
export UCX_TLS=self,sm

# The time limit only turns a deadlock into a failure.
on_ranks() { timeout 300 "${mpiexec[@]}" -n "$1" build/examples/replications "${@:2}" </dev/null; }

for ranks in 1 2 3; do
  on_ranks $ranks data/faithful.csv window=2 5 >"$scratch/out$ranks" 2>"$scratch/err$ranks" ||
    fail "$ranks ranks: $(<"$scratch/err$ranks")"
done
same "2 ranks" "$(<"$scratch/out2")" "$(<"$scratch/out1")"
same "3 ranks" "$(<"$scratch/out3")" "$(<"$scratch/out1")"
same "the shares of 2 ranks" "$(grep '^rank' "$scratch/err2" | sort)" $'rank 0 of 2 ran 3\nrank 1 of 2 ran 2'

expected=$(for id in 0 1 2 3 4; do
  build/tests/cpp/reference_c data/faithful.csv window=2 1 $id 10000 |
    awk -v id=$id '{ sum += $1 } END { printf "replication %d: %.17g\n", id, sum / NR }'
done)
same "results without MPI" "$(grep '^replication' "$scratch/out2")" "$expected"
same "distinct results" "$(cut -d: -f2 <<<"$expected" | sort -u | wc -l)" 5

# More ranks than replications, and failures that only rank 0 sees.
same "an idle rank" "$(on_ranks 3 data/faithful.csv window=2 2 2>/dev/null | grep '^replication')" \
  "$(head -2 <<<"$expected")"
refuses "absent.csv" on_ranks 2 "$scratch/absent.csv"
refuses "usage" on_ranks 2 data/faithful.csv "" 5x
echo "replications: ok"
