"""rarefy sweep, and rarefy.sweep."""

import csv
import json
import os
import pty
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from harness import ENVIRONMENT, RAREFY, ROOT, case, execute, rarefy, run, started, wait_until
from walls import load

PLATES = """
gas = { species = "argon" }
define = { p = 100, gap = "1 mm", hot = 350 }
space = { elements = 4, length = "gap" }
boundary = { x_min = { temperature = 300 }, x_max = { temperature = "hot" } }
initial = [{ pressure = "p", temperature = 300 }]
probe = [{ name = "middle", at = "gap/2" }]
steady = {}
"""


@pytest.fixture(autouse=True)
def plates(in_scratch_folder):
    Path("plates.toml").write_text(PLATES)


def sweep(*arguments, deck="plates.toml", code=0):
    return rarefy("sweep", deck, "-o", "study", *arguments, code=code)


def table(folder="study"):
    with Path(folder, "sweep.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def numbers(name):
    return [float(row[name] or "nan") for row in table()]


def guesses():
    return [
        json.loads(Path("study", row["folder"], "point.json").read_text())["guess"]
        for row in table()
    ]


def test_each_row_is_its_own_run_though_it_starts_from_a_neighbour():
    result = sweep(
        "--vary=define.p=0.1mbar:1000Pa:3:log", "--vary", "define.gap=1mm,2mm", "--jobs=2"
    )
    rows = table()
    assert (
        numbers("define.p") == [10, 100, 1000] * 2
        and numbers("define.p (mbar)") == [0.1, 1, 10] * 2
    )
    assert numbers("define.gap") == [1e-3] * 3 + [2e-3] * 3 and guesses().count(None) == 2
    for row in rows[0], rows[5]:
        alone = run(
            "plates.toml",
            "alone",
            *(f"{key}={row[key]}" for key in ("define.p", "define.gap")),
            flags=["--overwrite"],
        )
        assert float(row["mass"]) == pytest.approx(alone.history["mass"][-1], rel=1e-9)
        assert float(row["x_min_energy"]) == pytest.approx(
            load(alone, "x_min")["energy"], abs=float(row["x_min_energy_error"])
        )
        assert float(row["probe_middle_temperature"]) == pytest.approx(
            alone.summary["probes"]["middle"]["temperature"], rel=1e-3
        )
    assert "x_min_energy (W)" in result.stdout and "_mass" not in result.stdout
    assert (
        "6/6" in result.stdout
        and result.stderr == ""
        and Path("study/sweep.png").stat().st_size > 1e4
    )


def test_a_failed_point_does_not_end_it_and_more_values_reuse_what_is_done():
    result = sweep("--vary=define.hot=-5,320,340", code=1)
    assert [row["status"] for row in table()] == ["failed", "finished", "finished"]
    assert (
        "at define.hot = -5 the run failed" in result.stderr
        and "x_max.temperature" in table()[0]["message"]
    )
    done = Path("study", table()[1]["folder"], "summary.json").stat().st_mtime_ns
    assert "1 of 3 points to run" in sweep("--vary=define.hot=340,330,320").stdout
    assert Path("study", table()[2]["folder"], "summary.json").stat().st_mtime_ns == done
    assert np.all(np.diff(numbers("x_min_energy")) < 0)

    Path("plates.toml").write_text(PLATES + "# a comment")
    assert "0 of 1 points" in sweep("--vary=define.hot=340").stdout
    for other in (["--vary=define.p=1,2"], ["--vary=define.hot=340", "--set=define.p=7"]):
        assert "--overwrite" in sweep(*other, code=2).stderr
    sweep("--vary=define.p=1,2", "--overwrite", "--cold")
    assert len(list(Path("study").glob("point-*"))) == 2 and guesses() == [None, None]


def test_a_neighbour_that_cannot_serve_is_done_without():
    gases = "--vary=gas.species=argon,['argon','neon']"
    Path("tube.toml").write_text(
        PLATES.replace('initial = [{ pressure = "p", temperature = 300 }]', "").replace(
            "{ temperature = 300 }", "{ kind = 'open', pressure = 'p', temperature = 300 }"
        )
    )
    sweep(gases, "--jobs=1", deck="tube.toml", code=1)
    assert "fractions" in table()[1]["message"] and "guess" not in table()[1]["message"]
    sweep("--vary=space.elements=4,[4]", "--jobs=1", "--overwrite")
    Path("study", table()[0]["folder"]).joinpath("point.json").write_text("damaged")
    for checkpoint in Path("study", table()[1]["folder"]).glob("checkpoint-*"):
        checkpoint.write_text("damaged")
    sweep("--vary=space.elements=4,[4]")
    assert guesses()[0] is None and table()[0]["status"] == "finished"


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL], ids=["stopped", "killed"])
def test_it_goes_on_where_it_was(number):
    arguments = [
        "--vary=boundary.y_max.velocity[0]=0.1,0.2,0.3",
        "--set=velocity.order=8",
        "--jobs=1",
        "--set=space.elements=[12,12]",
    ]
    with started([RAREFY, "sweep", case("cavity"), "-o", "study", *arguments]) as process:
        wait_until(lambda: len(list(Path().glob("study/*/history.csv"))) == 2, 30)
        process.send_signal(number)
        assert process.wait(60) == (75 if number == signal.SIGINT else -number)
    if number == signal.SIGINT:
        assert [row["status"] for row in table()] == ["finished", "stopped", "pending"]
    assert "2 of 3 points to run" in sweep(*arguments, deck=case("cavity")).stdout
    log = Path("study", table()[1]["folder"], "log.txt").read_text()
    assert "Resuming" in log or "nothing to do" in log
    assert np.array(numbers("y_max_force_x")) / [1, 2, 3] == pytest.approx(
        numbers("y_max_force_x")[0], 0.02
    )


def test_a_wall_time_stops_it():
    sweep("--vary=define.p=1:100:5", "--walltime=0:00", code=75)
    assert "pending" in [row["status"] for row in table()]


def test_converge_gives_the_grids_error_too_on_ranks():
    arguments = ["--vary=define.p=500,1000", "--set=space.elements=2", "--set=space.degree=1"]
    sweep(*arguments, "--converge", "--ranks=2")
    exact = load(run("plates.toml", "fine", "define.p=1000", "space.elements=16"), "x_min")[
        "energy"
    ]
    error = abs(numbers("x_min_energy")[1] - exact)
    assert error / 3 < numbers("x_min_energy_error")[1] < 10 * error


def test_a_periodic_deck_and_a_progress_bar():
    reader, terminal = pty.openpty()
    command = [RAREFY, "sweep", case("density-wave"), "--vary=time.end=0.1,0.2", "--plot=energy"]
    subprocess.run(command, stdout=terminal, env=ENVIRONMENT, check=True, timeout=120)
    assert "[" + "#" * 30 + "] 2 of 2" in os.read(reader, 10000).decode()
    first, second = table("runs/density-wave-sweep")
    assert (
        float(first["energy"]) == pytest.approx(float(second["energy"]))
        and int(second["steps"]) > 0
    )


def test_names_stay_text():
    folder = "a $(touch b) '%a'"
    solid = "solid=[{name='$x_$', from=0, to=1e-4, temperature=300}]"
    values = "--vary=define.hot=+300+p/2,-(-310)"
    rarefy("sweep", "plates.toml", "-o", folder, "--set", solid, values, "--plot=$x_$_energy")
    assert [row["define.hot"] for row in table(folder)] == ["'+300+p/2", "'-(-310)"]

    Path("bin").mkdir()
    Path("bin/sbatch").write_text(
        '#!/bin/sh\necho "$@" > options\n'
        'for task in 0 1; do SLURM_ARRAY_TASK_ID=$task bash sweep.sbatch >&2; done; echo 7'
    )
    Path("bin/sbatch").chmod(0o755)
    path = {"PATH": f"{Path('bin').resolve()}:{os.environ['PATH']}"}
    command = [RAREFY, "sweep", "plates.toml", "-o", folder, "--overwrite", "--vary=define.p=1:9:5"]
    assert "job 7, of 2 tasks" in execute([*command, "--slurm=--time=5"], env=path).stdout
    assert "--time=5 --array=0-1" in Path(folder, "options").read_text()
    assert [row["status"] for row in table(folder)] == ["finished"] * 5 and not list(
        Path().rglob("b")
    )


@pytest.mark.parametrize(
    "arguments, words",
    [
        ([], "give a key to vary"),
        (["--vary=define.p"], "a value is missing"),
        (["--vary=define.pp=1,2"], "did you mean define.p?"),
        (["--vary=define.p=1,2,5 mbar"], "only some values have a unit"),
        (["--vary=define.p=1:5mbar:3"], "only one end has a unit"),
        (["--vary=define.p=1mbar,2mm"], "wrong dimension"),
        (["--vary=define.p=0,5,1,5"], "the decimal mark is a point"),
        (["--vary=define.p=0:5:3:log"], "neither 0"),
        (["--vary=define.p=1:5"], "first:last:count"),
        (["--vary=define.p=1,2", "--set=define.p=3"], "given twice"),
        (["--vary=define.p=1,2", "--measured=absent.csv"], "absent.csv: cannot read"),
        (["--vary=define.p=1,2", "--jobs=0"], "at least 1"),
    ],
)
def test_bad_input_is_refused_before_anything_runs(arguments, words):
    assert words in sweep(*arguments, code=2).stderr and not Path("study").exists()


def test_from_python():
    script = """
import rarefy, warnings
with warnings.catch_warnings(record=True) as caught:
    pressures = {"define.p": ["-1 Pa", "1 Pa", "2 Pa"]}
    study = rarefy.sweep("plates.toml", pressures, set={"define.hot": 330})
flux = study["x_min_energy"]
assert flux[0] != flux[0] and 1.8 < flux[2] / flux[1] < 2 and "failed" in str(caught[0].message)
assert study.run(1).probes["middle"]["temperature"][0] == study["probe_middle_temperature"][1]
open("gauge.csv", "w").write("p (mbar);x_min energy [mW];error (%)\\n0,015;9000;10\\n")
(axes,) = rarefy.Sweep(study.folder).plot(["x_min_energy (kW)"], ["gauge.csv"]).axes
ours, theirs = axes.containers
assert abs(ours[0].get_ydata()[1] * 1e3 - flux[1]) < 1e-9 and axes.get_xlabel() == "p (Pa)"
assert abs(theirs[2][0].get_segments()[0] - [[1.5, 0.0081], [1.5, 0.0099]]).max() < 1e-12
"""
    execute([sys.executable, "-Bc", script], env={"PYTHONPATH": str(ROOT / "python")})
