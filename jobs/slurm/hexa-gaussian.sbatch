#!/usr/bin/env bash
# The 3D Hexa-Gaussian problem on MPI ranks and OpenMP threads. It writes a checkpoint before the
# time limit and requeues itself until it is done. Arguments go to `rarefy run`:
#   jobs/slurm/submit --ntasks=16 jobs/slurm/hexa-gaussian.sbatch --set 'space.points=[64,64,64]'
# RAREFY_DECK names another deck, and RAREFY_OUTPUT another folder.
#
#SBATCH --job-name=rarefy
#SBATCH --ntasks=2
#SBATCH --cpus-per-task=4
#SBATCH --time=01:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append

# Slurm runs a copy of this file, so without `submit` it has to be asked where the original is.
if [[ -z ${RAREFY_SLURM_DIR:-} ]]; then
  RAREFY_SLURM_DIR=$(dirname "$(scontrol show job "$SLURM_JOB_ID" | sed -n 's/^ *Command=\(.*\.sbatch\).*/\1/p')")
  [[ -f $RAREFY_SLURM_DIR/job.sh ]] || RAREFY_SLURM_DIR=${SLURM_SUBMIT_DIR:-.}/jobs/slurm
fi
# shellcheck source=jobs/slurm/job.sh
source "$RAREFY_SLURM_DIR/job.sh" || exit 1

run_until_done "${RAREFY_DECK:-$rarefy_root/jobs/cases/hexa-gaussian.toml}" \
  ${RAREFY_OUTPUT:+--output "$RAREFY_OUTPUT"} "$@"
