"""What a sweep is to run, and the folder that it claims for that."""

import hashlib
import json
import math
import os
import re
import shutil
import warnings
from dataclasses import asdict, dataclass, field
from itertools import product
from pathlib import Path
from typing import Any, Optional

from ..command import call
from ..errors import InputError, RunWarning
from .point import Point, replace_file
from .values import MOST_POINTS, Axis

PLAN = "sweep.json"
BYTES = {"B": 1, "kB": 1e3, "MB": 1e6, "GB": 1e9, "TB": 1e12}


@dataclass
class Plan:
    deck: str
    directory: str  # where the sweep was started, to which paths in settings are relative
    settings: list[str]
    axes: list[Axis]
    converge: bool = False
    cold: bool = False
    ranks: int = 1
    threads: Optional[int] = None
    launcher: Optional[list[str]] = None
    plot: list[str] = field(default_factory=list)
    measured: list[str] = field(default_factory=list)
    # Found by checking the deck at one point:
    checked: list[str] = field(default_factory=list)
    fingerprint: str = ""
    is_steady: bool = False
    memory: float = 0  # of a rank

    @staticmethod
    def read(folder: Path) -> "Plan":
        try:
            stored: dict[str, Any] = json.loads((folder / PLAN).read_text(encoding="utf-8"))
            stored["axes"] = [Axis(**axis) for axis in stored["axes"]]
            return Plan(**stored)
        except (OSError, ValueError, TypeError, KeyError):
            raise InputError(f"{folder} has no readable {PLAN}; name a sweep's folder") from None

    def points(self, folder: Path) -> list[Point]:
        """The first key varies fastest."""
        places = product(*(range(len(axis.texts)) for axis in self.axes[::-1]))
        return [Point(folder, self.axes, place[::-1]) for place in places]

    def _check_axes(self) -> None:
        if not self.axes:
            raise InputError("give a key to vary, as in --vary define.pressure=1,2,5")
        keys = [axis.key for axis in self.axes]
        given = keys + [setting.partition("=")[0].strip() for setting in self.settings]
        for key in keys:
            if given.count(key) > 1:
                raise InputError(f"--vary {key}: this key is given twice; give it once")
        if math.prod(len(axis.texts) for axis in self.axes) > MOST_POINTS:
            raise InputError(f"a sweep may have {MOST_POINTS} points; give fewer values")

    def _check_deck(self, point: list[str]) -> None:
        """Its fingerprint is of the resolved deck, and of the files that this names."""
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RunWarning)  # each run gives its own
            sets = [f"--set={setting}" for setting in self.settings + point]
            report = call(["check", f"--ranks={self.ranks}", *sets, "--", self.deck])
        digest = hashlib.sha256()
        for line in report.splitlines():
            if named := re.fullmatch(r'(?:mesh|file) = (".*")', line):
                path = Path(json.loads(named[1]))
                digest.update(path.read_bytes() if path.is_file() else b"")
            elif not line.startswith("#"):
                digest.update(line.encode())
        self.checked, self.fingerprint = point, digest.hexdigest()
        self.is_steady = "\n[steady]\n" in report
        sizes = re.findall(r"(\S+) (\w?B) a rank", report.partition("\n# If the order")[0])
        self.memory = sum(float(size) * BYTES.get(unit, 1e15) for size, unit in sizes)

    def _check_some(self, points: list[Point]) -> None:
        """A bad value fails only its own point, but a bad deck or key fails them all."""
        errors = []
        for index in dict.fromkeys([0, len(points) - 1, len(points) // 2]):
            try:
                return self._check_deck(points[index].settings)
            except InputError as error:
                errors.append(error)
        raise errors[0]

    def _continues(self, earlier: "Plan") -> bool:
        if ([axis.key for axis in earlier.axes], earlier.converge) != (
            [axis.key for axis in self.axes],
            self.converge,
        ):
            return False
        try:
            self._check_deck(earlier.checked)
        except InputError:
            return False
        return self.fingerprint == earlier.fingerprint

    def claim(self, folder: Path, overwrite: bool) -> None:
        """Runs of different decks must not end up in one table."""
        self._check_axes()
        if os.path.exists(self.deck) and not os.path.isfile(self.deck):
            raise InputError(f"{self.deck}: every run reads the deck, so it must be a file")
        is_used = (folder / PLAN).exists()
        if not is_used and any((folder / name).exists() for name in ("sweep.csv", "sweep.png")):
            raise InputError(
                f"{folder} has a table or picture of no sweep; choose another --output"
            )
        if overwrite or not is_used or not self._continues(Plan.read(folder)):
            self._check_some(self.points(folder))
            if is_used and not overwrite:
                raise InputError(
                    f"{folder} holds a sweep of another deck, or of other keys or options; "
                    "replace it with --overwrite, or choose another --output"
                )
            for earlier in Point.folders_in(folder):
                shutil.rmtree(earlier)
            (folder / "sweep.png").unlink(missing_ok=True)
        folder.mkdir(parents=True, exist_ok=True)
        replace_file(folder / PLAN, json.dumps(asdict(self), indent=2) + "\n")
