"""A whole sweep, from its plan to its picture."""

import os
import re
import signal
import warnings
from pathlib import Path
from typing import Any, Iterable, Mapping, Optional, Sequence, Union

from ..errors import InputError, RunWarning, Stopped
from ..launch import AnyPath, toml_value
from . import slurm as array
from .measurements import Measurements
from .plan import Plan
from .point import lock
from .progress import Progress
from .schedule import Schedule, share_cores
from .table import Sweep
from .values import Axis


def _seconds(walltime: Optional[str]) -> Optional[float]:
    if walltime is None:
        return None
    if not (match := re.fullmatch(r"(?:(?:(\d+)-)?(\d+):)?(\d+):(\d+)", walltime)):
        raise InputError(f"--walltime: {walltime} is not a time; give [[D-]HH:]MM:SS")
    return sum(int(part or 0) * unit for part, unit in zip(match.groups(), (86400, 3600, 60, 1)))


def _warn_of_points(result: Sweep) -> None:
    """Once for each kind, since neighbours have the same faults."""
    kinds: dict[str, list[int]] = {}
    for index, row in enumerate(result.rows):
        if row["message"]:
            kind = row["status"] + re.sub(r"[-+.\de]+", "", row["message"].partition(": ")[0])
            kinds.setdefault(kind if row["status"] == "finished" else str(index), []).append(index)
    for first, *others in kinds.values():
        row = result.rows[first]
        more = f" (and at {len(others)} more; see sweep.csv)" * bool(others)
        failed = " the run failed" * (row["status"] == "failed")
        warnings.warn(
            f"at {result.points[first].title}{more}{failed}: {row['message']}",
            RunWarning,
            stacklevel=5,
        )


def conclude(folder: Path, progress: Progress, was_stopped: bool) -> Sweep:
    """Writes the table and the picture of what is done. Tasks of an array take turns."""
    held = lock(folder / "sweep.lock", wait=True)
    try:
        result = Sweep(folder)
        table = result.write()
        _warn_of_points(result)
        if result.units:
            from .curves import Curves  # which imports Matplotlib

            curves = Curves(result, result.plan.plot, result.plan.measured)
            curves.figure().savefig(folder / "sweep.png", dpi=150)
            progress.say(f"\n{curves.text()}")
            progress.say(f"The table is {table}, and the picture {folder / 'sweep.png'}")
    finally:
        if held:
            held.close()
    if was_stopped:
        raise Stopped("the sweep has stopped, with checkpoints; start it again to go on")
    return result


def carry_out(
    plan: Plan,
    output: Optional[AnyPath],
    jobs: Optional[int],
    slurm: Optional[Sequence[str]],
    walltime: Optional[str],
    overwrite: bool,
    quiet: bool,
    interruptible: bool = False,
) -> Sweep:
    folder = Path("runs", f"{Path(plan.deck).stem}-sweep") if output is None else Path(output)
    seconds = _seconds(walltime)
    if min(count for count in (jobs, plan.ranks, plan.threads) if count is not None) < 1:
        raise InputError("jobs, ranks and threads must be at least 1")
    if plan.launcher and plan.ranks != 1:
        raise InputError("a launcher sets the ranks itself; give it or ranks, not both")
    if slurm is not None and walltime:
        raise InputError('--walltime is for a sweep that runs here; give --slurm="--time=..."')
    for path in plan.measured if plan.axes else []:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RunWarning)  # they are read again at the end
            Measurements(Path(path), plan.axes[0])
    plan.claim(folder, overwrite)
    points = plan.points(folder)
    left = sum(point.status(plan.converge) != "finished" for point in points)
    progress = Progress(len(points), len(points) - left, quiet)
    if slurm is not None and left:
        tasks = min(len(points), jobs or -(-len(points) // array.POINTS_IN_A_TASK))
        job = array.submit(plan, folder, tasks, slurm)
        progress.say(f"Submitted job {job}, of {tasks} tasks. Each updates {folder / 'sweep.csv'}")
        return Sweep(folder)
    jobs, threads = share_cores(plan, left, jobs)
    progress.say(
        f"Sweep     {left} of {len(points)} points to run, {jobs} at a time, "
        f"on {threads} thread{'s' * (threads > 1)} a rank"
    )
    progress.draw()
    schedule = Schedule(plan, points, threads, seconds)
    schedule.run(range(len(points)), jobs, progress.note)
    is_whole = all(point.status(plan.converge) in ("finished", "failed") for point in points)
    try:
        return conclude(folder, progress, not is_whole)
    except Stopped:
        if interruptible and schedule.signal == signal.SIGINT:
            raise KeyboardInterrupt from None
        raise


def sweep(
    deck: AnyPath,
    vary: Mapping[str, Union[str, Iterable[Any]]],
    output: Optional[AnyPath] = None,
    set: Optional[Mapping[str, Any]] = None,
    *,
    plot: Union[str, Sequence[str]] = (),
    measured: Union[AnyPath, Sequence[AnyPath]] = (),
    converge: bool = False,
    cold: bool = False,
    jobs: Optional[int] = None,
    ranks: int = 1,
    threads: Optional[int] = None,
    launcher: Optional[Sequence[str]] = None,
    slurm: Optional[Sequence[str]] = None,
    walltime: Optional[str] = None,
    overwrite: bool = False,
    quiet: bool = True,
) -> Sweep:
    """Does what `rarefy sweep` does, and opens the result.

    `vary` maps dotted keys to lists, or to text such as "1 Pa:100 Pa:5:log". With `slurm`, a list
    of options for sbatch, it returns once the array is submitted. A failed point is a RunWarning,
    and NaN in the columns. Raises InputError or Stopped.
    """
    files = [measured] if isinstance(measured, (str, os.PathLike)) else measured
    plan = Plan(
        os.fspath(deck),
        os.getcwd(),
        [f"{key}={toml_value(value)}" for key, value in (set or {}).items()],
        [Axis.of(key, values) for key, values in vary.items()],
        converge=converge,
        cold=cold,
        ranks=ranks,
        threads=threads,
        launcher=list(launcher) if launcher else None,
        plot=[plot] if isinstance(plot, str) else list(plot),
        measured=[os.fspath(path) for path in files],
    )
    return carry_out(plan, output, jobs, slurm, walltime, overwrite, quiet, interruptible=True)
