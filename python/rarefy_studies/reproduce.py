"""Runs the experiments of Shao, Wang and Wu (arXiv 2509.17981), and writes their tables and
figures with the published values beside ours. Stop it at any time; run it again to go on."""

import argparse
import signal
import subprocess
import sys
from pathlib import Path

from rarefy.command import STOPPED
from rarefy_plot.runs import PlotError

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
    except (KeyboardInterrupt, subprocess.CalledProcessError) as error:
        code: int = getattr(error, "returncode", STOPPED)
        print("Stopped; run this again to go on." if code == STOPPED else "error: that run failed",
              file=sys.stderr)
        return code if code > 0 else 1
    except (PlotError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    print(f"The tables and figures are in {path}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
