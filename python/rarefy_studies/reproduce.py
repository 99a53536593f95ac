"""Runs the experiments of Shao, Wang and Wu (arXiv 2509.17981), and writes their tables and
figures with the published values beside ours. Stop it at any time; run it again to go on."""

import argparse
import signal
import sys
import warnings
from pathlib import Path

from rarefy import InputError, RunError, Stopped
from rarefy.command import STOPPED

from . import homogeneous, inhomogeneous
from .experiment import Experiment

PROBLEMS = {
    "bkw": homogeneous.bkw,
    "quad-gaussian": homogeneous.quad_gaussian,
    "mixed-gaussian": homogeneous.mixed_gaussian,
    "density-wave": inhomogeneous.density_wave,
    "varying-regime": inhomogeneous.varying_regime,
    "taylor-green": inhomogeneous.taylor_green,
    "hexa-gaussian": inhomogeneous.hexa_gaussian,
}

INTRODUCTION = """# The paper's experiments

Published values are from Shao, Wang and Wu, arXiv 2509.17981. Their times were measured on another
machine, a Xeon Platinum 8358.
"""


def main() -> int:
    parser = argparse.ArgumentParser(prog="reproduce-paper", description=__doc__)
    parser.add_argument("--output", type=Path, default=Path("runs/paper"), metavar="DIR")
    parser.add_argument("--full", action="store_true",
                        help="use the paper's order-50 references in 2D and 3D too")
    parser.add_argument("--only", action="append", choices=PROBLEMS, metavar="PROBLEM",
                        help="may be repeated; one of " + ", ".join(PROBLEMS))
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE",
                        help="change a deck key in every run")
    options = parser.parse_args()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    warnings.showwarning = lambda message, *_: print(f"warning: {message}", file=sys.stderr)

    report = [INTRODUCTION]
    if options.set:
        report.append("These runs differ from the paper's: `" + "`, `".join(options.set) + "`.\n")
    path = options.output / "report.md"
    try:
        for problem in options.only or PROBLEMS:
            experiment = Experiment(problem, options.output, options.full, options.set)
            PROBLEMS[problem](experiment)
            experiment.timing_table()
            report += experiment.report
            path.write_text("\n".join(report))
    except (KeyboardInterrupt, Stopped):
        print("Stopped; run this again to go on.", file=sys.stderr)
        return STOPPED
    except (InputError, RunError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    print(f"The tables and figures are in {path}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
