"""Runs points side by side, each from the nearest that is done."""

import os
import re
import signal
import threading
import time
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, Callable, Iterator, Optional, Sequence

import numpy as np

from .attempt import Attempt
from .plan import Plan
from .point import Point

STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGUSR1, signal.SIGHUP)


def _free_memory() -> float:
    found = re.search(r"MemAvailable:\s*(\d+)", Path("/proc/meminfo").read_text())
    return 1024 * float(found[1]) if found else np.inf


def share_cores(plan: Plan, points: int, jobs: Optional[int]) -> tuple[int, int]:
    """The runs at a time, and the threads of each rank. A climb needs room to grow."""
    cores = max(1, len(os.sched_getaffinity(0)) // plan.ranks)
    given = os.environ.get("OMP_NUM_THREADS", "")
    threads = plan.threads or (int(given) if given.isdecimal() else 0)
    if jobs is None:
        fitting = _free_memory() / (3 * plan.ranks * max(1, plan.memory))
        jobs = 1 if plan.launcher else int(min(cores // max(1, threads), fitting))
    jobs = max(1, min(jobs, points))
    return jobs, threads or max(1, cores // jobs)


class Schedule:
    def __init__(
        self, plan: Plan, points: Sequence[Point], threads: int, walltime: Optional[float]
    ) -> None:
        self.plan, self.points, self.threads = plan, points, threads
        self.deadline = None if walltime is None else time.monotonic() + walltime
        ranks = [axis.ranks for axis in plan.axes]
        self.places = np.array([[own[i] for own, i in zip(ranks, p.place)] for p in points])
        self.to_finished = np.full(len(points), np.inf)
        self.nearest = np.zeros(len(points), int)
        self.to_begun = np.full(len(points), np.inf)
        self.running: dict[int, Attempt] = {}
        self.signal: Optional[int] = None  # that stopped it
        self.is_stopping = False
        self.finished = [point.status(plan.converge) == "finished" for point in points]
        for index in np.flatnonzero(self.finished):
            self._note_finished(int(index))

    def _distances(self, index: int) -> Any:
        return abs(self.places - self.places[index]).sum(axis=1)

    def _note_finished(self, index: int) -> None:
        distances = self._distances(index)
        self.nearest[distances < self.to_finished] = index
        self.to_finished = np.minimum(self.to_finished, distances)
        self.to_begun = np.minimum(self.to_begun, distances)

    def _choose(self, waiting: list[int], jobs: int) -> int:
        """One beside a finished point; or else a seed, in the middle of its share of those left."""
        closest = min(waiting, key=lambda index: float(self.to_finished[index]))
        if self.to_finished[closest] <= 1:
            return closest
        if self.to_finished[closest] < np.inf:
            return max(waiting, key=lambda index: float(self.to_begun[index]))
        in_order = [waiting[int(i)] for i in np.lexsort(self.places[waiting].T)]
        return in_order[len(waiting) * (2 * len(self.running) + 1) // (2 * jobs) * (jobs > 1)]

    def _launch(self, index: int, held: IO[str], guess: Optional[str], resume: bool) -> None:
        left = None if self.deadline is None else self.deadline - time.monotonic()
        self.running[index] = Attempt(
            self.plan, self.points[index], held, guess, resume, self.threads, left
        )

    def _begin(self, index: int, held: IO[str]) -> None:
        self.to_begun = np.minimum(self.to_begun, self._distances(index))
        record = self.points[index].read_record()
        if record["status"] in ("running", "stopped"):
            return self._launch(index, held, record.get("guess"), resume=True)
        self.points[index].record(lost_sweeps=0, seconds=0)
        guess = None
        if self.plan.is_steady and not self.plan.cold and np.isfinite(self.to_finished[index]):
            neighbour = self.points[self.nearest[index]]
            guess = str(
                neighbour.results_folder(self.plan.converge).relative_to(neighbour.folder.parent)
            )
        self._launch(index, held, guess, resume=False)

    def _end(self, index: int) -> bool:
        """False if the point goes on: a neighbour's answer must never be why it fails."""
        attempt = self.running.pop(index)
        status = attempt.conclude()
        if status == "failed" and attempt.guess and not self.is_stopping:
            lost = attempt.point.summary(self.plan.converge).get("iterations", 0)
            attempt.point.record(lost_sweeps=lost)
            self._launch(index, attempt.held, None, resume=False)
            return False
        attempt.held.close()
        if status == "finished":
            self._note_finished(index)
        self.is_stopping |= status == "stopped"
        return True

    def _stop(self, number: Optional[int] = None, frame: Any = None) -> None:
        self.signal = self.signal or number
        self.is_stopping = True

    @contextmanager
    def _stopping_on_signals(self) -> Iterator[None]:
        is_main = threading.current_thread() is threading.main_thread()
        earlier = {
            number: signal.signal(number, self._stop)
            for number in STOP_SIGNALS
            if is_main and (number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN)
        }
        try:
            yield
        finally:
            for attempt in self.running.values():
                attempt.stop()
            for attempt in self.running.values():
                attempt.conclude()
                attempt.held.close()
            for number, handler in earlier.items():
                signal.signal(number, handler)

    def run(self, chosen: Sequence[int], jobs: int, on_end: Callable[[Point], None]) -> None:
        """Until these points have ended, or it is stopped. It waits for any that others run."""
        waiting = [index for index in chosen if not self.finished[index]]
        elsewhere: list[int] = []
        with self._stopping_on_signals():
            while (waiting or elsewhere or self.running) and not self.is_stopping:
                while waiting and len(self.running) < jobs:
                    waiting.remove(index := self._choose(waiting, jobs))
                    if not (held := self.points[index].claim()):
                        elsewhere.append(index)
                    elif self.points[index].status(self.plan.converge) == "finished":
                        held.close()
                        self._note_finished(index)
                        on_end(self.points[index])
                    else:
                        self._begin(index, held)
                time.sleep(0.5 if elsewhere and not self.running else 0.01)
                if not waiting:
                    waiting, elsewhere = elsewhere, []
                for index in [index for index, one in self.running.items() if one.has_ended()]:
                    if self._end(index):
                        on_end(self.points[index])
                if self.deadline is not None and time.monotonic() > self.deadline:
                    self._stop()
