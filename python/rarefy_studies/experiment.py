"""The runs, tables and figures of one of the paper's problems."""

import csv
from pathlib import Path
from typing import Optional, Sequence

import numpy as np
from matplotlib.figure import Figure

from rarefy.command import call
from rarefy_plot import panels
from rarefy_plot.runs import Run

from . import JOBS, overrides, published


PAPER_STEPS = ["time.cfl=0.5"]  # which rules out the exponential scheme


class Experiment:
    """Every run resumes, so an experiment that was stopped goes on where it was."""

    def __init__(self, problem: str, root: Path, full: bool, settings: list[str]) -> None:
        self.problem = problem
        self.root = root
        self.full = full
        self.settings = settings
        self.runs: dict[str, Run] = {}
        self.report = [f"## {problem}\n"]

    def run(self, name: str, label: str, *settings: str) -> Run:
        folder = self.root / "runs" / self.problem / name
        print(f"{self.problem}: {label}", flush=True)
        serial = self.problem not in published.THREADS and name != "reference"
        call(["run", str(JOBS / "cases" / f"{self.problem}.toml"),
              f"--output={folder}", "--resume", "--quiet",
              *overrides([*PAPER_STEPS, "checkpoint.minutes=1", *settings, *self.settings])],
             threads=1 if serial else None)
        self.runs[name] = Run(folder, label)
        return self.runs[name]

    def note(self, text: str) -> None:
        self.report.append(text + "\n")

    def table(self, name: str, heading: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
        cells = [[f"{x:.4g}" if isinstance(x, float) else str(x) for x in row] for row in rows]
        path = self.root / "tables" / f"{self.problem}-{name}.csv"
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("w", newline="") as file:
            csv.writer(file).writerows([heading, *cells])
        lines = [list(heading), ["---"] * len(heading), *cells]
        self.note("\n".join("| " + " | ".join(line) + " |" for line in lines))

    def figure(self, name: str, figure: Figure) -> None:
        path = Path("figures") / f"{self.problem}-{name}.png"
        panels.save(figure, self.root / path)
        self.note(f"![{self.problem}: {name}]({path})")

    def error_table(self, reference: Optional[Run]) -> None:
        orders, table = published.ERRORS[self.problem]
        self.table("errors", ["scale", "order", "time", "published", "ours"], [
            [scale, order, time, value,
             error_at(self.runs[f"{scale}-{order}"], reference, "f", time)]
            for (scale, time), values in table.items() for order, value in zip(orders, values)])

    def timing_table(self) -> None:
        rows = []
        for name, (step, adaptation) in published.STEP_SECONDS[self.problem].items():
            summary = self.runs[name].summary
            seconds = summary["seconds"]
            rows.append([name, step * published.THREADS.get(self.problem, 1),
                         seconds["stepping"] * summary["threads"] / max(1, summary["steps"]),
                         100 * adaptation / step,
                         round(100 * seconds["adaptation"] / seconds["stepping"], 1)])
        self.table("times", ["run", "published core-seconds a step", "ours",
                             "published % adapting", "ours %"], rows)


def error_at(run: Run, reference: Optional[Run], field: str, time: float) -> float:
    """NaN if the run has no snapshot at that time."""
    table = run.errors(reference)
    values = table[field][np.isclose(table["time"], time)]
    return float(values[0]) if len(values) else float("nan")
