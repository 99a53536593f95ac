"""Open faces, solids, forces and shocks."""

import random
from math import erf

import numpy as np
import pytest

from harness import case, free_flight, run
from walls import C0, FACES, deck, flow_rate, integral, net_loads, shock, volumes

FREE = dict(model="none")


def test_poiseuille_flow_with_partial_accommodation():
    plates = [f"boundary.{face}.accommodation=0.5" for face in FACES[:2]]
    for k, known in [(0.01, 7.974), (1, 1.678), (10, 2.315)]:
        assert flow_rate(k, *plates) == pytest.approx(known, rel=0.005)


def test_the_profile_of_a_shock_at_mach_3():
    scaled = shock(3)[1]
    for x, density in zip([-2, -1, 1, 2], [0.063, 0.200, 0.810, 0.947]):
        assert scaled(x)["density"] == pytest.approx(density, abs=0.004)
    for x, temperature in zip([-3, -2, -1, 0], [0.100, 0.288, 0.633, 0.910]):
        assert scaled(x)["temperature"] == pytest.approx(temperature, abs=0.004)


@pytest.mark.parametrize("mach, gas", [(1.2, "hard-sphere"), (3, "hard-sphere"),
                                       (8, "hard-sphere"), (8, "maxwell")])
def test_shocks_converge_unaided_with_constant_fluxes(mach, gas):
    output = shock(mach, f"gas.model={gas}")[0]
    assert output.summary["iterations"] < 100 and output.stderr == ""
    last = output.last
    rho, u, theta = last["density"], last["velocity"][:, 0], last["temperature"]
    stress, heat = last["stress"][:, 0], last["heat_flux"][:, 0]
    speed = mach * (5 / 3) ** 0.5
    for flux, upstream in [
        (rho * u, speed),
        (rho * (u**2 + theta) + stress, speed**2 + 1),
        (rho * u * (u**2 / 2 + 2.5 * theta) + stress * u + heat, speed * (speed**2 / 2 + 2.5)),
    ]:
        assert np.ptp(flux) < 1e-4 * upstream and flux.mean() == pytest.approx(upstream, rel=2e-3)


def test_free_molecules_effuse_through_a_thin_slit():
    """A wall of thickness d passes the share 1 - d/2 of what meets a slit of width 1."""
    thin = 1e-3
    crowded = [0.5 - 0.02, 0.5, 0.5 + 0.02]
    output = run(deck(
        gas=FREE, space=dict(edges=[[-0.1, 0, thin, 0.1], [0, 0.3, *crowded, 1]], degree=3),
        boundary=dict(x_min=dict(kind="open", pressure=2, temperature=2),
                      x_max=dict(kind="open", density=0, temperature=2),
                      y_min=dict(kind="symmetry"), y_max=dict(kind="symmetry")),
        solid=[dict(name="plate", to=[thin, 1], temperature=2) | {"from": [0, 0.5]}]), "out")
    effusion = 0.5 * (2 / (2 * np.pi)) ** 0.5
    assert output.summary["surfaces"]["x_max"]["mass"] == pytest.approx(
        effusion * (1 - thin / 2), rel=3e-4)


@pytest.mark.parametrize("dimensions", [2, 3])
def test_free_molecular_drag_on_a_box(dimensions):
    speed, wall = 1.5, 1.3
    stream = dict(kind="open", density=1, velocity=[speed, 0, 0])
    box = {"name": "box", "from": [1] * dimensions, "to": [2] * dimensions, "temperature": wall}
    output = run(deck(gas=FREE, space=dict(elements=[3] * dimensions, length=[3] * dimensions),
                      boundary={face: stream for face in FACES[:2 * dimensions]}, solid=[box],
                      velocity=dict(order=6)), "out")

    def pressure(u):
        share, bell = (1 + erf(u / C0)) / 2, np.exp(-u * u / 2) / (2 * np.pi) ** 0.5
        return (1 + u * u) * share + u * bell + (u * share + bell) * (np.pi * wall / 2) ** 0.5

    drag = pressure(speed) - pressure(-speed) + 2 * (dimensions - 1) * speed / (2 * np.pi) ** 0.5
    assert output.summary["surfaces"]["box"]["force"][0] == pytest.approx(drag, rel=2e-3)


@pytest.mark.parametrize("velocity, path", [([0.1, -0.2, 0], 1), ([3, -1, 0.5], 0.01)])
def test_a_uniform_stream_stays_uniform(velocity, path):
    stream = dict(kind="open", pressure=3, temperature=1.5, velocity=velocity)
    output = run(deck(gas=dict(model="hard-sphere", mean_free_path=path),
                      space=dict(elements=[3, 2], length=[1, 2]),
                      boundary={face: stream for face in FACES[:4]}), "out")
    np.testing.assert_allclose(output.last["density"], 2, atol=1e-11)
    np.testing.assert_allclose(output.last["velocity"] - velocity, 0, atol=1e-11)
    assert output.stderr == ""


@pytest.mark.parametrize("gas, height", [(FREE, 4), (dict(model="ipl", mean_free_path=1), 1),
                                         (dict(model="ipl", mean_free_path=0.02), 1)])
def test_an_isothermal_atmosphere(gas, height):
    output = run(deck(gas=gas | dict(acceleration=[-2 / height, 0, 0]), steady=dict(tolerance=1e-8),
                      space=dict(elements=8, length=1, degree=4, stretch=1),
                      boundary={face: dict(temperature=2) for face in FACES[:2]}), "out")
    exact = np.exp(-output.last["x"] / height) / (1 - np.exp(-1 / height)) / height
    np.testing.assert_allclose(output.last["density"], exact, rtol=1e-6)
    assert net_loads(output)[1] == pytest.approx(-2 / height, rel=1e-6)


def test_a_closed_channel_with_a_temperature_gradient_pumps_but_has_no_net_flow():
    ratios = []
    for gas in (dict(model="hard-sphere", mean_free_path=path) for path in (0.3, 3, 300)):
        wall = dict(temperature="min(2, max(1, x/8 + 0.5))")
        faces = dict(x_min=wall, x_max=wall, y_min=dict(kind="symmetry"), y_max=wall)
        channel = deck(gas=gas, space=dict(edges=[[0, 2, 4, 8, 12, 14, 16], [0, 0.1, 0.15]]),
                       boundary=faces, velocity=dict(order=24, collision_order=6))
        output = run(channel, f"{len(ratios)}")
        last, loads = output.last, output.summary["surfaces"]
        assert abs(integral(last, last["density"] * last["velocity"][..., 0])) < 1e-6
        ratios.append(-loads["x_max"]["force"][0] / loads["x_min"]["force"][0])
    assert 1 < ratios[0] < ratios[1] < ratios[2]
    assert ratios[2] == pytest.approx(2**0.5, rel=0.01)
    assert loads["x_max"]["error"]["force"][0] < 0.01 * loads["x_max"]["force"][0]
    # Order 8 has too few grazing flights, and gives 1.32.
    assert "order is too low" in run(channel, "coarse", "velocity.order=8").stderr


def test_a_knudsen_pump_drives_gas_toward_the_hot_end_of_its_gap():
    output = run(case("knudsen-pump"), "out")
    assert output.history["momentum_x"][-1] > 1e-3 and output.stderr == ""


@pytest.mark.parametrize("path", [1, 0.01])
def test_each_pocket_keeps_its_own_mass(path):
    divider = {"name": 'a "wall", b', "from": 0.4, "to": 0.5, "temperature": 1.2}
    output = run(deck(gas=dict(model="hard-sphere", mean_free_path=path), solid=[divider],
                      space=dict(elements=10, length=1), boundary=dict(x_min={}, x_max={}),
                      initial=[dict(density="x < 0.4 ? 1 : (x > 0.5 ? 3 : -1)")]), "out", ranks=3)
    last = output.last
    assert integral(last, last["density"] * (last["x"] < 0.45)) == pytest.approx(0.4, abs=1e-12)
    assert integral(last, last["density"] * (last["x"] > 0.45)) == pytest.approx(1.5, abs=1e-12)
    assert (last["solid"] == (abs(last["x"] - 0.45) < 0.05)).all()
    assert output.history['a "wall", b_force_x'][-1] < -1.5


def random_device(generator):
    dimensions = generator.choice([1, 2, 2, 3])
    counts = [generator.randint(2, 3 if dimensions == 3 else 5) for _ in range(dimensions)]

    def wall(normals):
        velocity = [0 if i in normals else generator.uniform(-0.2, 0.2) for i in range(3)]
        return dict(temperature=f"{generator.uniform(0.9, 1.2)} + 0.02*x", velocity=velocity,
                    accommodation=generator.choice([1, 1, 0.6]))

    faces = {}
    for axis in range(dimensions):
        for face in FACES[2 * axis:2 * axis + 2] if generator.random() < 0.7 else []:
            opening = dict(kind="open", density=generator.uniform(0.8, 1.2))
            faces[face] = generator.choice([wall([axis]), opening, dict(kind="symmetry")])
    solids = []
    for _ in range(generator.randint(1, 3)):
        corners = np.array([sorted(generator.sample(range(n + 1), 2)) for n in counts])
        corners[0] = np.minimum(corners[0], [counts[0] - 2, counts[0] - 1])  # leaves some gas
        solids.append({"name": generator.choice("ab"), "from": corners[:, 0], "to": corners[:, 1],
                       **wall(range(dimensions))})
    force = [generator.uniform(-0.05, 0.05) for _ in range(3)]
    gas = dict(model="hard-sphere", mean_free_path=generator.choice([0.1, 2]), acceleration=force)
    space = dict(edges=[list(range(n + 1)) for n in counts], degree=1)
    return force, deck(gas=gas, space=space, boundary=faces, solid=solids, velocity=dict(order=4),
                       steady=dict(tolerance=1e-9))


@pytest.mark.parametrize("seed", range(16))
@pytest.mark.soak_unless(seed=range(4))
def test_random_devices_balance_on_any_ranks(seed):
    generator = random.Random(seed)
    force, device = random_device(generator)
    serial = run(device, "serial")
    last = serial.last
    mass = volumes(last) * last["density"]
    work = (mass[..., None] * last["velocity"] * force).sum()
    np.testing.assert_allclose(net_loads(serial), [0, *(mass.sum() * np.array(force)), work],
                               atol=1e-7)
    other = run(device, "other", ranks=generator.randint(2, 5), threads=generator.randint(1, 2))
    for name in ("density", "velocity", "temperature"):
        np.testing.assert_allclose(other.last[name], last[name], atol=1e-8)


@pytest.mark.parametrize("scheme", ["rk3", "imex"])
def test_a_force_accelerates_a_periodic_gas_exactly(scheme):
    settings = ["gas.model=maxwell", "time.end=1", "gas.acceleration=['0.3*cos(20*t)', 0, 0.2]"]
    history = run(free_flight(), "out", *settings, f"time.scheme={scheme}").history
    np.testing.assert_allclose(history["momentum_z"], 0.2 * history["time"], atol=1e-13)
    np.testing.assert_allclose(history["momentum_x"], 0.015 * np.sin(20 * history["time"]),
                               atol=2e-5 * 0.015)


def test_a_periodic_gas_rests_in_a_potential():
    well = ["gas.acceleration=['0.6*pi*cos(2*pi*x)', 0, 0]", "gas.model=hard-sphere",
            "initial.density=exp(0.3*sin(2*pi*x))", "space.points=32"]
    first, last = run(free_flight(), "out", *well, ranks=2).snapshots
    np.testing.assert_allclose(last["density"], first["density"], atol=1e-10)


def test_a_force_acts_where_a_fast_stream_is():
    """Seen from the stream, a force at rest in space is one that travels."""
    still = run(free_flight(), "still", "gas.acceleration=['sin(2*pi*(x + 5*t))', 0, 0]",
                "velocity.center=[0,0,0]", "time.step=0.001")
    moving = run(free_flight(), "moving", "gas.acceleration=['sin(2*pi*x)', 0, 0]",
                 "initial.velocity=[5, 0, 0]")
    np.testing.assert_allclose(moving.last["density"], still.last["density"], atol=2e-5)
