"""The process that works on one point."""

import signal
import subprocess
import tempfile
import time
from typing import IO, Optional

from ..command import STOPPED, child_environment, executable
from ..launch import toml_value
from .plan import Plan
from .point import Point

LOG = "log.txt"


class Attempt:
    """It holds the point's lock, even if the sweep itself is killed."""

    def __init__(
        self,
        plan: Plan,
        point: Point,
        held: IO[str],
        guess: Optional[str],
        resume: bool,
        threads: int,
        walltime: Optional[float],
    ) -> None:
        self.plan, self.point, self.held, self.guess = plan, point, held, guess
        self._was_stopped = False
        self._start = time.monotonic()
        settings = plan.settings + point.settings
        if guess:
            settings.append(f"steady.guess={toml_value(point.folder.parent.absolute() / guess)}")
        flags = ["--resume"] * (not plan.converge) if resume else ["--overwrite"]
        if walltime is not None:
            flags.append("--walltime={}:{:02}".format(*divmod(max(0, int(walltime)), 60)))
        environment = child_environment(threads)
        launcher = plan.launcher or []
        self._scratch = tempfile.TemporaryDirectory(prefix="rarefy-")
        if not launcher and plan.ranks > 1:
            # Side by side, each mpirun would bind to the first cores, and clean the other's folder.
            launcher = ["mpirun", "-np", str(plan.ranks), "--bind-to", "none"]
            if "SLURM_JOB_ID" not in environment:
                environment["TMPDIR"] = self._scratch.name
        point.record(status="running", settings=point.settings, guess=guess, message="")
        with (point.folder / LOG).open("a", encoding="utf-8") as log:
            self._log_start = log.tell()
            self._process = subprocess.Popen(
                [
                    *launcher,
                    executable(),
                    "converge" if plan.converge else "run",
                    f"--output={point.folder.absolute()}",
                    *(f"--set={setting}" for setting in settings),
                    *flags,
                    "--",
                    plan.deck,
                ],
                cwd=plan.directory,
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                pass_fds=[held.fileno()],
                start_new_session=True,  # Ctrl-C would have mpirun kill its ranks
            )

    def stop(self) -> None:
        """With a checkpoint."""
        self._was_stopped = True
        self._process.send_signal(signal.SIGUSR1)

    def has_ended(self) -> bool:
        return self._process.poll() is not None

    def conclude(self) -> str:
        """Waits for the end, and records and returns the point's status."""
        code = self._process.wait()
        self._scratch.cleanup()
        with (self.point.folder / LOG).open("rb") as log:
            log.seek(self._log_start)
            lines = log.read().decode(errors="replace")
        errors = [line[7:] for line in lines.splitlines() if line.startswith("error: ")]
        if code == 0:
            status, message = "finished", ""
        elif code == STOPPED or (self._was_stopped and not errors):
            status, message = "stopped", ""
        else:
            status, message = "failed", "; ".join(errors) or f"rarefy ended with the status {code}"
        seconds = self.point.read_record().get("seconds", 0) + time.monotonic() - self._start
        self.point.record(status=status, message=message, seconds=seconds)
        return status
