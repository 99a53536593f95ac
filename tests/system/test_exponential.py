"""Exact free flight with an error-controlled step, and symmetries in velocity."""

import shutil
import time
from pathlib import Path

import numpy as np
import pytest

from harness import ROOT, assert_same_run, case, compare, free_flight, rarefy, run, skewed
from harness import stop_after
from walls import deck

EXPONENTIAL = "time.scheme=exponential"
AUTO = "time.cfl=auto"
FIXED = ["adapt.scale.enabled=false", "adapt.order.enabled=false"]


def flown(start, duration):
    """The truncated system's exact solution, from the eigenvectors of each mode's whole matrix."""
    k, c = start["multi_index"], start["coefficients"]
    steps = k[:, None] - k[None]
    axes = range(c.ndim - 1)
    times_x = []
    for axis in axes:
        up = (steps == np.eye(3)[axis]).all(axis=2) * np.sqrt(k[:, axis, None])
        times_x.append((up + up.T) / start["scale"] + start["center"][axis] * np.eye(len(k)))
    modes = np.fft.fftn(c, axes=axes)
    for index in np.ndindex(c.shape[:-1]):
        numbers = [0 if 2 * j == n else (j + n // 2) % n - n // 2 for j, n in zip(index, c.shape)]
        rates, vectors = np.linalg.eigh(
            sum(
                2 * np.pi * j / length * a
                for j, length, a in zip(numbers[::-1], start["length"], times_x)
            )
        )
        modes[index] = vectors @ (np.exp(-1j * rates * duration) * (modes[index] @ vectors))
    return np.fft.ifftn(modes, axes=axes).real


@pytest.mark.parametrize(
    "points, order, ranks",
    [
        ([8], 9, 1),
        ([7], 4, 3),
        ([4, 6], 6, 2),
        ([1, 5], 3, 1),
        ([6, 3, 4], 4, 1),
        ([3, 4, 1], 5, 2),
    ],
)
def test_free_flight_is_exact_in_one_step_an_output(points, order, ranks):
    output = run(
        skewed(len(points)),
        "out",
        *FIXED,
        AUTO,
        "gas.model=none",
        f"space.points={points}",
        f"velocity.order={order}",
        "time.end=90",
        "output.times=[0.7, 3]",
        ranks=ranks,
    )
    assert (output.summary["steps"], output.summary["scheme"]) == (3, "exponential")
    start, *later = output.snapshots
    for snapshot in later:
        np.testing.assert_allclose(
            snapshot["coefficients"], flown(start, snapshot["time"]), rtol=0, atol=1e-12
        )


def test_the_error_follows_the_tolerance_and_the_invariants_hold():
    settings = [*FIXED, "gas.knudsen=2", "velocity.order=5", "output.interval=none"]
    reference = run(skewed(2), "reference", *settings, "time.scheme=rk4", "time.step=0.001")
    disturbance = np.linalg.norm(reference.last["coefficients"].std(axis=(0, 1)))
    for tolerance in (1e-4, 1e-6, 1e-8, 1e-10):
        output = run(skewed(2), f"{tolerance}", *settings, f"time.tolerance={tolerance}")
        error = np.linalg.norm(output.last["coefficients"] - reference.last["coefficients"], axis=2)
        assert tolerance / 30 < np.sqrt((error**2).mean()) / disturbance < 30 * tolerance
        assert output.drift() < 1e-12


@pytest.mark.parametrize("dimensions", [0, 1, 2, 3])
def test_ranks_threads_and_resuming_change_no_bit(dimensions):
    settings = [EXPONENTIAL, "gas.acceleration=['0.1*t', 0, 0.05]"]
    whole = run(skewed(dimensions), "whole", *settings)
    run(skewed(dimensions), "parts", *settings, ranks=3, **stop_after(4))
    parts = run(skewed(dimensions), "parts", *settings, threads=2, flags=["--resume"])
    assert_same_run(parts, whole)
    assert parts.summary["bytes_sent"] > 0 == whole.summary["bytes_sent"]
    run(skewed(dimensions), "limited", settings[1])
    assert compare("whole", "limited")["density"].max() < 2e-4


def test_a_brief_fall_of_the_knudsen_number_is_not_stepped_over():
    """Maxwell molecules lose their stress at a rate that is known, wherever they are."""
    pulse = deck(
        gas=dict(model="maxwell", knudsen="(t > 3 && t < 3.01) ? 0.02 : 1e9"),
        space=dict(points=8, length=100),
        time=dict(end=10),
        initial=[dict(density=1, temperature=[1.2, 0.9, 0.9])],
    )
    stress = run(pulse, "out", EXPONENTIAL).last["stress"][:, 0]
    assert stress == pytest.approx(0.2 * np.exp(-np.pi * 0.654292641157 / 2), rel=2e-3)


def test_auto_takes_it_only_where_the_deck_leaves_the_step_open():
    small = ["space.points=[12,12,4]", "time.end=0.1", "velocity.order=5"]
    for i, (setting, scheme) in enumerate(
        [
            ("time.scheme=auto", "exponential"),
            ("time.cfl=0.5", "rk3"),
            ("time.step=0.01", "rk3"),
            ("time.scheme=rk4", "rk4"),
            ("gas.knudsen=0.02", "rk3"),
            ("gas.knudsen=1e-5", "imex"),
        ]
    ):
        assert run(case("hexa-gaussian"), f"{i}", *small, setting).summary["scheme"] == scheme
    assert_same_run(run("0/deck.toml", "again"), run(case("hexa-gaussian"), "same", *small))


def test_a_run_of_format_1_keeps_its_steps():
    shutil.copytree(ROOT / "tests" / "data" / "format-1", "old")
    Path("open.toml").write_text(Path("old/deck.toml").read_text().replace("cfl = 0.5", ""))
    run("open.toml", "old", **stop_after(1))
    assert "cfl = 0.5" in Path("old/deck.toml").read_text()
    assert run("open.toml", "old", flags=["--resume"]).summary["exponential_steps"] == 0


@pytest.mark.parametrize(
    "first, second",
    [
        ("cfl=0.3", "scheme=exponential"),
        ("tolerance=1e-6", "scheme=rk3"),
        ("tolerance=1e-6", "cfl=0.3"),
        ("tolerance=1e-6", "step=0.01"),
    ],
)
def test_keys_that_contradict_each_other_are_refused(first, second):
    message = rarefy("check", free_flight(), f"--set=time.{first}", f"--set=time.{second}", code=2)
    assert all(f"time.{key.partition('=')[0]}" in message.stderr for key in (first, second))


def test_stiff_collisions_draw_a_warning():
    stiff = [EXPONENTIAL, "gas.knudsen=1e-6"]
    assert "stiff" in run(skewed(1), "a", *stiff, **stop_after(1)).stderr
    assert "stability limit" in run(skewed(1), "b", *stiff, "time.step=0.1", **stop_after(0)).stderr


def test_the_wall_time_is_kept_and_costs_no_bit():
    settings = ["space.points=[10,10,10]", "time.tolerance=1e-9"]
    start = time.monotonic()
    output = run(case("hexa-gaussian"), "out", *settings, flags=["--walltime=00:01"], code=75)
    assert output.summary["reason"] == "wall time" and time.monotonic() - start < 60
    more = output.summary["steps"] + 1
    run(case("hexa-gaussian"), "out", *settings, **stop_after(1))
    assert_same_run(output, run(case("hexa-gaussian"), "whole", *settings, **stop_after(more)))


@pytest.mark.parametrize(
    "points, settings, found",
    [
        ([8], [], ["axis x"]),
        ([1, 8], [], ["axis y"]),
        ([8], ["initial[0].velocity=[0, 3, 0]"], ["axis x"]),
        ([8], ["initial[0].temperature=[1, 1.1, 0.9]"], ["mirror y", "mirror z"]),
        ([8], ["gas.acceleration=[0, 0, 0.1]"], ["mirror y"]),
        ([8], ["initial[0].velocity=[0, 0, '1e-10*(x == 0.5)']"], ["mirror y"]),
        ([8], ["initial[0].temperature=[1, 1, '1 + 1e-10*(x == 0.5)']"], ["mirror y", "mirror z"]),
        ([8], ["gas.knudsen=1e-5"], ["axis x"]),
        ([6, 5], [], ["mirror z"]),
        ([4, 3, 3], [], []),
    ],
)
def test_symmetries_are_found_and_change_nothing(points, settings, found):
    wave = " + ".join(axis for axis, n in zip("xyz", points) if n > 1)
    problem = deck(
        gas=dict(knudsen=1),
        space=dict(points=points, length=[1] * len(points)),
        time=dict(end=0.05, cfl=0.5),
        output=dict(coefficients=True),
        initial=[dict(density=f"1 + 0.2*sin(2*pi*({wave}))")],
    )
    output = run(problem, "on", *settings, ranks=2)
    plain = run(problem, "off", *settings, "velocity.symmetries=false")
    assert (output.summary["symmetries"], plain.summary["symmetries"]) == (found, [])
    assert ", ".join(found) in output.stdout
    np.testing.assert_allclose(output.last["coefficients"], plain.last["coefficients"], atol=1e-12)


@pytest.mark.parametrize("name, found", [("heat-transfer", ["axis x"]), ("couette", ["mirror z"])])
def test_symmetries_between_walls(name, found):
    tight = "steady.tolerance=1e-11"
    assert run(case(name), "on", tight).summary["symmetries"] == found
    run(case(name), "off", tight, "velocity.symmetries=false")
    assert compare("on", "off")["temperature"] < 1e-10
