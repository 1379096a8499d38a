#!/usr/bin/env bash
# Runs a divisor search as a Slurm job array, and merges the shards when all have ended.
#
#   cargo build --release --examples
#   examples/slurm-search.sh DIRECTORY SHARDS --n 41 --k-min 2.9e15 --k-max 3e15
#
# DIRECTORY must be on a file system that all nodes share. It gets a state file and a log for each
# shard, then divisors.txt and merge.log. Run the same command again after a failure or a scancel:
# finished shards end at once, and the others resume.
#
# BIN names the directory of the built examples. Slurm's own variables, such as SBATCH_PARTITION
# and SBATCH_TIMELIMIT, choose the resources; CPUS sets the cores of each task.
#
#SBATCH --job-name=fermat-search
#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --signal=B:USR1@60
set -euo pipefail

submit() {
  local directory=$1 shards=$2 array
  shift 2
  mkdir -p "$directory"
  directory=$(realpath "$directory")
  BIN=$(realpath "${BIN:-target/release/examples}")
  export BIN
  array=$(sbatch --parsable --array="0-$((shards - 1))" --cpus-per-task="${CPUS:-1}" \
    --output="$directory/%a.log" "$0" --task "$directory" "$shards" "$@")
  array=${array%%;*}
  sbatch --quiet --dependency="afterany:$array" --output="$directory/merge.log" "$0" --merge "$directory"
  echo "$array"
}

task() {
  local directory=$1 shards=$2 index=$SLURM_ARRAY_TASK_ID status=0 out_of_time=
  shift 2
  "$BIN/search" "$@" --shard "$index/$shards" --state "$directory/$index.state" \
    --threads "${SLURM_CPUS_PER_TASK:-1}" &
  local search=$!
  # USR1 warns of the time limit: save, and queue again. TERM is a scancel or a preemption: save.
  trap 'out_of_time=1; kill "$search" 2>/dev/null || true' USR1
  trap 'kill "$search" 2>/dev/null || true' TERM
  # A signal ends `wait` early, so wait until the search itself has ended.
  while kill -0 "$search" 2>/dev/null; do wait "$search" || true; done
  wait "$search" || status=$?
  if [ "$status" = 3 ] && [ "$out_of_time" ]; then
    scontrol requeue "${SLURM_ARRAY_JOB_ID}_$index"
  fi
  return "$status"
}

case ${1:-} in
  --task) task "${@:2}" ;;
  --merge) "$BIN/merge" "$2"/*.state >"$2/divisors.txt" ;;
  *)
    if [ $# -lt 3 ]; then
      echo "usage: $0 DIRECTORY SHARDS SEARCH-ARGUMENTS..." >&2
      exit 2
    fi
    submit "$@"
    ;;
esac
