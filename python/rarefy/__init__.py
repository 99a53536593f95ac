"""Runs Rarefy, reads its results, and applies its collision operator."""

from .collision import Collision
from .errors import Error, InputError, RunError, RunWarning, Stopped
from .launch import converge, run
from .results import Run, open
from .snapshot import Snapshot
from .sweeps import Sweep, sweep
from .units import convert

__all__ = [
    "Collision",
    "Error",
    "InputError",
    "Run",
    "RunError",
    "RunWarning",
    "Snapshot",
    "Stopped",
    "Sweep",
    "converge",
    "convert",
    "open",
    "run",
    "sweep",
]
