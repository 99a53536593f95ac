"""Resuming keeps the user's settings and results."""

import os
import signal
from pathlib import Path

import pytest

from harness import Output, assert_same_run, contents, fault, rarefy, run, run_command, skewed
from harness import started, stop_after

RESUME = ["--resume"]


def test_an_override_stays_in_force():
    deck, settings = skewed(1), ["time.end=2", "adapt.order.tolerance=0.02"]
    run(deck, "out", *settings, **stop_after(30))
    run("out/deck.toml", "out", **stop_after(1))
    resumed = run(deck, "out", flags=RESUME)
    assert "over from before: --set time.end=2" in resumed.stdout
    assert_same_run(resumed, run(deck, "whole", *settings))


def test_until_it_is_given_again_or_the_deck_is_edited():
    deck = skewed(1)
    run(deck, "out", "time.end=9", "output.times=[0.7]", **stop_after(3))
    assert run(deck, "out", "time . end=0.5", flags=RESUME).summary["time"] == 0.5
    deck.write_text(deck.read_text().replace("end = 1.2", "end = 0.9"))
    edited = run(deck, "out", flags=RESUME)
    assert "Dropped" in edited.stdout and "time.end from 0.5 to 0.9" in edited.stdout
    (edited.folder / "deck.toml").unlink()
    run(deck, "out", "time.end=1.1", "output.interval=1", **stop_after(1))
    times = [snapshot["time"] for snapshot in run(deck, "out", flags=RESUME).snapshots]
    assert times == [0, 0.5, 0.7, 0.9, 1, 1.1]


def test_a_runs_own_deck_resumes_it():
    run(skewed(1), "runs/w", "time.end=2", **stop_after(3))
    rarefy("run", "runs/w/deck.toml", "--resume")
    assert Output("runs/w").summary["time"] == 2 and os.listdir("runs") == ["w"]


@pytest.mark.parametrize(
    "file, skip, rank",
    [("checkpoint-", skip, 0) for skip in (0, 3, 11, 30)]
    + [("checkpoint-", 25, 1), ("history.csv", 0, 0), ("out/deck.toml", 0, 0)],
)
def test_a_passing_read_error_is_no_damage(file, skip, rank):
    deck = skewed(2)
    run(deck, "out", "checkpoint.steps=4", **stop_after(15))
    stale = fault("stale", file, rank, skip, count=3)
    resumed = run(deck, "out", flags=RESUME, ranks=rank + 1, env=stale)
    assert resumed.stderr == "" and "at step 15" in resumed.stdout
    assert_same_run(resumed, run(deck, "whole"), 1e-12)


def test_a_lasting_one_changes_nothing():
    newest = run(skewed(2), "out", "checkpoint.steps=4", **stop_after(15)).checkpoints[-1]
    before = contents("out")
    stale = fault("stale", newest.name, rank=1, skip=5, count=10**6)
    message = run(skewed(2), "out", flags=RESUME, ranks=2, env=stale, code=1).stderr
    assert message.count("Stale file handle") == 1 and "damaged" not in message
    assert contents("out") == before


def test_superseded_snapshots_stay_until_they_are_replaced():
    deck = skewed(1)
    run(deck, "out", **stop_after(3))
    run(deck, "out", flags=RESUME).checkpoints[-1].write_text("")
    before = contents("out")
    run(deck, "out", **stop_after(1))
    assert contents("out")["snapshot-0003.h5.superseded"] == before["snapshot-0003.h5"]
    run(deck, "out", flags=RESUME)
    assert not list(Path("out").glob("*.superseded"))


@pytest.mark.parametrize("settings", [[], ["time.end=1.6"]])
def test_deleted_snapshots_leave_the_series(settings):
    (run(skewed(1), "out").folder / "snapshot-0001.h5").unlink()
    series = contents(run(skewed(1), "out", *settings, flags=RESUME).folder)["fields.xdmf"]
    assert b"snapshot-0001" not in series and b"snapshot-0002" in series


def test_a_signal_during_set_up_still_lets_the_run_take_a_step():
    text = skewed(1).read_text()
    os.mkfifo("pipe.toml")
    with started(run_command("pipe.toml", "out")) as process:
        with open("pipe.toml", "w") as pipe:  # returns once the run is reading its deck
            process.send_signal(signal.SIGUSR1)
            pipe.write(text)
        process.communicate(timeout=60)
    assert process.returncode == 75 and Output("out").summary["steps"] == 1
