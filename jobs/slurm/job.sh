# shellcheck shell=bash
# The body of a batch script: the site's modules, the threads, and a launcher that passes signals on.

slurm_folder=$(dirname "${BASH_SOURCE[0]}")
# shellcheck source=jobs/environment.sh
source "$slurm_folder/../environment.sh"
# shellcheck source=jobs/slurm/site.sh
source "${RAREFY_SITE:-$slurm_folder/site.sh}"
if ((${#modules[@]} > 0)); then module load "${modules[@]}" || exit 1; fi
export OMP_NUM_THREADS=${SLURM_CPUS_PER_TASK:-1}

# Runs rarefy on the job's tasks and returns its exit code. Sets $cancelled if the job got SIGTERM.
launch_rarefy() {
  local child status interrupted=yes
  cancelled=""
  "${launcher[@]}" "$(find_rarefy)" "$@" &
  child=$!
  trap 'interrupted=yes; kill -USR1 "$child" 2>/dev/null' USR1
  trap 'interrupted=yes; cancelled=yes' TERM
  # A trap ends `wait` early, before the run has written its checkpoint.
  while [[ -n $interrupted ]]; do
    interrupted=""
    wait "$child" && status=0 || status=$?
  done
  return "$status"
}

# Runs a deck to its end over as many jobs as it takes: run_until_done DECK [RAREFY_OPTION]...
# A run that stopped with a checkpoint is requeued. One that failed or was cancelled is not.
run_until_done() {
  local left status=0 limit=() job=$SLURM_JOB_ID
  # One task of an array has the array's own id, which would name them all.
  if [[ -n ${SLURM_ARRAY_TASK_ID:-} ]]; then job=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID; fi
  left=$(squeue --noheader --jobs="$job" --format=%L) || left=""
  if [[ $left =~ ^[0-9:-]+$ ]]; then limit=(--walltime "$left"); fi
  launch_rarefy run "$@" --resume "${limit[@]}" || status=$?
  if ((status == 75)) && [[ -z $cancelled ]]; then
    echo "Requeueing job $job to go on from the checkpoint."
    scontrol requeue "$job"
    return
  fi
  return "$status"
}
