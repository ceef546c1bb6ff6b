#!/usr/bin/env bash
# Usage: sbatch -n 64 jobs/study.sbatch STUDY.ini --out DIR [other options of `monorun run`]
# In a job array, %a in an argument is the task's number: --array=1-8 ... --study.seed=%a --out results/seed%a
# Stops cleanly before the wall time, or on `scancel --batch --signal=USR1 JOB`, and then requeues itself.
#SBATCH --job-name=monorun
#SBATCH --output=monorun-%j.out
#SBATCH --open-mode=append
#SBATCH --requeue

# --------- Site settings, which the other scripts here use too -------------
# module load gcc openmpi hdf5 boost     # the modules that monorun was built with
# MONORUN=$HOME/.local/bin/monorun       # default: the one on PATH, or else the checkout's
# MONORUN_LAUNCHER="mpirun"              # default: srun where it has PMIx, or else mpirun
# ------------------------------------------------------------------------------

set -uo pipefail
say() { echo "monorun job: $*" >&2; }
[[ ${SLURM_JOB_ID:-} ]] || { say "submit this script with sbatch." && exit 2; }

# A user's settings for squeue would hide the job. One task of an array has the number of the whole array.
unset "${!SQUEUE_@}" SLURM_CLUSTERS
job=$SLURM_JOB_ID
[[ ${SLURM_ARRAY_JOB_ID:-} != "$job" ]] || job+=_$SLURM_ARRAY_TASK_ID

find_monorun() {
  local script candidate
  script=$(squeue --noheader --jobs="$job" --format=%o) # SLURM runs a copy of this script
  script=${script%%.sbatch*}
  for candidate in monorun "${script%/*}"/../{build,../../bin}/monorun "$PWD/build/monorun"; do
    command -v "$candidate" && return
  done
}
program=${MONORUN:-$(find_monorun)}
[[ $program ]] || { say "monorun is not on PATH, and not built in the checkout. Set MONORUN to it." && exit 2; }

if [[ ${MONORUN_LAUNCHER:-} ]]; then
  read -ra launcher <<<"$MONORUN_LAUNCHER"
elif [[ $(srun --mpi=list 2>&1) == *pmix* ]]; then
  launcher=(srun --mpi=pmix --wait=60) # ends the other ranks if one dies
else
  launcher=(mpirun -n "${SLURM_NTASKS:-1}")
fi

arguments=()
for argument in "$@"; do
  [[ ! ${SLURM_ARRAY_TASK_ID:-} ]] || argument=${argument//%a/$SLURM_ARRAY_TASK_ID}
  # A requeued job must go on from its own results.
  [[ ${argument,,} == --overwrite && ${SLURM_RESTART_COUNT:-0} -gt 0 ]] || arguments+=("$argument")
done

messages=$(mktemp)
trap 'rm -f "$messages"' EXIT
exec 3> >(trap '' USR1 TERM INT && exec tee "$messages" >&2)
copier=$!
OMPI_MCA_orte_execute_quiet=1 "${launcher[@]}" "$program" "${MONORUN_COMMAND:-run}" "${arguments[@]}" 2>&3 &
ranks=$!
exec 3>&-

# Both launchers pass USR1 on and then wait, which neither does for TERM.
cancelled=
trap 'kill -USR1 "$ranks"' USR1
trap 'cancelled=yes && kill -USR1 "$ranks" 2>/dev/null' TERM INT
while kill -0 "$ranks" 2>/dev/null; do wait "$ranks"; done # a signal ends a wait early
wait "$ranks"
status=$?
wait "$copier"

# srun can return 0 for a step that it failed to launch.
if ((status == 0)) && [[ " $* " != *" --dry-run "* ]] && ! grep -q '^monorun: Computed' "$messages"; then
  say "the launcher did not run the study. Submit the same line again."
  exit 1
fi
if ((status != 75)) || [[ $cancelled ]]; then exit "$status"; fi
if ! grep -q -E '^monorun: (Computed|Checked) [1-9]' "$messages"; then
  say "no path was finished, so the job is not requeued. Give it more time, or lower run.batch."
  exit "$status"
fi
say "requeueing, to go on from here."
sleep 2 # a step that is killed while it cleans up leaves files that block the next launch
scontrol requeue "$job" || say "this cluster refuses to requeue. Submit the same line again."
exit "$status"
