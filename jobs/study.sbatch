#!/usr/bin/env bash
# Usage: sbatch -n 64 jobs/study.sbatch STUDY.ini --out DIR [other options of `monorun run`]
# In a job array, %a in an argument is replaced by the array index:
#   sbatch --array=1-8 ... --study.seed=%a --out results/seed%a
# The job stops cleanly before its time limit, or on `scancel --batch --signal=USR1 JOB`. It then requeues itself, and
# continues from its stored results.
#SBATCH --job-name=monorun
#SBATCH --output=monorun-%j.out
#SBATCH --open-mode=append
#SBATCH --requeue

# --------- Site settings, which the other scripts here use too -------------
# module load gcc openmpi hdf5 boost     # the modules that monorun was built with
# MONORUN=$HOME/.local/bin/monorun       # default: monorun on PATH, or else the one built in the checkout
# MONORUN_LAUNCHER="mpirun"              # default: srun if it supports PMIx, or else mpirun
# ------------------------------------------------------------------------------

set -uo pipefail
say() { echo "monorun job: $*" >&2; }
[[ ${SLURM_JOB_ID:-} ]] || { say "submit this script with sbatch." && exit 2; }

# The user's default options for squeue could hide this job. In a job array, one task shares its job id with the whole
# array, so its index is appended.
unset "${!SQUEUE_@}" SLURM_CLUSTERS
job=$SLURM_JOB_ID
[[ ${SLURM_ARRAY_JOB_ID:-} != "$job" ]] || job+=_$SLURM_ARRAY_TASK_ID

find_monorun() {
  local script candidate
  script=$(squeue --noheader --jobs="$job" --format=%o) # the original path, as SLURM runs a copy of this script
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
  # Drop --overwrite in a requeued job, which must continue from its own results.
  [[ ${argument,,} == --overwrite && ${SLURM_RESTART_COUNT:-0} -gt 0 ]] || arguments+=("$argument")
done

messages=$(mktemp)
trap 'rm -f "$messages"' EXIT
exec 3> >(trap '' USR1 TERM INT && exec tee "$messages" >&2)
copier=$!
OMPI_MCA_orte_execute_quiet=1 "${launcher[@]}" "$program" "${MONORUN_COMMAND:-run}" "${arguments[@]}" 2>&3 &
ranks=$!
exec 3>&-

# srun and mpirun forward USR1 to the ranks and wait for them to stop. Neither does so for TERM, so send USR1 instead.
cancelled=
trap 'kill -USR1 "$ranks"' USR1
trap 'cancelled=yes && kill -USR1 "$ranks" 2>/dev/null' TERM INT
while kill -0 "$ranks" 2>/dev/null; do wait "$ranks"; done # repeated, because a signal interrupts wait
wait "$ranks"
status=$?
wait "$copier"

# srun can return 0 even if it failed to launch the job step.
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
sleep 2 # a job step that is killed during its cleanup leaves files that block the next launch
scontrol requeue "$job" || say "this cluster refuses to requeue. Submit the same line again."
exit "$status"
