#!/usr/bin/env bash
# Usage: sbatch -n 64 jobs/batch.sbatch estimate|calibrate INPUT... --out DIR [other options of `monorun batch`]
# Runs `monorun batch` through study.sbatch in the same directory. Put your cluster's settings into that script.
#SBATCH --job-name=monorun-batch
#SBATCH --output=monorun-%j.out
#SBATCH --open-mode=append
#SBATCH --requeue

unset "${!SQUEUE_@}" SLURM_CLUSTERS
script=$(squeue --noheader --jobs="${SLURM_JOB_ID:?submit this script with sbatch}" --format=%o)
script=${script%%.sbatch*}
MONORUN_COMMAND='batch' exec bash "${script%/*}/study.sbatch" "$@"
