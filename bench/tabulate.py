"""Runs the benchmarks, and prints their results as Markdown tables."""

import argparse
import json
import statistics
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable

import curve
import whole_runs
from tables import duration, print_table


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
        rows.append([f"`{name}`", duration(result.best / items), duration(result.median / items),
                     share])
    print_table(["Benchmark", "Best", "Median", "Best as a share"], rows)
    print_table(["Scheme", "Knudsen number", "Step size", "A step", "A unit of simulated time"], [
        [name.split("_")[1], "1e-" + name[-1], f"{result.counters['step_size']:.2g}",
         duration(result.best), duration(result.best / result.counters["step_size"])]
        for name, result in results.items() if "stiff" in name])


PARTS: dict[str, Callable[[whole_runs.Bench], None]] = {
    "devices": whole_runs.devices,
    "curve": curve.conductance,
    "climbs": whole_runs.climbs,
    "ratios": whole_runs.ratios,
    "growth": whole_runs.growth,
    "meshes": whole_runs.meshes,
    "tetrahedra": whole_runs.tetrahedra,
    "molecules": whole_runs.molecules,
    "mixtures": whole_runs.mixtures,
    "cores": whole_runs.cores,
    "schemes": lambda bench: whole_runs.schemes(bench, 16),
    "schemes-48": lambda bench: whole_runs.schemes(bench, 48, "time.tolerance=1.5e-6"),
}


def processor() -> str:
    lines = Path("/proc/cpuinfo").read_text().partition("\n\n")[0].splitlines()
    facts = {key.strip(): value.strip() for key, _, value in (x.partition(":") for x in lines)}
    return ", ".join(f"{key} {facts[key]}" for key in ("model name", "cpu family", "model")
                     if key in facts).removeprefix("model name ")


def main() -> int:
    parser = argparse.ArgumentParser(prog="bench/report", description=__doc__)
    parser.add_argument("program", help=argparse.SUPPRESS)
    parser.add_argument("--only", metavar="REGEX", help="just these benchmarks of one core")
    parser.add_argument("--runs", action="append", choices=list(PARTS), default=[],
                        help="just these whole runs; may be repeated")
    parser.add_argument("--repetitions", type=int, default=5)
    options = parser.parse_args()
    print(f"Processor: {processor()}\n")
    if options.only or not options.runs:
        print_one_core(run_benchmarks(options.program, options.only or ".", options.repetitions))
    for part in options.runs or ([] if options.only else PARTS):
        PARTS[part](whole_runs.Bench(options.repetitions))
    return 0


if __name__ == "__main__":
    sys.exit(main())
