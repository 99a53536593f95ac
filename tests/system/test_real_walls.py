"""Thermal walls, the scattering of Cercignani and Lampis, thin plates, and what is reported."""

import numpy as np
import pytest

from harness import case, load as load_file, rarefy, run, stop_after
from random_decks import deck_of_laws
from walls import FACES, UNCHECKED, assert_same_flow, deck, knudsen, load, net_loads, surface_rows

FREE = dict(model="none")
STEFAN = 5.670374419e-8


def plates(x_min, x_max, length=1, **tables):
    return deck(
        space=dict(elements=10, length=length), boundary=dict(x_min=x_min, x_max=x_max), **tables
    )


def scattering(normal, tangential):
    return dict(normal_accommodation=normal, tangential_accommodation=tangential)


def test_an_adiabatic_wall_takes_no_heat_and_has_the_recovery_temperature():
    """That of Couette flow is Pr U^2 / (2 c_p) above the other wall's."""
    output = run(
        plates(
            dict(heat_flux=0),
            dict(velocity=[0, 0.5, 0]),
            gas=dict(model="maxwell", mean_free_path=1e-3),
        ),
        "out",
    )
    wall = load(output, "x_min")
    assert abs(wall["energy"]) < 1e-5 * 0.5 * wall["force"][1] and output.stderr == ""
    assert wall["temperature"] - 1 == pytest.approx(2 / 3 * 0.5**2 / 5, rel=0.01)


@pytest.mark.parametrize("path", [0.01, 1])
def test_each_point_of_an_adiabatic_wall_takes_no_heat(path):
    output = run(
        case("cavity"),
        "out",
        *UNCHECKED,
        f"gas.mean_free_path={path}",
        "boundary.x_max.heat_flux=0",
        "boundary.x_min.temperature=1.4",
        ranks=2,
    )
    rows = [row for row in surface_rows(output) if row["surface"] == "x_max"]
    assert max(abs(float(row["heat_flux"])) for row in rows) < 1e-6
    assert 1e-3 < np.ptp([float(row["temperature"]) for row in rows]) < 0.4


@pytest.mark.parametrize("path, hot", [(1e-3, 1.3), (0.1, 1.3), (10, 1.3), (0.05, 4), (0.1, 0.6)])
@pytest.mark.parametrize("key", ["power", "heat_flux"])
def test_the_power_that_a_wall_gave_returns_its_temperature(path, hot, key):
    gas = dict(model="hard-sphere", mean_free_path=path)
    given = run(plates({}, dict(temperature=hot, accommodation=0.8), gas=gas), "given")
    found = run(
        plates({}, {key: -load(given, "x_max")["energy"], "accommodation": 0.8}, gas=gas), "found"
    )
    assert load(found, "x_max")["temperature"] - 1 == pytest.approx(hot - 1, rel=0.01)


def test_a_powered_solid_has_one_temperature_which_its_checkpoint_holds():
    given = run(case("microbeam"), "given", *UNCHECKED)
    power = f"solid.power={-load(given, 'beam')['energy']}"
    run(
        case("microbeam"),
        "found",
        *UNCHECKED,
        power,
        "solid.temperature=310",
        ranks=2,
        **stop_after(6),
    )
    found = run(case("microbeam"), "found", flags=["--resume"], ranks=3)
    assert load(found, "beam")["temperature"] == pytest.approx(330, abs=0.01)
    stored = load_file(found.checkpoints[-1])["wall_temperatures"]
    np.testing.assert_allclose(stored[stored[:, 1] == 4, 0], load(found, "beam")["temperature"])


@pytest.mark.parametrize("pressure", [0, 1e-8])
@pytest.mark.parametrize("key, value", [("heat_flux", 500), ("power", 2e5)])
def test_a_wall_in_vacuum_radiates_its_heat(pressure, key, value):
    wall = {key: value, "emissivity": 0.4, "ambient_temperature": 290}
    output = run(
        plates(
            wall,
            dict(kind="open", pressure=pressure, temperature=290),
            0.01,
            gas=dict(species="argon"),
        ),
        "out",
    )
    assert load(output, "x_min")["temperature"] == pytest.approx(
        (value / (0.4 * STEFAN) + 290**4) ** 0.25, rel=1e-6
    )


@pytest.mark.parametrize("key", ["heat_flux", "power"])
def test_an_insulated_box_keeps_its_energy_and_gains_what_is_supplied(key):
    start = [dict(density=1, temperature="1 + 0.4*x")]
    gas = dict(model="hard-sphere", mean_free_path=0.05)
    steady = run(plates({key: 0}, {key: 0}, gas=gas, initial=start), "steady")
    np.testing.assert_allclose(steady.last["temperature"], 1.2, atol=1e-5)
    heated = run(plates({key: 0.05}, {key: 0}, gas=gas, initial=start, time=dict(end=2)), "heated")
    assert heated.history["energy"][-1] == pytest.approx(1.5 * 1.2 + 0.1, abs=2e-5)


def test_no_wall_takes_more_heat_than_the_gas_brings():
    output = run(plates({}, dict(heat_flux=-5), gas=FREE), "out", code=1)
    assert "even at absolute zero" in output.stderr


@pytest.mark.parametrize(
    "speed, known", [(1 / 0.6, [1.4876, 0.2645, 0.5282]), (1, [1.428, 0.1562, 0.3948])]
)
def test_cercignani_lampis_plates_match_dsmc(speed, known):
    """The first is SPARTA's with a wall speed of 1. It adds that after scattering as if at rest,
    which is a wall that moves 1 / sigma_t times as fast."""
    moving = dict(temperature=2, velocity=[0, speed, 0]) | scattering(0.3, 0.6)
    wall = load(run(plates(scattering(0.5, 0.8), moving), "out", knudsen(0.5)), "x_min")
    assert [wall["pressure"], wall["force"][1], wall["energy"]] == pytest.approx(known, rel=0.005)


@pytest.mark.parametrize("share", [0, 1])
def test_coefficients_of_1_are_diffuse_and_of_0_a_mirror(share):
    """They are formulas, so that the general law is used."""
    small = [
        *UNCHECKED,
        "space.edges=[[0, 0.3, 1], [0, 0.4, 0.8, 1]]",
        "boundary.y_min.temperature=1.3",
    ]
    general = [f"boundary.x_max.{key}={share} + 0*y" for key in scattering(0, 0)]
    assert_same_flow(
        run(case("cavity"), "general", *small, *general),
        run(case("cavity"), "known", *small, f"boundary.x_max.accommodation={share}"),
    )


def test_free_molecules_pass_the_share_of_each_coefficient():
    """Between like walls, a / (2 - a) of what diffuse ones would pass."""
    walls = scattering(0.4, 0.7)
    output = run(
        plates(walls, walls | dict(temperature=1.001, velocity=[0, 1e-4, 0]), gas=FREE), "out"
    )
    flux, along = (2 * np.pi) ** -0.5, 0.7 * (2 - 0.7)
    assert load(output, "x_min")["force"][1] == pytest.approx(1e-4 * flux * 0.7 / 1.3, rel=1e-3)
    assert load(output, "x_min")["energy"] == pytest.approx(
        1e-3 * flux * (0.4 / 1.6 + along / (2 - along)), rel=1e-3
    )


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_thin_slit_passes_all_that_meets_it(ranks):
    plate = {"name": "plate", "from": [0.5, 1], "to": [1, 1]}
    output = run(
        deck(
            gas=FREE,
            space=dict(elements=[4, 3], length=[1, 2]),
            solid=[plate],
            boundary=dict(
                x_min=dict(kind="symmetry"),
                x_max=dict(kind="symmetry"),
                y_min=dict(kind="open", density=1),
                y_max=dict(kind="open", density=0),
            ),
        ),
        "out",
        *UNCHECKED,
        ranks=ranks,
    )
    assert load(output, "y_max")["mass"] == pytest.approx(0.5 / (2 * np.pi) ** 0.5, rel=1e-6)
    assert load(output, "plate")["area"] == pytest.approx(1) and output.last["solid"].sum() == 0
    assert load(output, "plate")["force"][1] == pytest.approx(0.5, rel=1e-6)
    assert load(output, "plate")["pressure"] == pytest.approx(0.5, rel=1e-6)
    assert load(output, "plate")["torque"] == pytest.approx([0, 0, 0.5 * 0.75], rel=1e-6)
    assert output.last["plates"].tolist() == [[plate["from"], plate["to"]]]


def test_a_plate_that_divides_the_gas_conducts_between_its_sides():
    divider = {"name": "foil", "from": 0.5, "to": 0.5, "power": 0}
    output = run(
        plates(
            {}, dict(temperature=1.002), solid=[divider], gas=dict(model="ipl", mean_free_path=0.02)
        ),
        "out",
        ranks=2,
    )
    assert load(output, "foil")["temperature"] == pytest.approx(1.001, abs=5e-6)


def test_converge_has_the_pressure_temperature_and_torque():
    table = rarefy("converge", case("heat-transfer"), "--set=boundary.x_max.power=0.01").stdout
    assert "x_max_temperature" in table and "x_min_pressure" in table
    assert "x_max_torque_z" in open("runs/heat-transfer-converge/converge.csv").read()


LAWS = {
    "sticking": dict(sticking=0.5, vapour_pressure=1.02),
    "adiabatic": dict(heat_flux=0),
    "power": dict(power=1e-4),
    "scattering": scattering(0.3, 0.5),
    "held": dict(kind="pressure", pressure=1.01),
    "flow": dict(kind="pressure", mass_flow=1e-3),
    "pump": dict(pumping_speed=1e-3),
}


@pytest.mark.parametrize("kn", [1e-3, 0.01, 0.1, 1, 10])
@pytest.mark.soak_unless(kn=[1e-3, 1])
def test_no_law_needs_twice_the_sweeps_of_a_diffuse_wall_or_an_open_face(kn):
    def sweeps(name, face):
        faces = dict(
            x_min=face,
            x_max=dict(kind="open", density=1),
            y_min={},
            y_max=dict(velocity=[0.02, 0, 0], temperature=1.05),
        )
        problem = deck(space=dict(elements=[5, 4], length=[2, 1]), boundary=faces)
        return run(problem, name, knudsen(kn), *UNCHECKED).summary["iterations"]

    plain = dict(wall=sweeps("wall", {}), open=sweeps("open", dict(kind="open", density=1.01)))
    counts = {name: sweeps(name, face) for name, face in LAWS.items()}
    print(plain, counts)
    assert all(
        counts[name] <= 2 * plain["open" if "kind" in face else "wall"]
        for name, face in LAWS.items()
    )


@pytest.mark.parametrize("seed", range(60))
@pytest.mark.soak_unless(seed=range(2))
def test_random_laws_close_their_balances_and_resume_on_other_ranks(seed):
    problem, settings = deck_of_laws(seed), ["velocity.order=6", "steady.accuracy=none"]
    whole = run(problem, "whole", *settings)
    assert abs(net_loads(whole)).max() < 1e-5
    run(problem, "parts", *settings, ranks=2, **stop_after(whole.summary["iterations"] // 2))
    parts = run(problem, "parts", flags=["--resume"], ranks=3)
    for name, ours in parts.summary["surfaces"].items():
        for part in ("mass", "force", "energy", "temperature"):
            assert ours[part] == pytest.approx(load(whole, name)[part], rel=2e-4, abs=2e-5)


@pytest.mark.soak
def test_a_transient_with_every_law_resumes_on_other_ranks():
    faces = dict(
        zip(
            FACES,
            [
                dict(kind="pressure", mass_flow="0.05*t"),
                dict(sticking=0.2),
                dict(power=0.02),
                scattering(0.5, 0.6) | dict(heat_flux=0),
            ],
        )
    )
    problem = deck(
        space=dict(elements=[2, 3], length=[1, 1]),
        boundary=faces,
        velocity=dict(order=4),
        time=dict(end=0.5, tolerance=1e-4),
        initial=[dict(density=1)],
    )
    whole = run(problem, "whole")
    run(problem, "parts", ranks=2, **stop_after(5))
    parts = run(problem, "parts", flags=["--resume"], ranks=3)
    np.testing.assert_allclose(parts.last["temperature"], whole.last["temperature"], atol=2e-5)
