"""SIGKILL at seeded moments. Checkpoints take much of the time, so many kills land in a write."""

import random
import time
import xml.etree.ElementTree as xml
from pathlib import Path

import numpy as np
import pytest

from harness import Output, assert_resumes_like_a_plain_run, case, kill, load, run, run_command
from harness import skewed, started, stop_after, wait_until
from walls import assert_same_flow


def soak(kills):
    return pytest.param(kills, [1, 2, 3], marks=pytest.mark.soak)


def newest_step():
    return max((load(path)["step"] for path in Output("out").checkpoints), default=-1)


def survive_kills(deck, settings, kills, ranks):
    generator = random.Random(kills)
    for attempt in range(kills):
        before, known = newest_step(), set(Output("out").checkpoints)
        command = run_command(deck, "out", *settings, "checkpoint.steps=1", flags=["--resume"],
                              ranks=generator.choice(ranks))
        with started(command) as process:
            assert any(line.startswith("Scheme") for line in process.stdout)
            if attempt % 5 == 0:  # however slow the machine, the run gets on
                wait_until(lambda: set(Output("out").checkpoints) - known)
            time.sleep(generator.uniform(0, 0.15))
            kill(process)
            assert "damaged" not in process.stderr.read()
        assert newest_step() >= before
        if Path("out/fields.xdmf").exists():
            for item in xml.parse("out/fields.xdmf").findall(".//DataItem[@Format='HDF']"):
                assert Path("out", item.text.partition(":")[0]).exists()
    assert newest_step() > 0


@pytest.mark.parametrize("kills, ranks", [(12, [1, 1, 2]), soak(200)])
def test_a_periodic_run(kills, ranks):
    deck, settings = skewed(2), ["time.end=30000", "output.interval=0.3"]
    survive_kills(deck, settings, kills, ranks)
    run(deck, "out", *settings, **stop_after(2))
    assert_resumes_like_a_plain_run(deck, *settings)


@pytest.mark.parametrize("kills, ranks", [soak(50)])
def test_a_transient_between_walls(kills, ranks):
    deck = case("oscillating-plate")
    survive_kills(deck, ["time.end=1000"], kills, ranks)
    end = f"time.end={np.ceil(load(Output('out').checkpoints[-1])['time']) + 1}"
    resumed, plain = run(deck, "out", end, flags=["--resume"]), run(deck, "plain", end)
    assert resumed.history["step"].tolist() == list(range(resumed.summary["steps"] + 1))
    for ours, theirs in zip(resumed.snapshots, plain.snapshots, strict=True):
        # The default tolerance, times the plate's speed.
        np.testing.assert_allclose(ours["velocity"], theirs["velocity"], atol=1e-5 * 0.05)


@pytest.mark.parametrize("kills, ranks", [soak(50)])
def test_a_steady_run(kills, ranks):
    """Its tolerance is out of reach until the end, so that every kill finds it at work."""
    settings = ["space.elements=[24,24]", "gas.mean_free_path=0.5", "steady.tolerance=1e-13"]
    survive_kills(case("cavity"), settings, kills, ranks)
    resumed = run(case("cavity"), "out", "steady.tolerance=1e-7", flags=["--resume"])
    assert_same_flow(resumed, run("out/deck.toml", "plain", "checkpoint.steps=none"))
