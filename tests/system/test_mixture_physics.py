"""Mixtures against published results, exact limits, and one gas."""

import numpy as np
import pytest

from claims import assert_claim
from harness import FIELDS, case, reference_rows, run
from meshes import SMALL, on_mesh
from mixtures import flows, plates, spheres
from walls import DIATOMIC, UNCHECKED, at, deck, integral, load, table

BOLTZMANN = 1.380649e-23
ARGON_KRYPTON = dict(
    model="vss",
    component=[
        dict(name="Ar", molecular_mass=6.63e-26, diameter=4.11e-10, omega=0.81, alpha=1.4),
        dict(name="Kr", molecular_mass=13.91e-26, diameter=4.7e-10, omega=0.8, alpha=1.32),
    ],
)


def binned(dsmc, field, x_min, x_max):
    """The field of each species between DSMC's plates, in its bins."""
    numbers = np.array([dsmc["n_Ar"].mean(), dsmc["n_Kr"].mean()])
    start = dict(number_density=numbers.sum(), fractions=numbers / numbers.sum(), temperature=273)
    faces = dict(x_min=x_min, x_max=x_max)
    path = deck(
        gas=ARGON_KRYPTON, space=dict(elements=12, length=1e-3), boundary=faces, initial=[start]
    )
    output = run(path, "out")
    assert output.stderr == ""
    last, offsets = output.last, np.linspace(-0.018, 0.018, 10)
    return np.array(
        [
            np.mean([at(last, field, 1e-3 * x) for x in middle + offsets], axis=0)
            for middle in dsmc["x_over_L"]
        ]
    )


def test_couette_flow_of_argon_and_krypton():
    dsmc = table("mixture-couette.csv")
    walls = [dict(temperature=273, velocity=[0, speed, 0]) for speed in (-50, 50)]
    found = binned(dsmc, "component_velocity", *walls)
    assert_claim("mixture-couette", found[..., 1].T, [dsmc["v_Ar"], dsmc["v_Kr"]])


@pytest.mark.parametrize("knudsen, difference", [(0.5, 20), (1, 20), (5, 20), (0.5, 100), (5, 100)])
def test_heat_transfer_in_argon_and_krypton(knudsen, difference):
    dsmc = table("mixture-heat.csv")
    kept = (dsmc["Kn_label"] == knudsen) & (dsmc["dT_K"] == difference)
    dsmc = {name: column[kept] for name, column in dsmc.items()}
    walls = [dict(temperature=273 + sign * difference / 2) for sign in (-1, 1)]
    found = binned(dsmc, "component_temperature", *walls)
    assert_claim(
        "mixture-heat", found.T / difference, np.array([dsmc["T_Ar"], dsmc["T_Kr"]]) / difference
    )


@pytest.mark.parametrize(
    "mach, light, mass",
    [
        (1.5, 0.1, 0.5),
        (1.5, 0.5, 0.25),
        (1.5, 0.5, 0.5),
        (1.5, 0.9, 0.5),
        (3, 0.1, 0.5),
        (3, 0.5, 0.5),
        (3, 0.9, 0.5),
    ],
)
def test_kosuges_shocks(mach, light, mass):
    settings = [f"define.mach={mach}", f"define.light={light}", f"define.light_mass={mass}"]
    output = run(case("mixture-shock"), "out", *settings, "steady.accuracy=none")
    assert output.stderr == ""
    last = output.last
    compression = 4 * mach**2 / (mach**2 + 3)
    speed = mach * (5 / 3 / (1 - light + light * mass)) ** 0.5
    heating = (5 * mach**2 - 1) / (4 * compression)
    number = last["density"] / (last["fraction"] @ [1, mass])
    own = {"Total": (number, last["velocity"][:, 0], last["temperature"])}
    for i, (name, share) in enumerate(zip("AB", [1 - light, light])):
        own[name] = (
            number * last["fraction"][:, i] / share,
            last["component_velocity"][:, i, 0],
            last["component_temperature"][:, i],
        )
    for name, (n, u, temperature) in own.items():
        last[f"n{name}"] = (n - 1) / (compression - 1)
        last[f"u{name}"] = (u / speed * compression - 1) / (compression - 1)
        last[f"T{name}"] = (temperature - 1) / (heating - 1)
    grid = np.linspace(-2, 2, 201)
    middle = np.interp(0.5, [at(last, "nTotal", x) for x in grid], grid)
    rows = [
        row
        for row in reference_rows("mixture-shocks.csv")
        if tuple(map(float, list(row.values())[:3])) == (mach, light, mass)
    ]
    assert len(rows) > 100
    found = [at(last, row["quantity"], middle + float(row["x_over_l"]) / 0.9975) for row in rows]
    known = [float(row["value"]) for row in rows]
    if mach < 2:
        assert_claim("mixture-weak-shock", found, known)
    else:
        assert_claim("mixture-strong-shock", found, known)


@pytest.mark.parametrize(
    "gas",
    [dict(model="hard-sphere"), dict(model="ipl"), DIATOMIC],
    ids=["spheres", "ipl", "molecules"],
)
@pytest.mark.parametrize("path", [0.01, 0.1, 1, 10])
def test_two_identical_species_between_plates_are_one_gas(gas, path):
    gas = gas | dict(mean_free_path=path)
    twins = plates(
        gas | dict(component=[dict(name="a"), dict(name="b")]),
        [0.3, 0.7],
        1.25,
        velocity=[0, 0.5, 0],
    )
    both = run(twins, "both", *UNCHECKED)
    faces = dict(x_min={}, x_max=dict(temperature=1.5, velocity=[0, 0.5, 0]))
    one = run(deck(gas=gas, space=dict(elements=12, length=1), boundary=faces), "one", *UNCHECKED)

    def results(output):
        wall = load(output, "x_min")
        return [
            wall["energy"],
            *wall["force"][:2],
            *output.last["temperature"],
            *output.last["density"],
        ]

    assert_claim("twins", results(both), results(one))
    np.testing.assert_allclose(both.last["fraction"][:, 0], 0.3, atol=1e-6)


@pytest.mark.parametrize(
    "gas", [dict(model="hard-sphere", mean_free_path=0.2), DIATOMIC], ids=["atoms", "molecules"]
)
@pytest.mark.parametrize("scheme", ["rk3", "imex", "exponential"])
def test_two_identical_species_on_a_periodic_grid_are_one_gas(gas, scheme):
    waves = [
        dict(density="0.4 + 0.1*sin(2*pi*x)", velocity=[0.3, 0.1, 0], temperature=1.2),
        dict(density=0.6, temperature=0.9),
    ]
    tables = dict(
        space=dict(points=12, length=1),
        time=dict(end=0.3, scheme=scheme),
        velocity=dict(order=7, scale=1),
    )
    tables["adapt"] = dict(scale=dict(enabled=False))
    one = run(deck(gas=gas, initial=waves, **tables), "one")
    twins = gas | dict(component=[dict(name="a"), dict(name="b")])
    mixed = run(
        deck(gas=twins, initial=[wave | dict(fractions=[0.3, 0.7]) for wave in waves], **tables),
        "mixed",
    )
    for name in FIELDS:
        np.testing.assert_allclose(mixed.last[name], one.last[name], atol=2e-6, err_msg=name)

    # Each wave as a species of its own.
    waves = [wave | dict(fractions=fractions) for wave, fractions in zip(waves, ([1, 0], [0, 1]))]
    apart = run(deck(gas=twins, initial=waves, **tables), "apart")
    assert apart.drift() < 1e-12
    for name in ("density", "temperature"):
        assert_claim("twins", apart.last[name], one.last[name])


@pytest.mark.parametrize("scheme, knudsen", [("rk3", 3e-3), ("imex", 3e-3), ("imex", 1e-4)])
def test_a_wave_of_composition_diffuses_at_the_exact_rate(scheme, knudsen):
    """Isotropic Maxwell molecules have no thermal diffusion, and D = T / (mu nu)."""
    reduced = 4 / 5
    diffusion = 1 / (reduced * np.pi / (2 * reduced) ** 0.5 / knudsen)
    gas = dict(
        model="vhs", omega=1, knudsen=knudsen, component=[dict(name="a"), dict(name="b", mass=4)]
    )
    wave = "0.5 + 1e-3*cos(2*pi*x)"
    path = deck(
        gas=gas,
        space=dict(points=4, length=1),
        velocity=dict(order=4),
        time=dict(end=1, scheme=scheme),
        output=dict(interval=0.5),
        initial=[dict(pressure=1, fractions=[wave, f"1 - ({wave})"])],
    )
    output = run(path, "out")
    _, first, second = (np.ptp(snapshot["fraction"][:, 0]) for snapshot in output.snapshots)
    assert np.log(first / second) == pytest.approx(diffusion * 2 * np.pi**2, rel=5e-3)
    assert output.stderr == ""


def test_thermal_diffusion_in_thick_gas_has_its_factor():
    """That of pair-operator.csv, for its diameters and the fitted pair."""
    gas = dict(
        component=[dict(species="He", diameter=2.3e-10), dict(species="Ar", diameter=4.11e-10)]
    )
    output = run(plates(gas, [0.5, 0.5], 1e4, 268, 278, 1e-3), "out", *UNCHECKED)
    last = output.last
    ratio = [np.log(np.divide(*at(last, "fraction", x))) for x in (3e-4, 7e-4)]
    warming = np.log(at(last, "temperature", 7e-4) / at(last, "temperature", 3e-4))
    assert (ratio[1] - ratio[0]) / warming == pytest.approx(0.4150533, rel=5e-4)
    gradient = (at(last, "temperature", 7e-4) - at(last, "temperature", 3e-4)) / 4e-4
    assert load(output, "x_min")["energy"] / gradient == pytest.approx(
        output.summary["gas"]["heat_conductivity"], rel=2e-3
    )


@pytest.mark.parametrize("knudsen", [1e-3, 1e-2, 0.1, 1, 10])
def test_helium_and_argon_between_plates_take_few_sweeps(knudsen):
    output = run(
        case("thermal-diffusion"), "out", f"define.pressure={11 / knudsen}", "velocity.order=8"
    )
    assert output.summary["knudsen_number"] == pytest.approx(knudsen, rel=0.02)
    assert output.summary["iterations"] < 30


def enrichment(gas, fractions, name, *settings):
    """Of the second species in what a tube passes into vacuum."""
    faces = dict(
        upstream=dict(kind="open", pressure=1, fractions=fractions),
        downstream=dict(kind="open", density=0),
        wall={},
    )
    output = run(
        on_mesh(("tube", dict(length=2, edge=0.25)), faces, True, gas=gas), name, *SMALL, *settings
    )
    heavy, light = flows(output, "downstream") / [1, 0.1] / fractions
    return light / heavy


def test_a_tube_separates_free_molecules_by_the_root_of_their_masses():
    assert enrichment(spheres(1, 0.1), [0.5, 0.5], "free", "gas.model=none") == pytest.approx(
        10**0.5, rel=1e-5
    )


@pytest.mark.soak
def test_thick_gas_hardly_separates():
    assert 1 < enrichment(spheres(1, 0.1, path=0.01), [0.5, 0.5], "thick") < 1.1


@pytest.mark.parametrize("trace", [0, 1])
def test_a_trace_is_as_accurate_as_a_half(trace):
    """A tagged share of one gas moves as all of it does. And a trace is linear in its amount."""

    def profiles(name, masses, fractions):
        output = run(
            plates(spheres(*masses, path=0.05), fractions, velocity=[0, 0.3, 0]), name, *UNCHECKED
        )
        last = output.last
        return [
            np.array(
                [
                    last["fraction"][:, i] / share,
                    last["component_temperature"][:, i],
                    last["component_velocity"][:, i, 1],
                ]
            )
            for i, share in enumerate(fractions)
        ]

    masses = [1, 0.1] if trace == 0 else [0.1, 1]
    tagged = profiles("tagged", [*masses, masses[0]], [0.5 - 1e-8, 0.5, 1e-8])
    np.testing.assert_allclose(tagged[2], tagged[0], atol=2e-6)
    rare, rarer = (profiles(f"{share}", masses, [share, 1 - share])[0] for share in (1e-8, 1e-12))
    np.testing.assert_allclose(rare, rarer, atol=2e-6)
    assert np.ptp(rare[0]) > 0.03


def test_a_trace_from_its_own_inlet_is_solved_to_its_own_size():
    def concentration(flow):
        faces = dict(
            x_min=dict(kind="pressure", pressure=1.2, fractions=[1, 0]),
            x_max=dict(kind="pressure", pressure=1),
            y_min=dict(mass_flux=[0, f"{flow}*exp(-8*(x - 1)^2)"]),
            y_max={},
        )
        path = deck(
            gas=spheres(1, 0.2, path=0.03),
            space=dict(elements=[6, 3], length=[3, 1]),
            boundary=faces,
        )
        output = run(path, f"{flow}", *SMALL)
        leaving = flows(output, "x_min")[1] + flows(output, "x_max")[1]
        assert leaving == pytest.approx(flow * (np.pi / 8) ** 0.5, rel=1e-4)
        assert output.summary["iterations"] < 60
        return output.last["fraction"][..., 1] / flow

    rare = concentration(1e-9)
    np.testing.assert_allclose(concentration(1e-13), rare, atol=1e-5 * rare.max())


def test_gravity_gives_each_species_its_own_scale_height():
    gas = spheres(1, 3, acceleration=[-0.3, 0, 0])
    last = run(plates(gas, [0.5, 0.5], hot=1), "out", *UNCHECKED).last
    numbers = last["fraction"] * (last["density"] / (last["fraction"] @ [1, 3]))[:, None]
    slopes = np.polyfit(last["x"], np.log(numbers), 1)[0]
    np.testing.assert_allclose(slopes, [-0.3, -0.9], rtol=2e-3)


@pytest.mark.parametrize("scheme", ["rk4", "imex"])
def test_helium_and_nitrogen_share_their_energy(scheme):
    hot = dict(pressure=100, temperature=500, fractions=[1, 0])
    cold = dict(pressure=60, temperature=300, internal_temperature=200, fractions=[0, 1])
    path = deck(
        gas=dict(species=["helium", "nitrogen"]),
        time=dict(end=3e-5, scheme=scheme),
        initial=[hot, cold],
    )
    output = run(path, "out")
    mean = (3 * 500 + 3 * 300 + 2 * 200) / 8
    np.testing.assert_allclose(output.last["component_temperature"], mean, rtol=1e-6)
    np.testing.assert_allclose(output.last["internal_temperature"], mean, rtol=1e-6)
    assert np.ptp(output.history["energy"]) < 1e-11 * output.history["energy"][0]


@pytest.mark.parametrize("fractions, alone", [([1, 0], "helium"), ([0, 1], "nitrogen")])
def test_either_end_of_helium_and_nitrogen_is_the_pure_gas(fractions, alone):
    mixed = run(
        plates(dict(species=["helium", "nitrogen"]), fractions, 1000, 273, 373, 1e-3),
        "mixed",
        *UNCHECKED,
    )
    faces = dict(x_min=dict(temperature=273), x_max=dict(temperature=373))
    path = deck(
        gas=dict(species=alone),
        space=dict(elements=12, length=1e-3),
        boundary=faces,
        initial=[dict(pressure=1000, temperature=323)],
    )
    pure = run(path, "pure", *UNCHECKED)
    assert load(mixed, "x_min")["energy"] == pytest.approx(load(pure, "x_min")["energy"], rel=1e-3)
    for name in ("viscosity", "heat_conductivity", "prandtl"):
        assert mixed.summary["gas"][name] == pytest.approx(pure.summary["gas"][name], rel=1e-6)


def test_nitrogen_and_oxygen_are_air():
    """Their constants are each one's own, and air's are measured apart."""
    mixed = run(
        plates(dict(species=["N2", "O2"]), [0.79, 0.21], 1000, 268, 278, 1e-3), "mixed", *UNCHECKED
    )
    assert mixed.stderr == ""
    assert mixed.summary["gas"]["viscosity"] == pytest.approx(1.716e-5, rel=0.01)
    assert mixed.summary["gas"]["heat_conductivity"] == pytest.approx(0.0241, rel=0.01)
    last = mixed.last
    gradient = (at(last, "temperature", 7e-4) - at(last, "temperature", 3e-4)) / 4e-4
    assert load(mixed, "x_min")["energy"] / gradient == pytest.approx(
        mixed.summary["gas"]["heat_conductivity"], rel=2e-3
    )


@pytest.mark.parametrize(
    "molecule", [{}, dict(internal_degrees=2, collision_number=2)], ids=["atoms", "molecules"]
)
def test_both_solvers_agree_in_time_under_a_force(molecule):
    gas = spheres(1, 4, path=0.3, acceleration=["0.2*sin(2*pi*x)", 0.1, 0])
    gas["component"][1] |= molecule
    share = "0.5 + 0.1*cos(2*pi*x)"
    start = [
        dict(pressure=1, temperature="1 + 0.05*sin(2*pi*x)", fractions=[share, f"1 - ({share})"])
    ]
    tables = dict(gas=gas, initial=start, velocity=dict(order=10))
    points = run(
        deck(space=dict(points=16, length=1), time=dict(end=0.15), **tables), "points"
    ).last
    space = dict(elements=8, length=1, degree=4)
    elements = run(
        deck(space=space, time=dict(end=0.15, accuracy="none"), **tables), "elements"
    ).last
    for name in ("density", "fraction", "component_velocity", "component_temperature", "heat_flux"):
        found = [at(elements, name, x) for x in np.arange(16) / 16]
        np.testing.assert_allclose(found, points[name], atol=1e-4, err_msg=name)
    assert integral(elements, elements["density"]) == pytest.approx(points["density"].mean())
