"""The job scripts under a real single-node Slurm, in a network namespace of its own."""

import os
import socket
import tempfile
from contextlib import ExitStack
from pathlib import Path

import pytest

from harness import (
    RAREFY,
    ROOT,
    Output,
    assert_same_run,
    case,
    execute,
    overrides,
    run,
    started,
    wait_until,
)

pytestmark = pytest.mark.slurm

CONFIGURATION = """
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmUser=root
AuthInfo=socket={home}/munge.socket,cred_expire=10
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SlurmdParameters=config_overrides
MailProg=/bin/true
StateSaveLocation={home}
SlurmdSpoolDir={home}
SlurmctldPidFile={home}/slurmctld.pid
SlurmdPidFile={home}/slurmd.pid
NodeName={host} NodeAddr=127.0.0.1 CPUs=2
PartitionName=only Nodes=ALL Default=YES
"""


@pytest.fixture(scope="module")
def slurm():
    """Runs a command inside the cluster."""
    execute([ROOT / "cmake" / "install-dependencies", "slurm"], timeout=1800)
    with ExitStack() as stack:
        home = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        home.chmod(0o755)
        (home / "slurm.conf").write_text(CONFIGURATION.format(host=socket.gethostname(), home=home))
        (home / "munge.key").write_bytes(os.urandom(128))
        (home / "munge.key").chmod(0o600)
        environment = {"SLURM_CONF": str(home / "slurm.conf"), "OMPI_MCA_oob_tcp_if_include": "lo"}

        holder = stack.enter_context(
            started(["unshare", "-n", "sh", "-c", "echo; exec sleep 3600"])
        )
        holder.stdout.readline()
        enter = ["nsenter", "-t", holder.pid, "-n"]

        def inside(*command, code=0, env=None):
            return execute([*enter, *command], code, {**environment, **(env or {})}, timeout=600)

        def daemon(*command):
            quiet = ["sh", "-c", f'exec "$@" > {home}/{command[0]}.log 2>&1', "sh"]
            stack.enter_context(started([*enter, *quiet, *command], environment))

        inside("ip", "link", "set", "lo", "up")
        inside("ip", "address", "add", "127.0.0.2/8", "dev", "lo")
        daemon(
            "munged",
            "--foreground",
            "--force",
            f"--socket={home}/munge.socket",
            f"--key-file={home}/munge.key",
            f"--pid-file={home}/munge.pid",
            f"--seed-file={home}/seed",
        )
        wait_until((home / "munge.socket").exists)
        daemon("slurmctld", "-D")
        daemon("slurmd", "-D")
        wait_until(lambda: inside("sinfo", "-h", "-o", "%t", code=None).stdout.strip() == "idle")
        yield inside


def submit(slurm, *settings):
    return slurm(
        ROOT / "jobs" / "slurm" / "submit",
        "--parsable",
        "--cpus-per-task=1",
        "--time=10",
        ROOT / "jobs" / "slurm" / "hexa-gaussian.sbatch",
        *overrides(settings),
    ).stdout.strip()


def final_state(slurm, job):
    wait_until(lambda: slurm("squeue", "-h", "-j", job, code=None).stdout == "", 300)
    return slurm("scontrol", "show", "job", job).stdout


def test_signal_checkpoint_requeue_completion(slurm):
    """Cutting the time limit makes Slurm itself send its warning signal."""
    settings = ["time.end=5", "time.cfl=0.5", "output.interval=1"]
    job = submit(slurm, *settings)
    wait_until(Path("runs/hexa-gaussian/snapshot-0000.h5").exists)
    slurm("scontrol", "update", f"JobId={job}", "TimeLimit=2")
    wait_until(lambda: "Restarts=1" in slurm("scontrol", "show", "job", job).stdout)
    slurm("scontrol", "update", f"JobId={job}", "TimeLimit=10")
    assert "JobState=COMPLETED" in final_state(slurm, job)
    log = Path(f"slurm-{job}.out").read_text()
    assert "Stopped (signal)" in log and "Resuming" in log and "on 2 ranks" in log
    assert_same_run(
        Output("runs/hexa-gaussian"), run(case("hexa-gaussian"), "plain", *settings, ranks=2)
    )


def test_a_steady_job(slurm):
    script = ROOT / "jobs" / "slurm" / "hexa-gaussian.sbatch"
    job = slurm(ROOT / "jobs" / "slurm" / "submit", "--parsable", "--cpus-per-task=1", script,
                env={"RAREFY_DECK": str(case("cavity")), "RAREFY_OUTPUT": "job"}).stdout.strip()
    assert "JobState=COMPLETED" in final_state(slurm, job)
    lid = [output.summary["surfaces"]["y_max"]["force"]
           for output in (Output("job"), run(case("cavity"), "plain"))]
    assert lid[0] == pytest.approx(lid[1], rel=1e-5)


def test_a_failed_or_cancelled_job_is_not_requeued(slurm):
    state = final_state(slurm, submit(slurm, "time.end=-1"))
    assert "JobState=FAILED" in state and "Restarts=0" in state
    job = submit(slurm, "time.end=100", "output.interval=none")
    wait_until(Path("runs/hexa-gaussian/snapshot-0000.h5").exists)
    slurm("scancel", job)
    state = final_state(slurm, job)
    assert "JobState=CANCELLED" in state and "Restarts=0" in state


def test_a_sweep_as_an_array_whose_task_is_requeued(slurm):
    settings = ["--set=velocity.order=8", "--set=space.elements=[24,24]", "--jobs=2"]
    command = [RAREFY, "sweep", case("cavity"), "--vary=gas.mean_free_path=0.1:0.4:4", *settings]
    job = slurm(*command, "--slurm=--time=10").stdout.split()[2].rstrip(",")
    wait_until(lambda: len(list(Path().glob("runs/*/*/history.csv"))) >= 2)
    slurm("scancel", "--batch", "--signal=USR1", f"{job}_0")
    wait_until(lambda: "Restarts=1" in slurm("scontrol", "show", "job", f"{job}_0").stdout)
    assert final_state(slurm, job).count("JobState=COMPLETED") == 2
    assert Path("runs/cavity-sweep/sweep.csv").read_text().count(",finished,") == 4


def test_a_scaling_study_through_sbatch(slurm):
    slurm(ROOT / "jobs" / "scaling-study", "strong", "--slurm", "--ranks=1,2", "--steps=5")
    assert len(Path("runs/scaling-strong/scaling.csv").read_text().splitlines()) == 3
    assert Output("runs/scaling-strong/ranks-2-threads-1").summary["ranks"] == 2
