#!/bin/bash
# Runs workers as a job array. Flags given to sbatch override those below:
#
#   sbatch --array=1-50 --cpus-per-task=16 --partition=preemptible workers.sbatch
#
# They use $BIROOK_ACCESS (a path, or the file's content if the nodes share no disk), or else the file that
# coordinator.sbatch writes. A task that is pre-empted, or nears its time limit, hands back its work and is
# queued again. One that finds no work for $BIROOK_IDLE_EXIT ends for good.
#SBATCH --job-name=birook-worker
#SBATCH --array=1-4
#SBATCH --cpus-per-task=8
#SBATCH --mem-per-cpu=200M
#SBATCH --time=04:00:00
#SBATCH --requeue
#SBATCH --signal=B:USR1@120
#SBATCH --open-mode=append
set -eu
export BIROOK_ACCESS=${BIROOK_ACCESS:-${BIROOK_STATE:?set it or BIROOK_ACCESS}/worker.json}

birook worker --name "slurm-$SLURM_ARRAY_JOB_ID-$SLURM_ARRAY_TASK_ID" --threads "$SLURM_CPUS_ON_NODE" \
    --idle-exit "${BIROOK_IDLE_EXIT:-10m}" &
worker=$!
# The last task's own job number is also that of the whole array.
trap 'scontrol requeue "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID"' USR1
trap 'kill "$worker" || true' TERM

# A trap interrupts `wait`, and Slurm kills whatever outlives this script.
while kill -0 "$worker" 2>/dev/null; do wait "$worker" || true; done
wait "$worker"
