"""Runs the benchmarks, and prints their results as Markdown tables."""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Optional, Sequence

from rarefy_plot.runs import rarefy_command
from rarefy_studies import JOBS, STOPPED, overrides

# In seconds, for a core that peaks at NOMINAL_PEAK multiply-adds a second.
NOMINAL_PEAK = 25e9
TARGETS = {
    "collide/factored_many/8": 4.5e-6, "collide/factored_many/15": 130e-6,
    "collide/factored_many/20": 730e-6, "tables/15": 0.5, "tables/20": 3.0,
    "step/bkw_order_4": 8e-6, "step/quad_gaussian_order_4": 8e-6,
    "step/quad_gaussian_order_8": 130e-6, "step/mixed_gaussian_order_20": 20e-3,
    "step/taylor_green_order_10": 60e-3, "step/hexa_gaussian": 72e-3,
}


@dataclass
class Result:
    best: float  # seconds an iteration
    median: float
    counters: dict[str, Any]

    def rate(self, counter: str) -> float:
        return float(self.counters.get(counter, 0) / self.best)


def run_benchmarks(program: str, pattern: str, repetitions: int) -> dict[str, Result]:
    output = subprocess.run(
        [program, "--benchmark_format=json", f"--benchmark_filter=peak|bandwidth|{pattern}",
         f"--benchmark_repetitions={repetitions}", "--benchmark_min_time=0.1",
         "--benchmark_enable_random_interleaving"], check=True, stdout=subprocess.PIPE).stdout
    samples: dict[str, list[dict[str, Any]]] = {}
    entries = json.loads(output)["benchmarks"]
    for entry in sorted(entries, key=lambda e: (e["family_index"], e["per_family_instance_index"])):
        if entry["run_type"] == "iteration":
            samples.setdefault(entry["name"].removesuffix("/real_time"), []).append(entry)
    results = {}
    for name, runs in samples.items():
        times = [1e-9 * run["real_time"] for run in runs]
        results[name] = Result(min(times), statistics.median(times), runs[times.index(min(times))])
    return results


def duration(seconds: Optional[float]) -> str:
    if seconds is None:
        return ""
    size, unit = (1, "s") if seconds >= 1 else (1e3, "ms") if seconds >= 1e-3 else (1e6, "µs")
    return f"{float(f'{seconds * size:.3g}'):g} {unit}"


def print_table(heading: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    for row in [heading, ["---"] * len(heading), *rows] if rows else []:
        print("| " + " | ".join(row) + " |")
    print()


def print_one_core(results: dict[str, Result]) -> None:
    peak = results.pop("peak").rate("multiply_adds")
    bandwidth = results.pop("bandwidth").rate("bytes")
    print(f"One core peaks at {peak / 1e9:.1f}e9 multiply-adds a second, and streams "
          f"{bandwidth / 1e9:.1f} GB/s from memory.\n")
    rows = []
    for name, result in results.items():
        if "stiff" in name:
            continue
        items = result.counters.get("items", 1)
        share = (f"{result.rate('bytes') / bandwidth:.0%} of bandwidth" if result.rate("bytes")
                 else f"{result.rate('multiply_adds') / peak:.0%} of peak")
        target = TARGETS[name] * NOMINAL_PEAK / peak if name in TARGETS else None
        rows.append([f"`{name}`", duration(result.best / items), duration(result.median / items),
                     share, duration(target)])
    print_table(["Benchmark", "Best", "Median", "Best as a share", "Target at this peak"], rows)
    print_table(["Scheme", "Knudsen number", "Step size", "A step", "A unit of simulated time"], [
        [name.split("_")[1], "1e-" + name[-1], f"{result.counters['step_size']:.2g}",
         duration(result.best), duration(result.best / result.counters["step_size"])]
        for name, result in results.items() if "stiff" in name])


def run_hexa_gaussian(ranks: int, threads: int, *arguments: str) -> dict[str, Any]:
    """Its summary, with the largest resident memory of any rank as "bytes"."""
    with tempfile.TemporaryDirectory() as folder:
        launcher = ["mpirun", "-np", str(ranks)] if ranks > 1 else []
        process = subprocess.Popen(
            [*launcher, rarefy_command(), "run", str(JOBS / "cases" / "hexa-gaussian.toml"),
             "--quiet", "--output", folder, *arguments],
            env={**os.environ, "OMP_NUM_THREADS": str(threads)}, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode not in (0, STOPPED):
            raise subprocess.CalledProcessError(process.returncode, process.args)
        summary = json.loads(Path(folder, "summary.json").read_text())
        return {**summary, "bytes": 1024 * usage.ru_maxrss}


def print_whole_runs(repetitions: int) -> None:
    layouts = [(1, 1), (2, 1), (1, 2)]
    rounds = [[run_hexa_gaussian(*layout) for layout in layouts] for _ in range(repetitions)]
    best = [min(runs, key=lambda run: float(run["seconds"]["stepping"])) for runs in zip(*rounds)]
    print_table(["Ranks", "Threads", "Set-up", "A step", "Speed-up", "Collisions", "Transport",
                 "Adaptation", "Memory a rank"], [
        [str(run["ranks"]), str(run["threads"]), duration(run["seconds"]["setup"]),
         duration(run["seconds"]["stepping"] / run["steps"]),
         f"{best[0]['seconds']['stepping'] / run['seconds']['stepping']:.2f}",
         *(f"{run['seconds'][phase] / run['seconds']['stepping']:.1%}"
           for phase in ("collision", "transport", "adaptation")),
         f"{run['bytes'] / 1e6:.0f} MB"] for run in best])

    rows = []
    state = 64**3 * 165 * 8
    for scheme, ranks in [("rk3", 1), ("rk3", 2), ("imex", 1)]:
        run = run_hexa_gaussian(ranks, 1, "--max-steps=1", *overrides([
            "space.points=[64,64,64]", "velocity.scale=1.3", f"time.scheme={scheme}"]))
        rows.append([scheme, str(ranks), f"{run['bytes'] / 1e6:.0f} MB",
                     f"{run['bytes'] * ranks / state:.2f}"])
    print_table(["Scheme", "Ranks", "Memory a rank", "All ranks, in copies of the state"], rows)


def main() -> int:
    parser = argparse.ArgumentParser(prog="bench/report", description=__doc__)
    parser.add_argument("program", help=argparse.SUPPRESS)
    parser.add_argument("--only", metavar="REGEX", help="just these benchmarks, and no whole runs")
    parser.add_argument("--repetitions", type=int, default=9)
    options = parser.parse_args()
    print_one_core(run_benchmarks(options.program, options.only or ".", options.repetitions))
    if not options.only:
        print_whole_runs(options.repetitions)
    return 0


if __name__ == "__main__":
    sys.exit(main())
