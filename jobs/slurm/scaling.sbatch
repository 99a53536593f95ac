#!/usr/bin/env bash
# One point of a scaling study. jobs/scaling-study submits it, with the arguments of `rarefy`.
#
#SBATCH --job-name=rarefy-scaling
#SBATCH --no-requeue

# shellcheck source=jobs/slurm/job.sh
source "${RAREFY_SLURM_DIR:?submit this with jobs/scaling-study}/job.sh" || exit 1

launch_rarefy "$@" || (($? == 75))
