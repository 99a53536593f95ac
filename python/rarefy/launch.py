"""Runs decks."""

import csv
import json
import numbers
import os
import sys
from pathlib import Path
from typing import Any, Mapping, Optional, Sequence, Union

import numpy as np

from .command import call, executable
from .errors import InputError
from .results import Run

AnyPath = Union[str, "os.PathLike[str]"]


def toml_value(value: Any) -> str:
    if isinstance(value, (np.ndarray, np.generic)):
        value = value.tolist()
    if isinstance(value, (bool, str, os.PathLike)):
        return json.dumps(
            value if isinstance(value, bool) else os.fspath(value), ensure_ascii=False
        )
    if isinstance(value, numbers.Real):
        return repr(value)
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key} = {toml_value(item)}" for key, item in value.items()) + "}"
    if isinstance(value, Sequence):
        return "[" + ", ".join(map(toml_value, value)) + "]"
    raise InputError(f"{value!r} cannot be the value of a deck's key")


def _execute(
    job: str,
    deck: AnyPath,
    output: Path,
    settings: Optional[Mapping[str, Any]],
    flags: Mapping[str, Union[bool, str, None]],
    **placement: Any,
) -> None:
    arguments = [
        job,
        f"--output={output}",
        *(f"--set={key}={toml_value(value)}" for key, value in (settings or {}).items()),
        *(
            f"--{name}" if value is True else f"--{name}={value}"
            for name, value in flags.items()
            if value
        ),
        "--",
        os.fspath(deck),
    ]
    call(arguments, capture=False, **placement)


def run(
    deck: AnyPath,
    output: Optional[AnyPath] = None,
    set: Optional[Mapping[str, Any]] = None,
    ranks: int = 1,
    *,
    threads: Optional[int] = None,
    resume: bool = False,
    overwrite: bool = False,
    walltime: Optional[str] = None,
    quiet: bool = True,
    launcher: Optional[Sequence[str]] = None,
) -> Run:
    """Does what `rarefy run` does, and opens the result.

    `set` maps dotted keys to values, as in {"velocity.order": 10}. `launcher` replaces mpirun, as
    in ["srun", "-n", "64"]. Raises InputError, RunError or Stopped, and warns by RunWarning.
    """
    folder = Path("runs", Path(deck).stem) if output is None else Path(output)
    _execute(
        "run",
        deck,
        folder,
        set,
        dict(resume=resume, overwrite=overwrite, walltime=walltime, quiet=quiet),
        ranks=ranks,
        threads=threads,
        launcher=launcher,
    )
    return Run(folder)


def converge(
    deck: AnyPath,
    output: Optional[AnyPath] = None,
    set: Optional[Mapping[str, Any]] = None,
    ranks: int = 1,
    *,
    threads: Optional[int] = None,
    overwrite: bool = False,
    walltime: Optional[str] = None,
    quiet: bool = True,
    launcher: Optional[Sequence[str]] = None,
) -> dict[str, dict[str, Any]]:
    """Does what `rarefy converge` does, and returns the rows of its table by their quantity."""
    folder = Path("runs", f"{Path(deck).stem}-converge") if output is None else Path(output)
    _execute(
        "converge",
        deck,
        folder,
        set,
        dict(overwrite=overwrite, walltime=walltime, quiet=quiet),
        ranks=ranks,
        threads=threads,
        launcher=launcher,
    )
    with (folder / "converge.csv").open(newline="", encoding="utf-8") as file:
        return {
            row["quantity"]: {
                name: cell if name in ("refine", "unit") else float(cell)
                for name, cell in row.items()
                if name != "quantity"
            }
            for row in csv.DictReader(file)
        }


def main() -> None:
    """The `rarefy` script of a pip installation."""
    if sys.argv[1:2] == ["sweep"]:
        from .sweeps import command  # which imports this module

        sys.exit(command.main(sys.argv[2:]))
    os.execvp(executable(), ["rarefy", *sys.argv[1:]])
