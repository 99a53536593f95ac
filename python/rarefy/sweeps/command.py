"""Runs a deck for many values of its keys, and writes a table and a plot with error bars."""

import argparse
import os
import shlex
import sys
import warnings
from typing import Any, Callable, Sequence

from ..command import STOPPED
from ..errors import Error, InputError, RunWarning, Stopped
from .plan import Plan
from .study import carry_out
from .values import Axis


def _parse(arguments: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="rarefy sweep",
        description=__doc__,
        epilog="The same command goes on with a stopped sweep, and tries failed points again. "
        "Exit codes: 0 all finished, 75 stopped, 2 bad input, 1 a point failed.",
        allow_abbrev=False,
    )
    add = parser.add_argument

    def many(flag: str, metavar: str, text: str) -> None:
        add(flag, action="append", default=[], metavar=metavar, help=f"{text}; may be repeated")

    add("deck", metavar="DECK", help="the problem, as a TOML file")
    many("--vary", "KEY=VALUES", "a list such as 1,2,5, or first:last:count, or with :log by ratio")
    many("--set", "KEY=VALUE", "override a key in every run")
    add("-o", "--output", metavar="DIR", help="default: runs/DECK_NAME-sweep")
    many("--plot", "NAME", 'a column of sweep.csv to draw, as in "conductance (L/s)"')
    many("--measured", "CSV", "measurements to lay on the plot")
    add("--converge", action="store_true", help="estimate the grid's error too, at each point")
    add("--cold", action="store_true", help="start no run from its neighbour's answer")
    add("--jobs", type=int, metavar="N", help="runs at a time, or the tasks of a Slurm array")
    add("--ranks", type=int, default=1, metavar="N", help="MPI ranks of each run")
    add("--threads", type=int, metavar="N", help="threads of each rank")
    add(
        "--launcher", type=shlex.split, metavar="COMMAND", help="starts each run, instead of mpirun"
    )
    add(
        "--slurm",
        nargs="?",
        const=[],
        type=shlex.split,
        metavar="OPTIONS",
        help='submit it as an array, with these options for sbatch: --slurm="--time=30"',
    )
    add("--walltime", metavar="[[D-]HH:]MM:SS", help="stop with checkpoints within this time")
    add("--overwrite", action="store_true", help="replace the folder's earlier sweep")
    add("--quiet", action="store_true", help="print only warnings and errors")
    return parser.parse_args(arguments)


def reporting(work: Callable[[], int]) -> int:
    """Gives its warnings and failures in the manner of the command."""

    def show(message: Any, category: Any, *place: Any, **more: Any) -> None:
        if issubclass(category, RunWarning):
            print(f"warning: {message}", file=sys.stderr)

    warnings.showwarning = show
    try:
        return work()
    except (Stopped, KeyboardInterrupt):
        print("Stopped, with checkpoints. Give the same command again to go on")
        return STOPPED
    except (Error, OSError) as error:
        for line in str(error).replace("`set`", "--set").splitlines():
            print(f"error: {line}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1


def _sweep(options: argparse.Namespace) -> int:
    plan = Plan(
        options.deck,
        os.getcwd(),
        options.set,
        [Axis.of(*text.partition("=")[::2]) for text in options.vary],
        converge=options.converge,
        cold=options.cold,
        ranks=options.ranks,
        threads=options.threads,
        launcher=options.launcher,
        plot=options.plot,
        measured=options.measured,
    )
    result = carry_out(
        plan,
        options.output,
        options.jobs,
        options.slurm,
        options.walltime,
        options.overwrite,
        options.quiet,
    )
    failed = list(result["status"]).count("failed") if options.slurm is None else 0
    if failed:
        print(f"error: {failed} of {len(result)} points failed", file=sys.stderr)
    return int(failed > 0)


def main(arguments: Sequence[str]) -> int:
    options = _parse(arguments)
    return reporting(lambda: _sweep(options))
