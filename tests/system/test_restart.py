"""Stopping, resuming, and everything that can go wrong in between."""

import os
import random
import resource
import shutil
import signal
import xml.etree.ElementTree as xml
from pathlib import Path

import h5py
import numpy as np
import pytest

from harness import (
    DATA,
    Output,
    assert_resumes_like_a_plain_run,
    assert_same_run,
    case,
    contents,
    descendants,
    load,
    run,
    run_command,
    skewed,
    started,
    stop_after,
    wait_until,
)

RESUME = ["--resume"]
ENDLESS = "time.end=30000"


@pytest.mark.parametrize("dimensions", [0, 1, 2, 3])
@pytest.mark.parametrize(
    "setting", ["time.scheme=auto", "time.scheme=imex", "adapt.order.tolerance=0.02"]
)
@pytest.mark.soak_unless(dimensions=[0, 2])
def test_resumed_equals_uninterrupted_bit_for_bit(dimensions, setting):
    deck = skewed(dimensions)
    whole = run(deck, "whole", setting)
    done = 0
    for steps in (0, 1, 5, 7):
        done += steps
        part = run(deck, "parts", setting, **stop_after(steps))
        assert (part.summary["status"], part.summary["steps"]) == ("stopped", done)
    parts = run(deck, "parts", setting, flags=RESUME)
    assert_same_run(parts, whole)
    assert parts.summary["status"] == "finished" and len(parts.checkpoints) == 2
    assert (np.diff(parts.history["wall_seconds"]) >= 0).all()


@pytest.mark.parametrize("dimensions", [0, 1, 2, 3])
@pytest.mark.soak_unless(dimensions=[0, 2])
def test_resume_on_other_ranks(dimensions):
    deck = skewed(dimensions)
    whole = run(deck, "whole")
    run(deck, "stopped", ranks=3, **stop_after(9))
    for ranks in (1, 2, 7):
        shutil.copytree("stopped", f"{ranks}")
        assert_same_run(run(deck, f"{ranks}", flags=RESUME, ranks=ranks, threads=2), whole, 1e-12)


@pytest.mark.parametrize("dimensions", [0, 1, 2, 3])
@pytest.mark.parametrize("stop", ["SIGUSR1", "SIGTERM", "SIGINT", "walltime"])
@pytest.mark.soak_unless(dimensions=[0, 2])
def test_every_kind_of_stop(dimensions, stop):
    """A signal goes to the last rank alone, which has no planes if the problem is homogeneous."""
    deck, settings = skewed(dimensions), [ENDLESS, "output.times=[0.1]", "time.step=0.002"]
    flags = ["--walltime", "0-00:00:01"] if stop == "walltime" else []
    with started(run_command(deck, "out", *settings, flags=flags, ranks=2)) as process:
        if stop != "walltime":
            wait_until(Path("out/snapshot-0001.h5").exists)
            os.kill(descendants(process.pid)[-1], getattr(signal, stop))
        process.communicate(timeout=60)
    assert process.returncode == 75
    assert Output("out").summary["reason"] == ("wall time" if stop == "walltime" else "signal")
    assert_resumes_like_a_plain_run(deck, *settings, ranks=2)


def test_a_finished_run_is_left_alone_or_extended():
    deck = skewed(1)
    before = contents(run(deck, "out", "time.end=0.8").folder)
    for end in (0.8, 0.5):
        assert "nothing to do" in run(deck, "out", f"time.end={end}", flags=RESUME).stdout
    assert contents("out") == before
    assert_same_run(run("out/deck.toml", "out", "time.end=1.2", flags=RESUME), run(deck, "whole"))


@pytest.mark.parametrize(
    "setting, key",
    [
        ("space.points=8", "space.points"),
        ("space.length=6", "space.length"),
        ("gas.eta=9", "gas.eta"),
        ("gas.model=maxwell", "gas.model"),
        ("gas.knudsen=2", "gas.knudsen"),
        ("define.b=1", "define.b"),
        ("velocity.collision_order=5", "velocity.collision_order"),
    ],
)
def test_another_problem_is_refused(setting, key):
    before = contents(run(skewed(1), "out", **stop_after(3)).folder)
    assert key in run(skewed(1), "out", setting, flags=RESUME, code=2).stderr
    assert contents("out") == before


def truncate(path):
    os.truncate(path, path.stat().st_size // 2)


def flip(path, offset=-1000):
    data = bytearray(path.read_bytes())
    data[offset] ^= 0x10
    path.write_bytes(data)


def change_state(path):
    with h5py.File(path, "r+") as file:
        file.attrs.modify("scale_reference", 0.5)


@pytest.mark.parametrize("damage", [truncate, flip, change_state, lambda path: path.write_text("")])
def test_a_damaged_checkpoint_is_passed_over(damage):
    deck = skewed(2)
    older, newest = run(deck, "out", "checkpoint.steps=4", **stop_after(15)).checkpoints
    damage(newest)
    shutil.copytree("out", "hopeless")
    resumed = run(deck, "out", flags=RESUME, ranks=2)
    assert resumed.stderr.count(f"{newest} is damaged") == 1 and "at step 12" in resumed.stdout
    assert_same_run(resumed, run(deck, "whole"), 1e-12)

    damage(Path("hopeless") / older.name)
    before = contents("hopeless")
    assert "no good checkpoint" in run(deck, "hopeless", flags=RESUME, ranks=2, code=2).stderr
    assert contents("hopeless") == before


@pytest.mark.soak
def test_a_flipped_byte_anywhere_is_noticed_or_harmless():
    deck = skewed(0)
    whole = run(deck, "whole")
    newest = run(deck, "stopped", "checkpoint.steps=10", **stop_after(12)).checkpoints[-1]
    noticed = 0
    for offset in random.Random(4).sample(range(newest.stat().st_size), 60):
        shutil.copytree("stopped", f"{offset}")
        flip(Path(f"{offset}") / newest.name, offset)
        resumed = run(deck, f"{offset}", flags=RESUME)
        noticed += "is damaged" in resumed.stderr
        assert_same_run(resumed, whole)
    assert noticed > 20


def test_format_version_1_resumes_and_a_newer_one_is_refused():
    shutil.copytree(DATA / "format-1", "old")
    shutil.copytree(DATA / "format-1", "new")
    old, whole = run("old/deck.toml", "old", flags=RESUME), run("old/deck.toml", "whole")
    for name in whole.history.keys() - {"wall_seconds"}:
        np.testing.assert_allclose(old.history[name], whole.history[name], rtol=1e-12, atol=1e-12)
    assert [snapshot["format_version"] for snapshot in old.snapshots][:3] == [1, 1, 3]
    for ours, theirs in zip(old.snapshots, whole.snapshots, strict=True):
        for name in ours.keys() - {"format_version"}:
            np.testing.assert_allclose(ours[name], theirs[name], rtol=0, atol=1e-12)
    for item in xml.parse("old/fields.xdmf").findall(".//DataItem[@Format='HDF']"):
        file, _, name = item.text.partition(":/")
        assert name in load(Path("old", file))
    with h5py.File(Output("new").checkpoints[-1], "r+") as file:
        file.attrs.modify("format_version", 99)
    before = contents("new")
    assert "newer" in run("new/deck.toml", "new", flags=RESUME, code=2).stderr
    assert contents("new") == before


def test_results_are_never_replaced_unasked():
    deck = skewed(1)
    first = run(deck, "out")
    for name in ("notes.txt", "snapshot-best.h5", "checkpoint-1.h5"):
        Path("out", name).write_text("mine")
    before = contents("out")
    assert "--overwrite" in run(deck, "out", code=2).stderr
    run(deck, "out", "time.end=-1", flags=["--overwrite"], code=2)
    run(deck, "out", flags=["--overwrite", "--resume"], code=2)
    assert contents("out") == before

    for path in first.folder.glob("checkpoint-0*"):
        path.unlink()
    assert "checkpoints are gone" in run(deck, "out", flags=RESUME, code=2).stderr

    run(deck, "out", "time.end=0", flags=["--overwrite"])
    assert sorted(contents("out")) == [
        "checkpoint-000000000.h5",
        "checkpoint-1.h5",
        "deck.toml",
        "fields.xdmf",
        "history.csv",
        "notes.txt",
        "snapshot-0000.h5",
        "snapshot-best.h5",
        "summary.json",
    ]


def test_a_users_own_deck_toml_is_not_replaced():
    text = skewed(1).rename("deck.toml").read_text()
    run("deck.toml", ".", flags=["--overwrite"], code=2)
    assert Path("deck.toml").read_text() == text


def test_a_folder_in_use_is_refused_and_a_kill_frees_it():
    deck, settings = skewed(1), [ENDLESS, "output.times=[]", "output.interval=none"]
    with started(run_command(deck, "out", *settings)):
        wait_until(Path("out/snapshot-0000.h5").exists)
        assert "in use" in run(deck, "out", *settings, flags=["--overwrite"], code=2).stderr
    assert run(deck, "out", *settings, **stop_after(2)).summary["steps"] == 2
    assert not Path("out/.rarefy.lock").exists()


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_file_size_limit_fails_cleanly(ranks):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (20_000_000, 20_000_000))  # above MPI's own files

    settings = [
        "space.points=[24,24,24]",
        "velocity.order=9",
        "output.coefficients=false",
        "time.end=0",
    ]
    output = run(
        skewed(),
        "out",
        *settings,
        ranks=ranks,
        code=1,
        preexec_fn=limit,
        env={"PMIX_MCA_gds": "hash"},
    )
    assert output.stderr.count("File too large") == 1 and not output.checkpoints


def test_a_folder_that_cannot_be_made():
    Path("file").write_text("")
    assert run(skewed(1), "file/out", ranks=2, code=1).stderr.count("cannot make the folder") == 1


@pytest.mark.large
def test_a_checkpoint_above_two_gibibytes_a_rank():
    """Two ranks each hold one plane of 2.2 GB."""
    settings = [
        "space.points=[108,108,2]",
        "velocity.order=50",
        "velocity.scale=1.2",
        "adapt.scale.enabled=false",
        "velocity.collision_order=4",
        "time.step=1e-4",
        "initial=[{density = '1 + 0.1*sin(pi*x)*cos(pi*y) + 0.1*cos(pi*z)'}]",
    ]
    stopped = run(case("hexa-gaussian"), "out", *settings, ranks=2, **stop_after(1))
    assert stopped.checkpoints[0].stat().st_size > 2 * 2**31
    resumed = run(case("hexa-gaussian"), "out", *settings, ranks=2, **stop_after(1))
    plain = run(case("hexa-gaussian"), "plain", *settings, ranks=2, **stop_after(2))
    assert "Resuming  at step 1" in resumed.stdout
    assert_same_run(resumed, plain)
    with h5py.File(resumed.checkpoints[-1]) as ours, h5py.File(plain.checkpoints[-1]) as theirs:
        assert ours.attrs["data_checksum"] == theirs.attrs["data_checksum"]
        np.testing.assert_array_equal(ours["coefficients"][1, -1], theirs["coefficients"][1, -1])
    shutil.rmtree("out")
    shutil.rmtree("plain")
