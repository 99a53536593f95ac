"""Studies made of many runs: the paper's experiments, and scaling."""

from pathlib import Path

JOBS = Path(__file__).resolve().parents[2] / "jobs"


def overrides(settings: list[str]) -> list[str]:
    """KEY=VALUE settings as arguments of `rarefy run`."""
    return [word for setting in settings for word in ("--set", setting)]
