"""A sweep as a Slurm array. Each task runs a chain of neighbouring points."""

import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Sequence

from ..command import PACKAGE, executable
from ..errors import InputError
from .plan import Plan
from .point import replace_file

POINTS_IN_A_TASK = 4
SCRIPT = """#!/usr/bin/env bash
#SBATCH --job-name=rarefy-sweep
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --output=slurm-%a.out
export RAREFY={command}
export PYTHONPATH={packages}${{PYTHONPATH:+:$PYTHONPATH}}
exec {python} -B -m rarefy.sweeps.task {folder} {tasks}
"""


def submit(plan: Plan, folder: Path, tasks: int, options: Sequence[str]) -> str:
    """Returns the array's id."""
    if not shutil.which("sbatch"):
        raise InputError("--slurm needs sbatch on the PATH; leave it out to run here")
    words = dict(
        command=os.path.abspath(shutil.which(executable()) or executable()),
        packages=PACKAGE.parent,
        python=sys.executable,
        folder=folder.absolute(),
        tasks=tasks,
    )
    script = SCRIPT.format(**{name: shlex.quote(str(word)) for name, word in words.items()})
    replace_file(folder / "sweep.sbatch", script)
    sizes = [f"--ntasks={plan.ranks}"] * (not plan.launcher)
    sizes += [f"--cpus-per-task={plan.threads}"] * bool(plan.threads)
    result = subprocess.run(
        ["sbatch", "--parsable", *sizes, *options, f"--array=0-{tasks - 1}", "sweep.sbatch"],
        cwd=folder,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
    )
    if result.returncode != 0:
        raise InputError(f"sbatch refused the array; mend --slurm:\n{result.stderr.strip()}")
    return result.stdout.strip().partition(";")[0]
