"""Runs Rarefy, reads its results, and applies its collision operator."""

from .collision import Collision
from .errors import Error, InputError, RunError, RunWarning, Stopped
from .launch import converge, run
from .results import Run, open
from .snapshot import Snapshot

__all__ = [
    "Collision",
    "Error",
    "InputError",
    "Run",
    "RunError",
    "RunWarning",
    "Snapshot",
    "Stopped",
    "converge",
    "open",
    "run",
]
