"""Files that all ranks write through MPI-IO, and every way in which that can fail."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from harness import RAREFY, ROOT, Output, assert_same_run, contents, execute, fault, rarefy, run
from harness import skewed, stop_after

RESUME = ["--resume"]


def io_libraries():
    """Open MPI may have two, and any other MPI has its own."""
    if not shutil.which("ompi_info") or "Open MPI" not in rarefy("--version").stdout:
        return [pytest.param({}, id="default")]
    names = re.findall(r"MCA io: (\w+)", subprocess.check_output("ompi_info", text=True))
    return [pytest.param({"OMPI_MCA_io": name}, id=name) for name in names or ["ompio"]]


@pytest.fixture(params=io_libraries())
def library(request):
    """With every rank an aggregator, so that each has writes of its own to fail."""
    return request.param | {"OMPI_MCA_io_ompio_num_aggregators": "4"}


@pytest.mark.parametrize("ranks", [1, 2, 3, 4])
@pytest.mark.soak_unless(ranks=[1, 4])
def test_the_transfer_is_collective_and_resumes_bit_for_bit(library, ranks):
    """The six planes go two to a rank, so the fourth is idle."""
    deck = skewed(2)
    stopped = run(deck, "12:30/out", ranks=ranks, env=library, **stop_after(5))
    is_parallel = re.search(r"HDF5: [\d.]+ \((parallel|serial)\)", rarefy("--version").stdout)[1]
    expected = "collective" if is_parallel == "parallel" else "direct"
    assert stopped.summary["file_transfer"] == expected
    assert ("have no planes" in stopped.stderr) == (ranks == 4)
    resumed = run(deck, "12:30/out", flags=RESUME, ranks=ranks % 4 + 1, env=library)
    assert_same_run(resumed, run(deck, "whole"))
    assert not [name for name in contents("12:30/out") if "partial" in name]


def assert_failure_keeps_the_last_checkpoint(ranks, environment):
    deck = skewed(2)
    kept = run(deck, "out", **stop_after(3)).checkpoints[0]
    before = kept.read_bytes()
    failed = run(deck, "out", flags=RESUME, ranks=ranks, env=environment, code=None, timeout=30)
    # An HDF5 built with assertions, as in Debian unstable, aborts when it cannot write its layout.
    if environment["FAULT_KIND"] == "kill" or "H5F__dest: Assertion" in failed.stderr:
        assert failed.code not in (0, 75) and list(Path("out").glob("*.partial"))
    else:
        assert failed.code == 1 and len(re.findall("(?m)^error: ", failed.stderr)) == 1
        assert failed.summary["status"] == "failed" and not list(Path("out").glob("*.partial"))
    assert failed.checkpoints == [kept] and kept.read_bytes() == before
    assert_same_run(run(deck, "out", flags=RESUME), run(deck, "whole"), 1e-12)
    return failed.stderr


@pytest.mark.parametrize(
    "ranks, environment",
    [
        (1, fault("full", "checkpoint-")),
        (1, fault("full", "checkpoint-", skip=12)),
        (1, fault("lose", "checkpoint-", skip=12)),
        (1, fault("kill", "checkpoint-", skip=12)),
        (1, fault("full", "snapshot-")),
        (3, fault("full", "checkpoint-")),
        (3, fault("full", "checkpoint-", skip=12)),
        (3, fault("lose", "checkpoint-")),
    ],
)
@pytest.mark.soak_unless(ranks=[1])
def test_a_fault_in_the_layout_keeps_the_last_checkpoint(ranks, environment):
    assert_failure_keeps_the_last_checkpoint(ranks, environment)


@pytest.mark.parametrize(
    "ranks, kind, file, rank",
    [
        (1, "full", "checkpoint-", 0),
        (2, "full", "checkpoint-", 0),
        (3, "full", "snapshot-", 1),
        (4, "full", "checkpoint-", 2),
        (4, "full", "checkpoint-", "all"),
        (3, "lose", "checkpoint-", 2),
        (3, "kill", "checkpoint-", 1),
    ],
)
@pytest.mark.soak_unless(ranks=[1, 3])
def test_a_fault_in_the_rows_keeps_the_last_checkpoint(library, ranks, kind, file, rank):
    environment = library | fault(kind, file, rank, within="rows")
    message = assert_failure_keeps_the_last_checkpoint(ranks, environment)
    assert kind == "kill" or f"out/{file}" in message


def test_a_write_that_hangs_is_ended_by_the_watchdog(library):
    stuck = fault("hang", "checkpoint-", 1, within="rows") | {"RAREFY_MPI_IO_TIMEOUT": "1.5"}
    assert "no progress for 1.5 s" in assert_failure_keeps_the_last_checkpoint(3, library | stuck)


def test_a_disk_that_is_really_full(library, tmp_path):
    Path("disk").mkdir()
    if execute(["mount", "-t", "tmpfs", "-o", "size=1m", "none", "disk"], None).returncode != 0:
        pytest.skip("needs the right to mount")
    try:
        deck = skewed(2)
        kept = run(deck, "disk/out", **stop_after(3)).checkpoints
        room = os.statvfs("disk")
        Path("disk/ballast").write_bytes(bytes(room.f_bavail * room.f_frsize - 40000))
        failed = run(deck, "disk/out", flags=RESUME, ranks=4, env=library, code=1, timeout=30)
        assert failed.stderr.count("No space left") == 1 and failed.checkpoints == kept
        Path("disk/ballast").unlink()
        assert_same_run(run(deck, "disk/out", flags=RESUME), run(deck, "whole"), 1e-12)
    finally:
        execute(["umount", tmp_path / "disk"])


@pytest.mark.soak
@pytest.mark.parametrize("kind", ["full", "lose"])
@pytest.mark.parametrize("rank", [0, 1])
def test_a_fault_at_any_moment_of_a_write_leaves_no_rank_waiting(library, kind, rank):
    """Each write of a checkpoint fails in turn, until there are no more."""
    for skip in range(200):
        environment = library | fault(kind, "checkpoint-", rank, skip)
        output = run(skewed(2), f"out-{skip}", "time.end=0", ranks=2, env=environment, code=None,
                     timeout=60)
        assert not list(output.folder.glob("*.partial"))
        if output.code == 0:
            break
        assert output.code == 1 and len(re.findall("(?m)^error: ", output.stderr)) == 1
        assert not output.checkpoints
    assert skip > 3 and output.code == 0
    assert run(skewed(2), output.folder, "time.end=0.1", flags=RESUME).stderr == ""


def test_hints_reach_the_library(library):
    """With rank 0 as the only aggregator, rank 1 has no write that could fail."""
    library.pop("OMPI_MCA_io_ompio_num_aggregators")
    broken = library | fault("full", "checkpoint-", 1, within="rows")
    hints = "romio_cb_write=enable; cb_config_list=*:*; cb_nodes={}"
    for nodes, code in [(3, 1), (1, 0)]:
        run(skewed(2), f"{nodes}", "time.end=0", ranks=3, code=code,
            env=broken | {"RAREFY_MPI_IO_HINTS": hints.format(nodes)})
    assert Output("1").checkpoints


@pytest.mark.parametrize(
    "name, value", [("RAREFY_MPI_IO_HINTS", "cb_nodes"), ("RAREFY_MPI_IO_HINTS", "a=1,b=2"),
                    ("RAREFY_MPI_IO_TIMEOUT", "5 min")])
def test_a_bad_setting_is_refused(name, value):
    refused = run(skewed(1), "out", ranks=2, env={name: value}, code=2)
    assert refused.stderr.count(name) == 1 and not refused.folder.exists()


@pytest.mark.fresh_install
def test_a_build_on_serial_hdf5_restarts():
    execute([ROOT / "cmake" / "install-dependencies", "serial-hdf5"])
    execute(["cmake", "-S", ROOT, "-B", "build", "-DHDF5_C_COMPILER_EXECUTABLE=/usr/bin/h5cc"])
    execute(["cmake", "--build", "build", "--target=rarefy", "-j", os.cpu_count()], timeout=1200)
    serial = Path("build/bin/rarefy").resolve()
    assert "(serial)" in execute([serial, "--version"]).stdout
    deck = skewed(2)
    execute(["mpirun", "-np", "4", serial, "run", deck, "--output=out", "--max-steps=5"], 75)
    execute(["mpirun", "-np", "3", serial, "run", deck, "--output=out", "--resume"])
    assert Output("out").summary["file_transfer"] == "direct"
    execute([RAREFY, "run", deck, "--output=whole"])
    assert_same_run(Output("out"), Output("whole"))
