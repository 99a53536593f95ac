"""Flows in time on grids of elements."""

from math import erfc

import numpy as np
import pytest

from harness import case, run, stop_after
from walls import FACES, deck, integral

FREE = "gas.model=none"
ERFC = np.vectorize(erfc)


@pytest.mark.soak
def test_the_free_flight_shock_tube():
    """Ordinates turn the smooth profile into stairs, so the error falls only as the order grows."""
    errors = []
    for order in (12, 48):
        last = run(case("shock-tube"), f"{order}", FREE, f"velocity.order={order}",
                   "time.end=0.1", "time.accuracy=none").last
        speed = (last["x"] - 0.5) / 0.1
        exact = ERFC(speed / 2**0.5) / 2 + 0.125 * ERFC(-speed / 1.6**0.5) / 2
        errors.append(integral(last, abs(last["density"] - exact)))
    assert errors[1] < errors[0] / 2 and errors[1] < 2e-3


def test_the_suddenly_started_plate_in_free_flight():
    output = run(case("oscillating-plate"), "out", FREE, "boundary.x_min.velocity=[0, 0.01, 0]",
                 "time.end=0.15", "velocity.order=40", "space.stretch=1", "time.accuracy=none")
    last = output.last
    exact = 0.01 * ERFC(last["x"] / (0.15 * 2**0.5)) / 2
    assert abs(last["velocity"][:, 1] - exact).max() < 0.01 * 0.01
    np.testing.assert_allclose(output.history["x_min_force_y"], -0.01 / (2 * np.pi) ** 0.5, 1e-6)


def euler_density(x, time):
    """Sod's problem for a monatomic gas."""
    left, right = (5 / 3) ** 0.5, (5 / 3 * 0.8) ** 0.5
    low, high = 0.1, 1
    for _ in range(60):
        p = (low + high) / 2
        u = 3 * left * (1 - p**0.2)
        low, high = (p, high) if u > (p - 0.1) * (6 / (p + 0.025)) ** 0.5 else (low, p)
    s = (x - 0.5) / time
    fan = np.clip((3 * left - s) / (4 * left), p**0.2, 1) ** 3
    shock = right * (8 * p + 0.2) ** 0.5
    return np.where(s < u, fan, np.where(s < shock, 0.125 * (4 * p + 0.1) / (p + 0.4), 0.125))


def test_the_sod_tube_approaches_euler():
    """The contact's width falls as the root of the mean free path."""
    errors = []
    for path, elements in [(1e-2, 40), (1e-3, 120)]:
        output = run(case("shock-tube"), f"{path}", f"gas.mean_free_path={path}",
                     f"space.elements={elements}", "velocity.order=7", "time.tolerance=1e-3")
        for snapshot in output.snapshots:
            assert snapshot["density"].min() > 0 and snapshot["temperature"].min() > 0
        last = output.last
        errors.append(integral(last, abs(last["density"] - euler_density(last["x"], 0.15))))
    assert errors[1] < errors[0] / 2 and errors[1] < 0.015


@pytest.mark.parametrize("path", [1, 0.01])
def test_a_transient_keeps_its_mass_and_ends_at_the_steady_answer(path):
    small = ["space.elements=[3,3]", "velocity.order=5", f"gas.mean_free_path={path}"]
    steady = run(case("cavity"), "steady", *small, "steady.tolerance=1e-8")
    output = run(case("cavity"), "transient", *small, "time.end=3000", "time.tolerance=1e-3",
                 "initial.density=1")
    assert np.ptp(output.history["mass"]) < 1e-10 and output.summary["steps"] < 200
    np.testing.assert_allclose(output.last["velocity"], steady.last["velocity"], atol=1e-5)
    assert output.history["y_max_force_x"][-1] == pytest.approx(
        steady.summary["surfaces"]["y_max"]["force"][0], rel=1e-4)


def test_the_error_follows_the_tolerance_and_the_order_of_a_fixed_step():
    def velocity(setting):
        return run(case("oscillating-plate"), setting, "time.end=1", setting,
                   "space.elements=4", "velocity.order=5").last["velocity"] / 0.05

    exact = velocity("time.tolerance=1e-8")
    for tolerance in (1e-3, 1e-5):
        assert abs(velocity(f"time.tolerance={tolerance}") - exact).max() < tolerance
    coarse, fine = (abs(velocity(f"time.step={step}") - exact).max() for step in (0.1, 0.025))
    assert coarse / fine > 4**2


def test_neither_the_smallest_element_nor_the_knudsen_number_limits_the_step():
    def steps(*settings):
        return run(case("oscillating-plate"), "-".join(settings), "time.end=1", "velocity.order=5",
                   "time.tolerance=1e-3", *settings).summary["steps"]

    plain = steps("space.stretch=3")
    assert steps("space.stretch=1e4") < 2 * plain
    assert steps("gas.mean_free_path=1e-6") < 2 * plain


def test_a_brief_pulse_is_not_stepped_over_and_adds_its_mass():
    pulse = dict(mass_flux="0.1*exp(-((t - 7)/0.05)^2)")
    output = run(deck(space=dict(elements=4, length=2), boundary=dict(x_min=pulse, x_max={}),
                      velocity=dict(order=5), time=dict(end=10, tolerance=1e-4),
                      initial=[dict(density=1)]), "out")
    assert output.history["mass"][-1] == pytest.approx(2 + 0.005 * np.pi**0.5, abs=1e-6)


def test_a_transient_resumes_on_other_ranks():
    lid = dict(velocity=["0.1*sin(3*t)", 0, 0], accommodation=0.8)
    faces = {face: dict(accommodation=0.9) for face in FACES[:4]} | dict(y_max=lid)
    moving = deck(gas=dict(model="ipl", mean_free_path=0.01), boundary=faces,
                  space=dict(elements=[2, 3], length=[1, 1]), velocity=dict(order=4),
                  time=dict(end=0.5), output=dict(interval=0.25), initial=[dict(density=1)])
    whole = run(moving, "whole")
    run(moving, "parts", ranks=2, **stop_after(0))
    run(moving, "parts", ranks=3, **stop_after(9))
    parts = run(moving, "parts", flags=["--resume"], threads=2)
    assert [snapshot["time"] for snapshot in parts.snapshots] == [0, 0.25, 0.5]
    np.testing.assert_allclose(parts.last["velocity"], whole.last["velocity"], atol=1e-6)
    assert (np.diff(parts.history["step"]) == 1).all()
