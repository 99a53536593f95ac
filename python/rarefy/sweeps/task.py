"""One task of a sweep's Slurm array: task FOLDER TASKS."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np

from .command import reporting
from .plan import Plan
from .progress import Progress
from .schedule import Schedule
from .study import conclude


def work(folder: Path, tasks: int) -> int:
    """Stopped before its time limit, it is requeued; cancelled, it is not."""
    plan = Plan.read(folder)
    os.chdir(plan.directory)
    points = plan.points(folder)
    threads = plan.threads or int(os.environ.get("SLURM_CPUS_PER_TASK", 1))
    schedule = Schedule(plan, points, threads, None)
    task = int(os.environ["SLURM_ARRAY_TASK_ID"])
    chain = [int(index) for index in np.array_split(np.lexsort(schedule.places.T), tasks)[task]]
    progress = Progress(len(chain), sum(schedule.finished[index] for index in chain), quiet=False)
    schedule.run(chain, 1, progress.note)
    if schedule.signal == signal.SIGUSR1:
        subprocess.run(["scontrol", "requeue", f"{os.environ['SLURM_ARRAY_JOB_ID']}_{task}"])
    conclude(folder, progress, schedule.is_stopping)
    return int(any(points[index].status(plan.converge) == "failed" for index in chain))


if __name__ == "__main__":
    sys.exit(reporting(lambda: work(Path(sys.argv[1]), int(sys.argv[2]))))
