"""Runs a deck for many values of its keys."""

from .study import sweep
from .table import Sweep

__all__ = ["Sweep", "sweep"]
