"""One run of a sweep, and the record of it that outlives the process."""

import fcntl
import hashlib
import json
import os
import re
from pathlib import Path
from typing import IO, Any, Optional, Sequence

from ..errors import InputError
from .values import Axis

RECORD = "point.json"
LOCK = "point.lock"


def replace_file(path: Path, text: str, encoding: str = "utf-8") -> None:
    """Readers see the old file or the new one, whole."""
    partial = path.with_name(f"{path.name}.{os.uname().nodename}-{os.getpid()}.partial")
    with partial.open("w", encoding=encoding, newline="") as file:
        file.write(text)
        file.flush()
        os.fsync(file.fileno())
    partial.replace(path)


def lock(path: Path, wait: bool = False) -> Optional[IO[str]]:
    """An open file that keeps others out until it is closed; None if another holds it."""
    file = path.open("a")
    try:
        fcntl.flock(file, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
    except BlockingIOError:
        file.close()
        return None
    except OSError:  # a file system without locks
        pass
    return file


class Point:
    """Its folder is named by its values, so a sweep of more values finds what is done."""

    def __init__(self, study: Path, axes: Sequence[Axis], place: Sequence[int]) -> None:
        self.place = tuple(place)
        self.settings = [f"{axis.key}={axis.texts[i]}" for axis, i in zip(axes, place)]
        labels = [(axis.key, axis.labels[i]) for axis, i in zip(axes, place)]
        self.title = ", ".join(
            f"{key} = " + re.sub(r"\d\.\d{5,}", lambda long: f"{float(long[0]):.4f}", label)
            for key, label in labels
        )
        digest = hashlib.sha256(json.dumps(labels).encode()).hexdigest()[:8]
        words = re.sub(r"[^A-Za-z0-9.+-]+", "_", "_".join(label for _, label in labels))
        self.folder = study / f"point-{words[:40]}-{digest}"

    @staticmethod
    def folders_in(study: Path) -> list[Path]:
        """Of any values, for removal."""
        folders = [path.parent for path in study.glob(f"point-*/{LOCK}")]
        for folder in folders:
            if not (held := lock(folder / LOCK)):
                raise InputError(f"{folder} is still running; stop it, or choose another --output")
            held.close()
        return folders

    def claim(self) -> Optional[IO[str]]:
        self.folder.mkdir(exist_ok=True)
        return lock(self.folder / LOCK)

    def read_record(self) -> dict[str, Any]:
        try:
            return dict(json.loads((self.folder / RECORD).read_text(encoding="utf-8")))
        except (FileNotFoundError, ValueError):
            return {"status": "pending"}

    def record(self, **entries: Any) -> None:
        replace_file(
            self.folder / RECORD, json.dumps(self.read_record() | entries, indent=2) + "\n"
        )

    def results_folder(self, converge: bool) -> Path:
        return self.folder / "base" if converge else self.folder

    def summary(self, converge: bool) -> dict[str, Any]:
        """Empty if there is none."""
        try:
            path = self.results_folder(converge) / "summary.json"
            return dict(json.loads(path.read_text(encoding="utf-8")))
        except (FileNotFoundError, ValueError):
            return {}

    def status(self, converge: bool) -> str:
        """pending, running, stopped, failed or finished"""
        status = str(self.read_record()["status"])
        return "pending" if status == "finished" and not self.summary(converge) else status
