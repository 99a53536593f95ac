"""Starts rarefy, and reads what it wrote."""

import csv
import io
import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import h5py
import numpy as np

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("RAREFY_BUILD_DIR", ROOT / "build"))
RAREFY = str(BUILD / "bin" / "rarefy")
DATA = ROOT / "tests" / "data"
FIELDS = ["density", "velocity", "temperature", "stress", "heat_flux"]
INVARIANTS = ["mass", "momentum_x", "momentum_y", "momentum_z", "energy"]
# Two mpiruns that share a temporary folder can remove it under each other.
SCRATCH = tempfile.TemporaryDirectory(prefix="rarefy-", ignore_cleanup_errors=True)


def local_mpi_environment():
    """That of the scripts, with no binding, since tests run side by side."""
    script = 'source "$0"; allow_local_mpirun; env -0'
    listing = subprocess.check_output(["bash", "-c", script, ROOT / "jobs" / "environment.sh"])
    found = dict(entry.split("=", 1) for entry in os.fsdecode(listing).split("\0") if entry)
    binding = "bindto" if "PRTE_MCA_mapby" in found else "hwloc_default_binding_policy"
    return {**found, f"PRTE_MCA_{binding}": "none", "OMPI_MCA_hwloc_base_binding_policy": "none"}


ENVIRONMENT = {
    **local_mpi_environment(),
    "RAREFY": RAREFY,
    "HWLOC_COMPONENTS": "-linuxio,-pci,-opencl,-gl",  # no rank needs to look for devices
    "HWLOC_PLUGINS_PATH": "/dev/null",
    "OMP_NUM_THREADS": "1",
    "OMP_WAIT_POLICY": "passive",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "OMPI_MCA_odls_base_sigkill_timeout": "0",
    "TMPDIR": SCRATCH.name,
}


def case(name):
    return ROOT / "jobs" / "cases" / f"{name}.toml"


def skewed(dimensions=3):
    """A deck without any symmetry, on unequal sides, with both adaptations at work."""
    path = Path(f"skewed-{dimensions}d.toml")
    space = f"[space]\npoints = {[7, 6, 5][:dimensions]}\nlength = {[3, 4, 5][:dimensions]}\n"
    angles = [
        f"2*pi*{axis}/{length}" if i < dimensions else f"{i + 1}"
        for i, (axis, length) in enumerate(zip("xyz", [3, 4, 5]))
    ]
    path.write_text(
        f"""
{space if dimensions else ""}
[gas]
knudsen = "0.2 + 20*(t > 0.6)"
[velocity]
order = 7
collision_order = 6
[adapt.order]
enabled = true
max = 9
low = 0.6
[time]
end = 1.2
cfl = 0.5
[define]
a = "{angles[0]}"
b = "{angles[1]}"
c = "{angles[2]}"
[[initial]]
density = "0.7 + 0.02*sin(a + 0.3)*cos(b) + 0.03*sin(c - b)"
velocity = ["0.7 + 0.02*cos(c)", "0.03*sin(a) - 0.2", 0.1]
temperature = ["0.6 + 0.02*cos(a + b + 1)", 0.8, 0.7]
[[initial]]
density = "0.4 + 0.02*cos(a - c)"
velocity = [-0.8, 0.5, "0.3 + 0.02*sin(b)"]
temperature = 0.9
[output]
interval = 0.4
coefficients = true
"""
    )
    return path


def free_flight():
    """A density wave of amplitude 0.1 exp(-(2 pi t)^2 / 2)."""
    Path("flight.toml").write_text(
        "gas.model = 'none'\nspace = {points = 16, length = 1}\ntime.end = 0.2\n"
        "[[initial]]\ndensity = '1 + 0.1*cos(2*pi*x)'\n"
    )
    return Path("flight.toml")


def fault(kind, file="", rank=0, skip=0, count=1, within=""):
    """The environment in which the system misbehaves; see faults.cpp."""
    return {
        "LD_PRELOAD": f"{BUILD / 'lib' / 'libfaults.so'} {os.environ.get('LD_PRELOAD', '')}",
        "FAULT_KIND": kind,
        "FAULT_FILE": file,
        "FAULT_RANK": str(rank),
        "FAULT_SKIP": str(skip),
        "FAULT_COUNT": str(count),
        "FAULT_IN": within,
    }


def stop_after(steps):
    return dict(flags=["--resume", f"--max-steps={steps}"], code=75)


def peak_memory(command, env=None):
    """In bytes, of the largest process."""
    script = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], stdout=sys.stderr, "
        "check=True); print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    return 1024 * int(execute([sys.executable, "-c", script, *command], env=env).stdout)


def overrides(settings):
    return [word for setting in settings for word in ("--set", setting)]


def launcher(ranks):
    return ["mpirun", "-np", str(ranks)] if ranks > 1 else []


def execute(command, code=0, env=None, timeout=300, **options):
    """Runs to the end, and checks the exit code unless `code` is None. A hang is a failure."""
    with started(command, env, **options) as process:
        out, err = process.communicate(timeout=timeout)
    assert code is None or process.returncode == code, f"exit {process.returncode}\n{out}\n{err}"
    return subprocess.CompletedProcess(command, process.returncode, out, err)


@contextmanager
def started(command, env=None, **options):
    """A process that does not outlive the block."""
    process = subprocess.Popen(
        list(map(str, command)),
        env={**ENVIRONMENT, **(env or {})},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        **options,
    )
    try:
        yield process
    finally:
        kill(process)


def descendants(pid):
    """Each comes before its own. The last of an mpirun is a rank, even with a daemon between."""
    try:
        lists = [path.read_text() for path in Path(f"/proc/{pid}/task").glob("*/children")]
    except (FileNotFoundError, ProcessLookupError):
        return []
    children = sorted(int(child) for text in lists for child in text.split())
    return [found for child in children for found in (child, *descendants(child))]


def kill(process):
    """SIGKILL to a process that a test started, and to its ranks."""
    if process.poll() is None:
        for pid in descendants(process.pid):
            try:
                os.kill(pid, signal.SIGKILL)
            except ProcessLookupError:
                pass
        process.kill()
    process.wait()


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.002)


def run_command(deck, output, *settings, flags=(), ranks=1):
    return [*launcher(ranks), RAREFY, "run", deck, "--output", output, *overrides(settings), *flags]


def run(deck, output, *settings, flags=(), ranks=1, threads=1, code=0, env=None, **options):
    result = execute(
        run_command(deck, output, *settings, flags=flags, ranks=ranks),
        code,
        {"OMP_NUM_THREADS": str(threads), **(env or {})},
        **options,
    )
    return Output(output, result)


def rarefy(*arguments, code=0):
    return execute([RAREFY, *arguments], code)


def columns(text):
    rows = list(csv.DictReader(io.StringIO(text)))
    return {name: np.array([float(row[name] or "nan") for row in rows]) for name in rows[0]}


def compare(folder, reference):
    return columns(rarefy("compare", folder, reference).stdout)


def reference_rows(name):
    with (ROOT / "tests" / "reference" / name).open() as file:
        return list(csv.DictReader(file))


def load(path):
    with h5py.File(path, "r") as file:
        return {**file.attrs, **{name: data[()] for name, data in file.items()}}


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


class Output:
    def __init__(self, folder, result=None):
        self.folder = Path(folder)
        self.stdout = result and result.stdout
        self.stderr = result and result.stderr
        self.code = result and result.returncode

    @property
    def history(self):
        return columns((self.folder / "history.csv").read_text())

    @property
    def summary(self):
        return json.loads((self.folder / "summary.json").read_text())

    @property
    def snapshots(self):
        return [load(path) for path in sorted(self.folder.glob("snapshot-*.h5"))]

    @property
    def last(self):
        return self.snapshots[-1]

    @property
    def checkpoints(self):
        return sorted(self.folder.glob("checkpoint-*.h5"))

    def drift(self):
        history = self.history
        return max(np.ptp(history[name]) for name in INVARIANTS) / history["mass"][0]


def assert_same_run(found, expected, tolerance=0.0):
    """History, snapshots and XDMF. Only the wall time may differ."""
    ours, theirs = found.history, expected.history
    for name in ("step", "order", "scale"):
        np.testing.assert_array_equal(ours[name], theirs[name])
    for name in ["time", "dt", "indicator", "spatial_tail", *INVARIANTS]:
        np.testing.assert_allclose(ours[name], theirs[name], rtol=tolerance, atol=tolerance)
    assert len(found.snapshots) == len(expected.snapshots)
    for a, b in zip(found.snapshots, expected.snapshots):
        assert a.keys() == b.keys()
        assert a.get("component_names") == b.get("component_names")
        for name in a.keys() - {"component_names"}:
            np.testing.assert_allclose(a[name], b[name], rtol=0, atol=tolerance, err_msg=name)
    assert contents(found.folder)["fields.xdmf"] == contents(expected.folder)["fields.xdmf"]


def assert_resumes_like_a_plain_run(deck, *settings, ranks=1):
    """Goes on for a few steps from the stop in out/, and compares with a run that never stopped."""
    steps = Output("out").summary["steps"]
    assert Output("out").summary["status"] == "stopped"
    assert load(Output("out").checkpoints[-1])["step"] == steps
    assert_same_run(
        run(deck, "out", *settings, ranks=ranks, **stop_after(5)),
        run(deck, "plain", *settings, ranks=ranks, **stop_after(steps + 5)),
    )
