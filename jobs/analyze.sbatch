#!/usr/bin/env bash
# Usage: sbatch -n 64 jobs/analyze.sbatch DIR --out NEWDIR [--analysis.KEY=VALUE ...]
# Runs `monorun analyze` through study.sbatch in the same directory. Put your cluster's settings into that script.
#SBATCH --job-name=monorun-analyze
#SBATCH --output=monorun-%j.out
#SBATCH --open-mode=append
#SBATCH --requeue

unset "${!SQUEUE_@}" SLURM_CLUSTERS
script=$(squeue --noheader --jobs="${SLURM_JOB_ID:?submit this script with sbatch}" --format=%o)
script=${script%%.sbatch*}
MONORUN_COMMAND=analyze exec bash "${script%/*}/study.sbatch" "$@"
