"""Benchmarks that run the command, as a user would."""

import json
import math
import os
import subprocess
import tempfile
import time
from dataclasses import dataclass
from operator import attrgetter
from pathlib import Path
from typing import Any, Sequence

from rarefy.command import STOPPED, executable
from rarefy_plot.runs import Run
from rarefy_studies import JOBS, overrides
from tables import duration, print_table

ORDER_8 = "velocity.order=8"


@dataclass
class Job:
    deck: str
    settings: Sequence[str] = ()
    ranks: int = 1
    threads: int = 1
    flags: Sequence[str] = ()


@dataclass
class Timed:
    folder: Path
    summary: dict[str, Any]
    process: float  # seconds
    memory: int  # the most that any rank had resident

    def seconds(self, phase: str = "stepping") -> float:
        return float(self.summary["seconds"][phase])


class Bench:
    """Jobs that are compared are interleaved, and the best of the repetitions counts."""

    def __init__(self, repetitions: int) -> None:
        self.repetitions = repetitions
        self.scratch = tempfile.TemporaryDirectory()

    def _run(self, job: Job, folder: Path) -> Timed:
        launcher = ["mpirun", "-np", str(job.ranks)] if job.ranks > 1 else []
        own = Path(__file__).with_name(f"{job.deck}.toml")
        start = time.perf_counter()
        process = subprocess.Popen(
            [
                *launcher,
                executable(),
                "run",
                str(own if own.exists() else JOBS / "cases" / own.name),
                "--quiet",
                "--overwrite",
                f"--output={folder}",
                *overrides(list(job.settings)),
                *job.flags,
            ],
            env={**os.environ, "OMP_NUM_THREADS": str(job.threads)},
            stderr=subprocess.DEVNULL,
        )
        _, status, usage = os.wait4(process.pid, 0)
        elapsed = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode not in (0, STOPPED):
            raise subprocess.CalledProcessError(process.returncode, process.args)
        summary = json.loads((folder / "summary.json").read_text())
        return Timed(folder, summary, elapsed, 1024 * usage.ru_maxrss)

    def time(self, jobs: Sequence[Job], once: bool = False) -> list[Timed]:
        folders = [Path(tempfile.mkdtemp(dir=self.scratch.name)) for _ in jobs]
        rounds = [
            [self._run(*pair) for pair in zip(jobs, folders)]
            for _ in range(1 if once else self.repetitions)
        ]
        return [min(runs, key=attrgetter("process")) for runs in zip(*rounds)]


def megabytes(count: float) -> str:
    return f"{count / 1e6:.0f} MB"


def kn(number: float) -> str:
    """For hard spheres, with Kn defined by their cross-section."""
    return f"gas.mean_free_path={0.9975 * number}"


def devices(bench: Bench) -> None:
    jobs = {
        "Cavity, 8² elements, order 8, Kn = 1": Job("cavity", [kn(1), ORDER_8]),
        "The same at Kn = 0.01": Job("cavity", [kn(0.01), ORDER_8]),
        "Cavity, 8³ elements, order 6, Kn = 1": Job("cavity-3d", [kn(1)]),
        "Shock at Mach 3, order 12": Job("shock"),
        "Block at Mach 2, order 8": Job("block", [ORDER_8]),
    }
    print_table(
        ["Problem", "Sweeps", "Whole process", "Memory"],
        [
            [name, str(run.summary["iterations"]), duration(run.process), megabytes(run.memory)]
            for name, run in zip(jobs, bench.time(list(jobs.values())))
        ],
    )


def climbs(bench: Bench) -> None:
    """Each climb beside a run that starts at its last order, and does not check that."""
    problems: dict[str, tuple[str, list[str]]] = {
        "Cavity, Kn = 1": ("cavity", [kn(1)]),
        "Cavity, Kn = 0.1": ("cavity", [kn(0.1)]),
        "Cavity, Kn = 0.01": ("cavity", [kn(0.01)]),
        "Poiseuille flow, Kn = 10": ("poiseuille", [kn(10)]),
        "Block at Mach 2": ("block", []),
    }
    rows = []
    for name, (deck, settings) in problems.items():
        last = bench.time([Job(deck, settings)], once=True)[0].summary
        orders = [f"velocity.{key}={last[key]}" for key in ("order", "collision_order")]
        climb, cold = bench.time(
            [Job(deck, settings), Job(deck, [*settings, *orders, "steady.accuracy=none"])]
        )
        rows.append(
            [
                name,
                str(last["order"]),
                duration(climb.process),
                duration(cold.process),
                f"{climb.process / cold.process:.2f}",
            ]
        )
    print_table(["Problem", "Last order", "Climb", "Cold run", "Ratio"], rows)


def _cavity(side: int, number: float, threads: int = 1, cube: bool = False) -> Job:
    elements = f"space.elements={[side] * (3 if cube else 2)}"
    if cube:
        return Job("cavity-3d", [kn(number), elements], threads=threads)
    return Job("cavity", [kn(number), elements, ORDER_8], threads=threads)


def ratios(bench: Bench) -> None:
    pairs = {
        "Kn = 0.01 over Kn = 1, on 16² at order 8": (_cavity(16, 0.01), _cavity(16, 1)),
        "The same on 6³ at order 6": (_cavity(6, 0.01, cube=True), _cavity(6, 1, cube=True)),
        "One thread over two, on 24² at Kn = 1": (_cavity(24, 1), _cavity(24, 1, threads=2)),
    }
    times = [[run.process for run in bench.time(pair)] for pair in pairs.values()]
    hexa = bench.time([Job("hexa-gaussian")])[0]
    times.append([hexa.seconds("setup"), hexa.seconds()])
    print_table(
        ["Whole processes", "First", "Second", "Ratio"],
        [
            [name, duration(first), duration(second), f"{first / second:.2f}"]
            for name, (first, second) in zip([*pairs, "Hexa-Gaussian: set-up over stepping"], times)
        ],
    )


def growth(bench: Bench) -> None:
    sizes = {f"{side}²": (_cavity(side, 0.01), 9 * side**2) for side in (8, 20, 64)}
    sizes |= {f"{side}³": (_cavity(side, 0.01, cube=True), 27 * side**3) for side in (6, 12)}
    runs = bench.time([job for job, _ in sizes.values()], once=True)
    print_table(
        ["Elements, at Kn = 0.01", "Sweeps", "Whole process", "A point", "Memory", "A point"],
        [
            [
                name,
                str(run.summary["iterations"]),
                duration(run.process),
                duration(run.process / points),
                megabytes(run.memory),
                f"{run.memory / points / 1e3:.0f} kB",
            ]
            for (name, (_, points)), run in zip(sizes.items(), runs)
        ],
    )


def cores(bench: Bench) -> None:
    rows = []
    problems: list[tuple[str, str, list[str]]] = [
        ("Hexa-Gaussian", "hexa-gaussian", []),
        ("Cavity, 32² elements", "cavity", [kn(1), ORDER_8, "space.elements=[32,32]"]),
    ]
    for name, deck, settings in problems:
        one, *two = bench.time(
            [Job(deck, settings, *layout) for layout in [(1, 1), (2, 1), (1, 2)]]
        )
        rows.append(
            [
                name,
                duration(one.seconds()),
                *(f"{one.seconds() / run.seconds():.2f}" for run in two),
                megabytes(two[0].summary["bytes_sent"]),
            ]
        )
    print_table(
        [
            "Problem",
            "Stepping, one core",
            "Speed-up, two ranks",
            "Two threads",
            "Sent between two ranks",
        ],
        rows,
    )


def meshes(bench: Bench) -> None:
    """Meshing is part of each time."""

    def cylinder(finer: float = 1, threads: int = 1) -> Job:
        sizes = f"space.mesh_parameters={{near={0.13 / finer}, far={1 / finer}}}"
        return Job("cylinder", [ORDER_8, "steady.accuracy=none", sizes], threads=threads)

    def drag(run: Timed) -> str:
        body = run.summary["surfaces"]["cylinder"]
        return f"drag {body['force'][0]:.3f}, energy {body['energy']:.3f}"

    small, tube = bench.time([cylinder(), Job("long-tube")])
    large, threaded = bench.time([cylinder(3.4), cylinder(3.4, threads=2)], once=True)
    flow = tube.summary["surfaces"]["downstream"]["mass"] / (math.pi / 2) ** 0.5
    rows = []
    for name, run, result in [
        ("Cylinder at Mach 2, order 8", small, drag(small)),
        ("The same, finer", large, drag(large)),
        (
            "The same, on two threads",
            threaded,
            f"{large.process / threaded.process:.2f} times as fast",
        ),
        ("Tube of L/R = 10 at δ = 100, order 6", tube, f"flow {flow:.3f}"),
    ]:
        count = run.summary["elements"]
        rows.append(
            [
                name,
                str(count),
                str(run.summary["iterations"]),
                duration(run.process),
                duration(run.process / count),
                megabytes(run.memory),
                result,
            ]
        )
    print_table(
        ["Problem", "Elements", "Sweeps", "Whole process", "An element", "Memory", "Result"], rows
    )


def tetrahedra(bench: Bench) -> None:
    """The tilted sphere at Kn = 0.1 and order 6. Meshing is part of each time."""

    def shell(finer: float, ranks: int = 1, threads: int = 1) -> Job:
        return Job("shell", [f"space.mesh_refinement={finer}"], ranks, threads)

    jobs = [
        shell(2.65),
        shell(2.65, ranks=2),
        shell(2.65, threads=2),
        shell(1.75, threads=2),
        shell(3.9, threads=2),
    ]
    print_table(
        [
            "Tetrahedra",
            "Ranks × threads",
            "Sweeps",
            "Whole process",
            "Stepping",
            "An element",
            "Memory a rank",
            "An element, on all",
        ],
        [
            [
                str(count := run.summary["elements"]),
                f"{job.ranks} × {job.threads}",
                str(run.summary["iterations"]),
                duration(run.process),
                duration(run.seconds()),
                duration(run.process / count),
                megabytes(run.memory),
                f"{job.ranks * run.memory / count / 1e3:.0f} kB",
            ]
            for job, run in zip(jobs, bench.time(jobs, once=True))
        ],
    )


def molecules(bench: Bench) -> None:
    """At one order, so that the times are those of the same work."""
    fixed = [ORDER_8, "steady.accuracy=none"]
    rows = []
    for name, deck in [("Cavity, 16² elements, Kn = 0.1", "gas-cavity"), ("Tube", "tube")]:
        runs = bench.time([Job(deck, [*fixed, f"gas.species={gas}"]) for gas in ("Ar", "N2")])
        cells = [f"{duration(run.process)}, {run.summary['iterations']} sweeps" for run in runs]
        rows.append([name, *cells, f"{runs[1].process / runs[0].process:.2f}"])
    print_table(["Problem, at order 8", "Argon", "Nitrogen", "Ratio"], rows)


def mixtures(bench: Bench) -> None:
    fixed = [ORDER_8, "steady.accuracy=none"]
    mixed = ["gas.species=['argon', 'krypton']", "initial.fractions=[0.5, 0.5]"]
    rows = []
    for name, settings in [
        ("16² elements, Kn = 0.1", fixed),
        ("8² elements, Kn = 1", [*fixed, "space.elements=[8,8]", "initial.pressure=6"]),
    ]:
        runs = bench.time([Job("gas-cavity", settings), Job("gas-cavity", [*settings, *mixed])])
        cells = [f"{duration(run.process)}, {run.summary['iterations']} sweeps" for run in runs]
        rows.append([name, *cells, f"{runs[1].process / runs[0].process:.2f}"])
    print_table(["Cavity, at order 8", "Argon", "With krypton", "Ratio"], rows)


def _hexa(side: int, *settings: str, ranks: int = 1, flags: Sequence[str] = ()) -> Job:
    start = [f"space.points=[{side},{side},{side}]", "velocity.scale=1.302214168257"]
    return Job("hexa-gaussian", [*start, "output.interval=none", *settings], ranks, flags=flags)


def schemes(bench: Bench, side: int, *accuracy: str) -> None:
    """On a large grid rk3 is timed for six steps, all of which cost the same.

    Time errors are taken on 16³ points, which resolve the problem, with the steps of this grid. The
    scale is fixed for them, since the adaptive one depends on the steps.
    """
    large, fixed = side > 16, "adapt.scale.enabled=false"
    few = ["--max-steps=6"] * large
    timed = bench.time([_hexa(side, "time.cfl=0.5", flags=few), _hexa(side, *accuracy)], once=large)
    shared = bench.time(
        [
            _hexa(side, setting, ranks=2, flags=["--max-steps=1"])
            for setting in ("time.cfl=0.5", "time.scheme=exponential")
        ],
        once=True,
    )
    *plain, reference = bench.time(
        [
            _hexa(16, fixed, *settings, ranks=2)
            for settings in ([f"time.cfl={8 / side}"], accuracy, ["time.tolerance=3e-9"])
        ],
        once=True,
    )
    whole = bench.time([_hexa(16, f"time.cfl={8 / side}", ranks=2)], once=True) if large else timed
    steps = [whole[0].summary["steps"], timed[1].summary["steps"]]
    shares = [count / run.summary["steps"] for count, run in zip(steps, timed)]
    rows = []
    for i, run in enumerate(timed):
        errors = Run(plain[i].folder).errors(Run(reference.folder))
        rows.append(
            [
                f"{side}³",
                " ".join([run.summary["scheme"], *accuracy[:i]]),
                str(steps[i]),
                duration(shares[i] * run.seconds()),
                f"{shares[0] * timed[0].seconds() / run.seconds() / shares[i]:.1f}",
                *(
                    f"{run.seconds(phase) / run.seconds():.0%}"
                    for phase in ("collision", "transport", "adaptation")
                ),
                *(f"{errors[field][-1]:.1e}" for field in ("density", "temperature")),
                megabytes(steps[i] * shared[i].summary["bytes_sent"]),
                f"{megabytes(run.memory)} ({run.memory / (side**3 * 168 * 8):.1f})",
            ]
        )
    print_table(
        [
            "Points",
            "Scheme",
            "Steps",
            "Stepping",
            "Speed-up",
            "Collisions",
            "Flight",
            "Adaptation",
            "Density error",
            "Temperature error",
            "Sent between two ranks",
            "Memory (in states)",
        ],
        rows,
    )
