"""Finds and calls the rarefy command."""

import os
import re
import shutil
import signal
import subprocess
import warnings
from pathlib import Path
from typing import Optional, Sequence

from .environment import without_launcher
from .errors import InputError, RunError, RunWarning, Stopped

PACKAGE = Path(__file__).resolve().parent
STOPPED = 75  # the exit code of a run that stopped with a checkpoint


def build_folder() -> Optional[Path]:
    """Of the source tree that holds this package, if one does."""
    root = PACKAGE.parents[1]
    if not (root / "CMakeLists.txt").is_file():
        return None
    return Path(os.environ.get("RAREFY_BUILD_DIR") or root / "build")


def executable() -> str:
    """$RAREFY, or the command that came with this package, or the one on PATH."""
    prefix = build_folder() or PACKAGE.parents[1].parent.parent
    own = [folder / "bin" / "rarefy" for folder in (PACKAGE, prefix)]
    found = [str(path) for path in own if path.is_file()]
    return os.environ.get("RAREFY") or [*found, "rarefy"][0]


def _launcher(ranks: int, threads: Optional[int]) -> list[str]:
    if ranks == 1:
        return []
    if not shutil.which("mpirun"):
        raise InputError("ranks above 1 need mpirun on the PATH; or give a launcher")
    return ["mpirun", "-np", str(ranks), *(["--bind-to", "none"] if (threads or 1) > 1 else [])]


def _in_python_terms(message: str) -> str:
    """The command's flags, as the arguments that stand for them."""
    message = re.sub(r"(?<!\S)--(overwrite|resume)\b(?![-/])", r"\1=True", message)
    return re.sub(r"(?<![^\s(])--(output|walltime|set)\b(?![-/])", r"`\1`", message)


def child_environment(threads: Optional[int]) -> dict[str, str]:
    environment = {
        "OMPI_ALLOW_RUN_AS_ROOT": "1",
        "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
        **without_launcher(os.environ),
    }
    if threads is not None:
        environment["OMP_NUM_THREADS"] = str(threads)
    return environment


def call(
    arguments: Sequence[str],
    ranks: int = 1,
    threads: Optional[int] = None,
    launcher: Optional[Sequence[str]] = None,
    capture: bool = True,
) -> str:
    """Its standard output. Its warnings become Python's, and its failures exceptions."""
    if ranks < 1 or (threads is not None and threads < 1):
        raise InputError("ranks and threads must be at least 1")
    if launcher is not None and ranks != 1:
        raise InputError("a launcher sets the ranks itself; give it or ranks, not both")
    command = [
        *(_launcher(ranks, threads) if launcher is None else launcher),
        executable(),
        *arguments,
    ]
    with subprocess.Popen(
        command,
        env=child_environment(threads),
        stdin=subprocess.DEVNULL,
        text=True,
        errors="replace",
        stdout=subprocess.PIPE if capture else None,
        stderr=subprocess.PIPE,
    ) as process:
        try:
            printed, complaints = process.communicate()
        except KeyboardInterrupt:
            process.send_signal(signal.SIGUSR1)  # which mpirun passes on: it writes a checkpoint
            process.communicate()
            raise
    lines = _in_python_terms(complaints).splitlines()
    for line in lines:
        if line.startswith("warning: "):
            warnings.warn(line.removeprefix("warning: "), RunWarning, stacklevel=4)
    if process.returncode == 0:
        return printed or ""
    if process.returncode == STOPPED:
        raise Stopped("the run stopped early, with a checkpoint; go on with resume=True")
    errors = [line.removeprefix("error: ") for line in lines if line.startswith("error: ")]
    raise (InputError if process.returncode == 2 else RunError)(
        "\n".join(errors or lines) or f"rarefy ended with the status {process.returncode}"
    )
