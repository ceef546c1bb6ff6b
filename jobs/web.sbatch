#!/usr/bin/env bash
# Usage: sbatch -n 64 jobs/web.sbatch STUDY.ini --out DIR [other options of `monorun web`]
# Runs `monorun web` through study.sbatch in the same directory. Put your cluster's settings into that script.
#SBATCH --job-name=monorun-web
#SBATCH --output=monorun-%j.out
#SBATCH --open-mode=append
#SBATCH --requeue

unset "${!SQUEUE_@}" SLURM_CLUSTERS
script=$(squeue --noheader --jobs="${SLURM_JOB_ID:?submit this script with sbatch}" --format=%o)
script=${script%%.sbatch*}
MONORUN_COMMAND=web exec bash "${script%/*}/study.sbatch" "$@"
