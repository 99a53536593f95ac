"""The job scripts, without a real Slurm."""

import csv
import os
import signal
from pathlib import Path

import pytest

from harness import ROOT, Output, case, columns, descendants, execute, skewed, started, wait_until

JOBS = ROOT / "jobs"


@pytest.mark.parametrize("mode", ["strong", "weak"])
def test_a_local_scaling_study(mode):
    command = [
        JOBS / "scaling-study",
        mode,
        "--ranks=1,2",
        "--threads=1,2",
        "--steps=2",
        "--deck",
        skewed(),
        "--output",
        "a study",
    ]
    execute(command)
    rows = Path("a study/scaling.csv").read_text()
    assert ("7x6x20" in rows) == (mode == "weak")
    table = columns(rows.replace("7x6x", ""))
    assert table["cores"].tolist() == [1, 2, 2, 4]
    ideal = table["stepping_seconds"][0] / (table["cores"] if mode == "strong" else 1)
    assert table["stepping_efficiency"] == pytest.approx(ideal / table["stepping_seconds"])
    assert Path("a study/scaling.png").exists()
    assert "another study" in execute([*command, "--steps=3"], 2).stderr


@pytest.mark.soak
def test_the_spatial_experiments_can_be_stopped_and_continued():
    command = [
        JOBS / "reproduce-paper",
        "--only=taylor-green",
        "--set",
        "space.points=[8,8]",
        "--set",
        "velocity.collision_order=5",
    ]
    with started(command) as process:
        wait_until(Path("runs/paper/runs/taylor-green/fixed/snapshot-0001.h5").exists)
        process.terminate()
        process.communicate(timeout=60)
    assert process.returncode == 75
    execute(command)
    assert "Cheaper reference" in Path("runs/paper/report.md").read_text()
    assert Output("runs/paper/runs/taylor-green/fixed").summary["time"] == 2
    execute([JOBS / "reproduce-paper", "--only=hexa-gaussian", "--set", "space.points=[4,4,8]"])
    execute(
        [
            JOBS / "reproduce-paper",
            "--only=density-wave",
            "--only=varying-regime",
            "--set",
            "velocity.collision_order=4",
            "--set",
            "space.points=4",
        ]
    )
    assert len(list(Path("runs/paper/figures").iterdir())) == 7


def stand_ins(folder, **bodies):
    """The PATH on which these shell scripts replace the commands of their names."""
    folder.mkdir()
    for name, body in bodies.items():
        (folder / name).write_text(f"#!/bin/sh\n{body}\n")
        (folder / name).chmod(0o755)
    return f"{folder}:{os.environ['PATH']}"


def test_the_quickstart_counts_cores_and_not_hardware_threads(tmp_path):
    """Two sockets of six cores, with two threads each."""
    path = stand_ins(
        tmp_path / "tools",
        nproc="echo 24",
        lscpu="echo '# Core,Socket'; printf '%s\\n' $(seq -f %g,0 6) $(seq -f %g,1 6) | sed p",
        mpirun='echo "$2 ranks of $OMP_NUM_THREADS threads"; exit 9',
    )
    assert execute([JOBS / "quickstart"], 9, {"PATH": path}).stdout == "4 ranks of 3 threads\n"


@pytest.fixture
def batch(tmp_path):
    """The batch script's environment, with stand-ins for Slurm's commands."""
    tools = tmp_path / "tools"
    path = stand_ins(tools, squeue="echo 10:00", scontrol='echo "$@" >> scontrol.log')
    # A newer mpirun would look for the rest of this job's allocation.
    (tools / "site.sh").write_text("modules=()\nlauncher=(env -u SLURM_JOB_ID mpirun -np 2)\n")
    return {
        "PATH": path,
        "SLURM_JOB_ID": "7",
        "RAREFY_DECK": str(skewed(1)),
        "RAREFY_OUTPUT": "a; b",
        "RAREFY_SITE": str(tools / "site.sh"),
        "RAREFY_SLURM_DIR": str(JOBS / "slurm"),
    }


SCRIPT = JOBS / "slurm" / "hexa-gaussian.sbatch"
ENDLESS = ["--set", "time.end=1e5", "--set", "output.interval=none"]


@pytest.mark.parametrize(
    "arguments, code",
    [
        ([], 0),
        (["--set", "time.end=-1"], 2),
        (["--set", "time.step=0.4", "--set", "time.scheme=rk3"], 1),
    ],
)
def test_no_requeue_after_success_or_failure(batch, arguments, code):
    execute([SCRIPT, *arguments], code, batch)
    assert not Path("scontrol.log").exists()


def test_an_array_task_requeues_itself_alone_within_the_shorter_wall_time(batch):
    task = {"SLURM_ARRAY_JOB_ID": "7", "SLURM_ARRAY_TASK_ID": "3"}
    execute([SCRIPT, *ENDLESS, "--walltime", "00:01"], 0, {**batch, **task}, timeout=60)
    assert Output("a; b").summary["reason"] == "wall time"
    assert Path("scontrol.log").read_text() == "requeue 7_3\n"


@pytest.mark.parametrize("script", ["quickstart", "slurm/submit", "../tests/run"])
def test_scripts_answer_help(script):
    assert Path(script).name in execute([JOBS / script, "--help"]).stdout
    assert not Path("runs").exists()


@pytest.mark.parametrize("cancelled", [False, True])
def test_requeue_after_the_warning_signal_but_not_after_a_cancel(batch, cancelled):
    with started([SCRIPT, *ENDLESS], batch) as process:
        wait_until(Path("a; b/snapshot-0000.h5").exists)
        if cancelled:  # Slurm sends SIGTERM to the script, and the ranks stop
            process.terminate()
            os.kill(descendants(process.pid)[0], signal.SIGUSR1)
        else:
            process.send_signal(signal.SIGUSR1)
        process.communicate(timeout=60)
    assert Output("a; b").summary["status"] == "stopped"
    assert process.returncode == (75 if cancelled else 0)
    log = Path("scontrol.log")
    assert not log.exists() if cancelled else log.read_text() == "requeue 7\n"


@pytest.mark.parametrize("name, grids", [("cavity", ["8x8", "8x16"]), ("shock", ["17", "34"])])
def test_a_scaling_study_of_a_steady_deck(name, grids):
    execute([ROOT / "jobs" / "scaling-study", "weak", "--deck", case(name), "--steps=3"])
    rows = list(csv.DictReader(Path("runs/scaling-weak/scaling.csv").read_text().splitlines()))
    assert [row["grid"] for row in rows] == grids and int(rows[1]["bytes_sent"]) > 0
    assert all(float(row["transport_seconds"]) > 0 for row in rows)
