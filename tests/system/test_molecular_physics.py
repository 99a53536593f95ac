"""Gases with internal energy, against exact results, DSMC and measurements."""

import numpy as np
import pytest

from claims import assert_claim
from harness import case, run
from meshes import SMALL, on_mesh, rows_of, some
from walls import DIATOMIC, at, deck, load, net_loads, table

BOLTZMANN = 1.380649e-23
DSMC_GAS = dict(
    model="vss",
    molecular_mass=4.65e-26,
    viscosity=1.6677e-5,
    conductivity=0.02459,
    omega=0.74,
    alpha=1.36,
    internal_degrees=2,
    collision_number=3.236,
)
TEMPERATURES = dict(T_internal="internal_temperature", T_translational="translational_temperature")


def wave(mode, collision_number, **amplitudes):
    """The complex rate, over k^2, of one combination of the fields in a wave with k = 1."""
    gas = DIATOMIC | dict(mean_free_path=4e-4, collision_number=collision_number, prandtl=0.72)
    rho, u, v, t = (f"{1e-6 * amplitudes.get(name, 0)}*cos(x)" for name in ("rho", "u", "v", "t"))
    start = dict(density=f"1 + {rho}", velocity=[u, v, 0], temperature=f"1 + {t}")
    problem = deck(
        gas=gas,
        space=dict(points=4, length="2*pi"),
        velocity=dict(order=8),
        initial=[start],
        time=dict(end=1.5, step=0.004, scheme="imex"),
        output=dict(interval=0.5),
    )
    output = run(problem, "out", flags=["--overwrite"])
    first, last = (np.fft.rfft(mode(output.snapshots[i]))[1] for i in (1, 3))
    return np.log(first / last)


def test_waves_give_back_the_transport_coefficients_and_the_speed_of_sound():
    viscosity = 4e-4 / (np.pi / 2) ** 0.5
    conductivity, bulk, speed = 3.5 * viscosity / 0.72, 4 * 20 * viscosity / 15, 1.4**0.5
    shear = wave(lambda s: s["velocity"][:, 1], 3, v=1)
    heat = wave(lambda s: 2.5 * s["temperature"] - s["density"], 3, rho=-1, t=1)
    sound = wave(
        lambda s: s["density"] * s["temperature"] + speed * s["velocity"][:, 0],
        20,
        rho=1,
        u=speed,
        t=0.4,
    )
    found = 2 * sound.real - 4 / 3 * viscosity - 0.4 * conductivity / 3.5
    assert_claim(
        "waves",
        [shear.real, 3.5 * heat.real, found, sound.imag],
        [viscosity, conductivity, bulk, speed],
    )


@pytest.mark.parametrize("scheme", ["rk4", "imex"])
def test_the_temperatures_relax_by_jeans_law(scheme):
    rows = table("nitrogen-relaxation.csv")
    start = dict(number_density=1.6e22, temperature=359.217, internal_temperature=210.871)
    output = run(
        deck(
            gas=DSMC_GAS,
            initial=[start],
            velocity=dict(order=8),
            output=dict(interval=2e-7),
            time=dict(end=2.4e-6, step=2e-8, scheme=scheme),
        ),
        "out",
    )
    for column, name in TEMPERATURES.items():
        found = [snapshot[name].item() for snapshot in output.snapshots]
        assert found == pytest.approx(rows[f"{column}_jeans"], abs=0.02)
        assert found == pytest.approx(rows[column], abs=1.5)
    assert output.last["temperature"] == pytest.approx(0.6 * 359.217 + 0.4 * 210.871, rel=1e-12)


def test_as_the_collision_number_grows_the_gas_becomes_monatomic():
    heated = ["boundary.x_max.temperature=2", "velocity.order=8", "steady.tolerance=1e-9"]
    plain = run(case("couette"), "plain", *heated).last
    errors = []
    for number in (1e3, 1e4):
        molecule = ["gas.internal_degrees=2", f"gas.collision_number={number}"]
        last = run(case("couette"), f"{number}", *heated, *molecule).last
        errors.append(
            abs(last["translational_temperature"] - plain["temperature"]).max()
            + abs(last["stress"] - plain["stress"]).max()
        )
    assert errors[1] < 1e-4 and errors[0] / errors[1] == pytest.approx(10, rel=0.1)


def bin_means(snapshot, centres, values):
    """Of values(at), where at(name) is a field across a bin; by mass, and the density itself."""
    nodes, weights = np.polynomial.legendre.leggauss(4)
    positions = centres[:, None] + nodes * (centres[1] - centres[0]) / 2

    def field(name):
        return np.array([[at(snapshot, name, x) for x in row] for row in positions])

    density = field("density") @ weights
    return density / 2, (field("density") * values(field)) @ weights / density


@pytest.mark.parametrize("number_density, hot, speed, heat, shear", rows_of("nitrogen-plates.csv"))
def test_nitrogen_between_plates_matches_dsmc(number_density, hot, speed, heat, shear):
    faces = dict(
        x_min=dict(temperature=273, velocity=[0, -speed, 0]),
        x_max=dict(temperature=hot, velocity=[0, speed, 0]),
    )
    output = run(
        deck(
            gas=DSMC_GAS,
            space=dict(elements=12, length=1e-3),
            boundary=faces,
            initial=[dict(number_density=number_density, temperature=273)],
        ),
        "out",
        "steady.accuracy=1e-3",
    )
    wall, count = load(output, "x_min"), 2 if speed else 1
    assert_claim(
        "nitrogen-loads",
        [wall["energy"] + speed * wall["force"][1], wall["force"][1]][:count],
        [heat, shear][:count],
    )
    assert output.stderr == "" and abs(net_loads(output)[-1]) < 1e-5 * heat
    rows = table("nitrogen-profiles.csv")
    own = (rows["number_density"] == number_density) & (rows["speed"] == speed)
    x = rows["x"][own]
    for column, name in TEMPERATURES.items():
        density, found = bin_means(output.last, x, lambda field: field(name))
        assert_claim("nitrogen-profiles", found, rows[column][own])
    assert_claim("nitrogen-profiles", density / 4.65e-26, rows["n"][own])
    sliding = bin_means(output.last, x, lambda field: field("velocity")[..., 1])[1]
    assert sliding == pytest.approx(rows["v"][own], abs=max(0.01 * speed, 1))


def nitrogen_shock(mach, path, gas):
    """The snapshot of the shipped shock in a gas of 5 degrees, and its compression."""
    keys = [f"gas.{key}={value}" for key, value in gas.items()]
    output = run(
        case("shock"),
        "out",
        f"define.mach={mach}",
        "define.gamma=1.4",
        "gas.model=vss",
        "gas.omega=0.74",
        "gas.alpha=1.36",
        "gas.internal_degrees=2",
        f"gas.mean_free_path={path}",
        *keys,
    )
    return output.last, 6 * mach**2 / (mach**2 + 5)


@pytest.mark.parametrize("mach", [2, 4])
def test_shocks_are_as_thick_as_in_dsmc(mach):
    """The thickness is the integral of 4 r (1 - r), for the density r scaled from 0 to 1."""
    prandtl = 3.5 * BOLTZMANN / 4.65e-26 * 1.6677e-5 / 0.02459
    last, compression = nitrogen_shock(mach, 1, dict(collision_number=3.236, prandtl=prandtl))
    rows = table("nitrogen-shocks.csv")
    x, known = rows["x"][rows["mach"] == mach] / 9.8675e-5, rows["n"][rows["mach"] == mach] / 1.6e22
    centre = np.interp((1 + compression) / 2, last["density"], last["x"])
    shift = centre - np.interp((1 + compression) / 2, np.maximum.accumulate(known), x)
    found = bin_means(last, x + shift, lambda field: 1)[0]
    ours, theirs = ((density - 1) / (compression - 1) for density in (found, known))
    assert_claim("nitrogen-shock", (ours * (1 - ours)).sum(), (theirs * (1 - theirs)).sum())
    assert_claim("nitrogen-shock", np.diff(ours).max(), np.diff(theirs).max())


def test_a_weak_shock_matches_alsmeyers_measurement():
    gas = dict(collision_number=2.7, prandtl=3.5 * BOLTZMANN / 46.5e-27 * 1.663e-5 / 0.0242)
    last, compression = nitrogen_shock(1.53, 5 * np.pi / 16, gas)
    x, known = table("shock-alsmeyer.csv").values()
    x += np.interp((1 + compression) / 2, last["density"], last["x"]) - np.interp(0.5, known, x)
    assert_claim(
        "alsmeyer", [(at(last, "density", one) - 1) / (compression - 1) for one in x], known
    )


@pytest.mark.parametrize("kn", some([(0.1,), (0.3,), (1,), (3,), (10,)], [(1,)]))
def test_the_drag_of_a_sphere_in_air_matches_allen_and_raabes(kn):
    radius, speed, outer = 1e-6, 1e-3, 500
    pressure = 1.716e-5 * (np.pi / 2 * BOLTZMANN * 273 / 48.1e-27) ** 0.5 / (kn * radius)
    stream = dict(kind="open", pressure=pressure, temperature=273, velocity=[speed, 0, 0])
    sphere = on_mesh(
        ("sphere", dict(outer=outer, size=0.35, growth=outer)),
        dict(sphere=dict(temperature=273), shell=stream),
        True,
        space=dict(mesh_unit=radius),
        gas=dict(species="air"),
    )
    output = run(sphere, "out", *SMALL, "velocity.directions=24")
    a1, a2, a3 = (column[0] for column in table("sphere-allen-raabe.csv").values())
    assert_claim(
        "allen-raabe",
        load(output, "sphere")["force"][0],
        6 * np.pi * 1.716e-5 * radius * speed / (1 + kn * (a1 + a2 * np.exp(-a3 / kn))),
    )


@pytest.mark.parametrize("degrees, accommodation", [(2, 1), (3.65, 0.6)])
def test_free_molecular_heat_flux_is_exact(degrees, accommodation):
    faces = dict(x_min={}, x_max=dict(temperature=1.5, accommodation=accommodation))
    output = run(
        deck(
            gas=dict(model="none", internal_degrees=degrees),
            boundary=faces,
            space=dict(elements=2, length=1),
            velocity=dict(order=16),
        ),
        "out",
        "steady.tolerance=1e-10",
    )
    flux = (2 / np.pi) ** 0.5 / (2 - accommodation + accommodation / 1.5**0.5)
    wall, carried = load(output, "x_min"), flux * accommodation * 0.5
    assert [wall["energy"], wall["internal_energy"]] == pytest.approx(
        [(2 + degrees / 2) * carried, degrees / 2 * carried], rel=1e-7
    )


@pytest.mark.soak
def test_a_thick_nozzle_tends_to_isentropic_flow():
    """With walls that mirror, only the gas's own viscosity and conduction make entropy."""
    faces = dict(
        inlet=dict(kind="pressure", pressure=1),
        outlet=dict(kind="open", density=0),
        wall=dict(kind="symmetry"),
    )
    nozzle = on_mesh(
        ("nozzle", dict(throat=1, length=3, angle=10, size=0.35)), faces, True, gas=DIATOMIC
    )
    errors = []
    for path in (0.01, 0.003):
        output = run(
            nozzle,
            f"{path}",
            f"gas.mean_free_path={path}",
            "velocity.order=8",
            "velocity.directions=24",
            "steady.accuracy=none",
        )
        last, vessel = output.last, 1 + 0.2 * 0.0645**2  # the inlet has 9 times the throat's area
        flow = load(output, "outlet")["mass"] / (np.pi * 1.4**0.5 / 1.2**3 * vessel**3)
        core = (last["points"][:, 0] > 1) & (last["points"][:, 0] < 2.5)
        exponent = np.log(last["temperature"][core]).sum() / np.log(last["density"][core]).sum()
        errors.append([flow - 1, exponent - 0.4])
    assert (abs(np.array(errors[1])) < [0.01, 0.005]).all()
    assert abs(errors[1][1]) < abs(errors[0][1]) / 2


@pytest.mark.parametrize("scheme", ["rk4", "imex", "exponential"])
def test_a_transient_under_a_force_agrees_with_the_periodic_solver(scheme):
    start = dict(density="1 + 0.3*sin(pi*x)", internal_temperature="1.1 + 0.2*cos(pi*x)")
    gas = DIATOMIC | dict(mean_free_path=0.08, acceleration=["0.2*sin(pi*x)", 0.1, 0])
    tables = dict(gas=gas, initial=[start], velocity=dict(order=12, collision_order=8))
    time = dict(end=0.4, scheme=scheme) | ({} if scheme == "exponential" else dict(step=0.005))
    fourier = run(deck(space=dict(points=24, length=2), time=time, **tables), "fourier").last
    output = run(
        deck(space=dict(elements=12, degree=3, length=2), time=dict(end=0.4), **tables),
        "elements",
        "time.accuracy=none",
    )
    for name in ("density", "velocity", "heat_flux", *TEMPERATURES.values()):
        assert_claim(
            "transient", [at(output.last, name, x) for x in np.arange(24) / 12], fourier[name]
        )
