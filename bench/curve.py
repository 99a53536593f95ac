"""A tube's conductance curve by `rarefy sweep`, from its neighbours and from cold."""

import csv
import math
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

import rarefy
from rarefy.command import executable
from rarefy_studies import JOBS, overrides
from tables import duration, print_table
from whole_runs import Bench

RAREFACTIONS = [0.001, 0.01, 0.03, 0.1, 0.5, 1, 2, 5, 10, 20, 50, 100]
SETTINGS = [
    "gas.species=helium",
    "define.length=2.5 mm",
    "steady.accuracy=0.03",
    "steady.tolerance=1e-4",
]
# That of a rarefaction of 1: the viscosity times the most probable speed, over the radius.
PRESSURE = 1.865e-5 * (300 / 273) ** 0.66 * math.sqrt(2 * 1.380649e-23 * 300 / 6.65e-27) / 0.5e-3


def _worst_difference(study: rarefy.Sweep) -> float:
    with (JOBS.parent / "tests" / "reference" / "tube-vacuum-varoutis.csv").open() as file:
        known = np.array([(row["delta"], row["W_LR5"]) for row in csv.DictReader(file)], float)
    expected = np.interp(RAREFACTIONS, known[:, 0], known[:, 1])
    return float(abs(study["transmission_probability"] / expected - 1).max())


def conductance(bench: Bench) -> None:
    pressures = ",".join(f"{PRESSURE * delta:.6g}" for delta in RAREFACTIONS)
    command = [executable(), "sweep", str(JOBS / "cases" / "tube.toml"), *overrides(SETTINGS)]
    command += [f"--vary=define.pressure={pressures}", "--jobs=2", "--threads=1", "--quiet"]
    rows = []
    for name, is_cold in [("From neighbours", False), ("From cold", True)]:
        folder = Path(tempfile.mkdtemp(dir=bench.scratch.name))
        start = time.perf_counter()
        subprocess.run([*command, *["--cold"] * is_cold, f"--output={folder}"], check=True)
        elapsed, study = time.perf_counter() - start, rarefy.Sweep(folder)
        sweeps = f"{study['sweeps'].sum():.0f}"
        rows.append([name, sweeps, duration(elapsed), f"{_worst_difference(study):.1%}"])
    print_table(["12 pressures, on two cores", "Sweeps", "Whole command", "Off DSMC by"], rows)
