"""Output folders."""

import csv
import json
import os
import re
from array import array
from functools import cached_property
from pathlib import Path
from typing import Any, Iterable, Union

import numpy as np

from .command import call
from .errors import InputError
from .grids import Array
from .snapshot import Snapshot

Table = dict[str, Array]


def read_table(lines: Iterable[str]) -> Table:
    """The columns of CSV lines; empty cells are NaN. A row still being written is left out."""
    rows = csv.reader(line for line in lines if line.endswith("\n"))
    names: list[str] = next(rows, [])
    values = array("d")
    for row in rows:
        values.extend(float(cell or "nan") for cell in row)
    return dict(zip(names, np.frombuffer(values).reshape(-1, max(1, len(names))).T))


def read_csv(path: Path) -> Table:
    with path.open(encoding="utf-8") as file:
        return read_table(file)


class Run:
    """The output folder of a run. Each file is read once, when it is first asked for."""

    def __init__(self, folder: Path) -> None:
        if not (folder / "history.csv").is_file():
            raise InputError(f"{folder} has no history.csv; give the output folder of a run")
        self.folder = folder

    def __repr__(self) -> str:
        return f"rarefy.open({str(self.folder)!r})"

    def __fspath__(self) -> str:
        return str(self.folder)

    @cached_property
    def summary(self) -> dict[str, Any]:
        return dict(json.loads((self.folder / "summary.json").read_text(encoding="utf-8")))

    @cached_property
    def history(self) -> Table:
        return read_csv(self.folder / "history.csv")

    @property
    def steady(self) -> bool:
        return self.summary.get("scheme") == "steady"

    @cached_property
    def surfaces(self) -> dict[str, Table]:
        """The columns of surfaces.csv, for each surface."""
        path = self.folder / "surfaces.csv"
        if not path.is_file():
            return {}
        with path.open(newline="", encoding="utf-8") as file:
            names, *rows = csv.reader(file)
        return {
            surface: dict(
                zip(
                    names[1:],
                    np.array([row[1:] for row in rows if row[0] == surface], dtype=float).T,
                )
            )
            for surface in dict.fromkeys(row[0] for row in rows)
        }

    @cached_property
    def probes(self) -> dict[str, Table]:
        """The columns of probes.csv, for each probe. They are NaN where there is no gas."""
        path = self.folder / "probes.csv"
        if not path.is_file():
            return {}
        with path.open(newline="", encoding="utf-8") as file:
            rows = list(csv.DictReader(line for line in file if line.endswith("\n")))
        grouped: dict[str, list[dict[str, str]]] = {}
        for row in rows:
            grouped.setdefault(row.pop("probe"), []).append(row)
        return {
            probe: {name: np.array([float(row[name] or "nan") for row in own]) for name in own[0]}
            for probe, own in grouped.items()
        }

    def _numbered(self, prefix: str) -> list[Snapshot]:
        found = [
            (int(match[1]), path)
            for path in self.folder.iterdir()
            if (match := re.fullmatch(prefix + r"-(\d+)\.h5", path.name))
        ]
        return [Snapshot(path) for _, path in sorted(found)]

    @cached_property
    def snapshots(self) -> list[Snapshot]:
        return self._numbered("snapshot")

    @cached_property
    def checkpoints(self) -> list[Snapshot]:
        """They always hold the coefficients."""
        return self._numbered("checkpoint")

    def snapshot(self, index: int = -1) -> Snapshot:
        """By its place in time; -1 is the last."""
        if not -len(self.snapshots) <= index < len(self.snapshots):
            raise InputError(
                f"{self.folder} has {len(self.snapshots)} snapshots, and none at {index}"
            )
        return self.snapshots[index]

    def compare(self, reference: Union[str, "os.PathLike[str]"]) -> Table:
        """The columns of `rarefy compare`."""
        folders = [os.path.abspath(folder) for folder in (self, reference)]
        return read_table(call(["compare", *folders]).splitlines(keepends=True))


def open(folder: Union[str, "os.PathLike[str]"]) -> Run:
    """Opens the output folder of a run, which may still be going on."""
    return Run(Path(folder))
