#!/bin/bash
# Runs the coordinator as a Slurm job, for sites that allow no service on a login node:
#
#   export BIROOK_STATE=/shared/me/birook
#   sbatch coordinator.sbatch [more flags of `birook coordinator`]
#
# If it is pre-empted, or reaches its time limit, it starts again from the state folder, on any node.
#SBATCH --job-name=birook-coordinator
#SBATCH --cpus-per-task=2
#SBATCH --mem=1G
#SBATCH --time=1-00:00:00
#SBATCH --requeue
#SBATCH --signal=B:USR1@120
#SBATCH --open-mode=append
set -eu
: "${BIROOK_STATE:?must name a folder that every node can reach}"

birook coordinator --no-link "$@" &
coordinator=$!
trap 'scontrol requeue "$SLURM_JOB_ID"' USR1
trap 'kill "$coordinator" || true' TERM

# The file names this node. Workers read it again whenever they connect, and so follow a move.
until birook access --access "$BIROOK_STATE" --role worker --output "$BIROOK_STATE/worker.json" 2>/dev/null; do
    kill -0 "$coordinator" 2>/dev/null || break
    sleep 1 || true
done

# A trap interrupts `wait`, and Slurm kills whatever outlives this script.
while kill -0 "$coordinator" 2>/dev/null; do wait "$coordinator" || true; done
wait "$coordinator"
