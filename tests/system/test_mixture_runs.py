"""Mixtures with every surface, on ranks, stopped and resumed, and in every output."""

import sys
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import h5py
import numpy as np
import pytest

from harness import ROOT, assert_same_run, case, compare, execute, rarefy, run, stop_after
from meshes import ROUGH, SMALL, on_mesh
from mixtures import HELIUM_ARGON, as_mixture, flows, plates, spheres
from random_decks import deck_of_laws, fed_deck, harsh_deck, round_deck
from walls import UNCHECKED, deck, load, net_loads

sys.path.insert(0, str(ROOT / "python"))
import rarefy as package  # noqa: E402

CERCIGNANI = dict(normal_accommodation=[0.3, 0.9, 1], tangential_accommodation=[0.6, 1, 1.2])
SHARES = [0.2, 0.5, 0.3]
LAWS = {
    "maxwell": dict(accommodation=[0, 0.5, 1]),
    "cercignani-lampis": CERCIGNANI,
    "adiabatic": dict(heat_flux=0, accommodation=[0, 0.5, 1]),
    "one-temperature": dict(power=0, **CERCIGNANI),
    "vapour": dict(sticking=[0.1, 0, 1], vapour_pressure=1, fractions=SHARES),
    "open": dict(kind="open", pressure=1, fractions=SHARES),
    "held": dict(kind="pressure", pressure=1, fractions=SHARES),
    "outlet": dict(kind="pressure", pressure=1),
    "no-flow": dict(kind="pressure", mass_flow=0, fractions=SHARES),
}


def three_gases(path=0.05):
    gas = spheres(1, 0.2, 3, path=path)
    gas["component"][2] |= dict(internal_degrees=2, collision_number=3)
    return gas


def channel(x_max, gas=None, name="channel", wall=None, x_min=None, **tables):
    faces = dict(
        x_min=x_min or dict(kind="pressure", pressure=1.3, fractions=SHARES),
        x_max=x_max,
        y_min=dict(kind="symmetry"),
        y_max=wall or {},
    )
    return deck(
        name,
        gas=gas or three_gases(),
        space=dict(elements=[5, 3], length=[2, 0.5]),
        boundary=faces,
        **tables,
    )


@pytest.mark.parametrize("is_round", [False, True], ids=["box", "round"])
@pytest.mark.parametrize("law", LAWS)
def test_every_law_keeps_equilibrium(law, is_round):
    faces = dict(x_min=dict(kind="open", pressure=1, fractions=SHARES), x_max=LAWS[law], y_max={})
    if not is_round:
        faces["y_min"] = {}
    space = dict(elements=[2, 2], length=[1, 1], axisymmetric=is_round)
    output = run(deck(gas=three_gases(0.2), space=space, boundary=faces), "out", *ROUGH)
    assert output.stderr == ""
    assert abs(output.last["component_velocity"]).max() < 1e-9
    assert abs(output.last["component_temperature"] - 1).max() < 1e-9
    assert abs(output.last["fraction"] - SHARES).max() < 1e-9


@pytest.mark.parametrize(
    "wall",
    [dict(heat_flux=0.01, accommodation=[0, 0.5, 1]), dict(power=0.02, **CERCIGNANI)],
    ids=["local", "uniform"],
)
def test_a_heated_wall_has_one_temperature_for_all_and_gives_its_power(wall):
    output = run(channel(dict(kind="pressure", pressure=1), wall=wall), "out", *SMALL)
    assert load(output, "y_max")["energy"] == pytest.approx(-0.02, rel=1e-4)
    assert load(output, "y_max")["temperature"] > 1.01
    assert output.summary["iterations"] < 45
    np.testing.assert_allclose(flows(output, "x_min"), -flows(output, "x_max"), rtol=1e-4)
    assert abs(net_loads(output)).max() < 1e-5


def test_free_molecules_cool_a_radiating_wall_by_their_own_accommodation():
    gas = HELIUM_ARGON | dict(model="none")
    heated = dict(heat_flux=500, emissivity=0.2, ambient_temperature=300, accommodation=[0.3, 0.9])
    faces = dict(
        x_min=dict(kind="open", pressure=10, fractions=[0.4, 0.6], temperature=300), x_max=heated
    )
    output = run(
        deck(gas=gas, space=dict(elements=2, length=1e-3), boundary=faces), "out", *UNCHECKED
    )
    kelvin = load(output, "x_max")["temperature"]
    arriving = np.array([4, 6]) / np.sqrt(
        2 * np.pi * np.array([6.65e-27, 66.3e-27]) * 1.380649e-23 * 300
    )
    conducted = 2 * 1.380649e-23 * (kelvin - 300) * arriving @ [0.3, 0.9]
    assert conducted + 0.2 * 5.670374419e-8 * (kelvin**4 - 300**4) == pytest.approx(
        500, rel=1e-5
    )


@pytest.mark.parametrize("kind", ["wall", "pressure"])
def test_a_given_flow_has_its_composition_and_an_outlet_passes_it(kind):
    inlet = dict(kind=kind, sccm=2, fractions=[0.25, 0.75], temperature=300)
    faces = dict(
        x_min=inlet,
        x_max=dict(kind="pressure", pressure=300, temperature=300),
        y_max=dict(temperature=300),
    )
    space = dict(elements=[6, 3], length=[4e-3, 5e-4], axisymmetric=True)
    output = run(deck(gas=HELIUM_ARGON, space=space, boundary=faces), "out", *SMALL)
    molecules = 2 * 101325e-6 / 60 / (1.380649e-23 * 273.15)
    np.testing.assert_allclose(
        flows(output, "x_max"), molecules * np.array([0.25 * 6.65e-27, 0.75 * 66.3e-27]), rtol=1e-4
    )
    assert abs(output.last["fraction"][:, 0] - 0.25).max() < 0.02
    assert load(output, "x_max")["pressure"] == pytest.approx(300, rel=0.05)
    assert output.summary["iterations"] < 45


def test_an_outlet_that_lets_gas_in_asks_for_fractions():
    output = run(channel(dict(kind="pressure", pressure=1.31)), "out", *ROUGH)
    assert "boundary.x_max.fractions: gas enters by this face" in output.stderr


def test_a_pump_has_its_speed_for_each_component():
    faces = dict(
        x_min=dict(kind="open", pressure=1, fractions=[0.5, 0.5]),
        x_max=dict(pumping_speed=[0.01, 0.02]),
    )
    output = run(
        deck(gas=spheres(1, 0.1), space=dict(elements=2, length=1), boundary=faces),
        "out",
        "gas.model=none",
    )
    np.testing.assert_allclose(flows(output, "x_max"), [0.01 * 0.5, 0.02 * 0.05], rtol=1e-6)


def test_a_cold_trap_takes_one_component_and_the_other_stays():
    faces = dict(x_min=dict(mass_flux=[0, 1e-3]), x_max=dict(sticking=[0, 1]))
    start = [dict(pressure=1, fractions=[1, 0])]
    output = run(
        deck(
            gas=spheres(1, 0.5, path=0.02),
            space=dict(elements=8, length=1),
            boundary=faces,
            initial=start,
        ),
        "out",
    )
    np.testing.assert_allclose(flows(output, "x_max"), [0, 1e-3], atol=1e-8)
    assert output.summary["component_density"][0] == pytest.approx(1, rel=1e-9)
    assert output.stderr == "" and output.summary["iterations"] < 60


@pytest.mark.parametrize(
    "start", [[], [dict(pressure=1, fractions=SHARES)]], ids=["never", "flushed"]
)
def test_a_component_that_nothing_feeds_is_absent(start):
    inlet = dict(kind="pressure", pressure=1.3, fractions=[0, 0.4, 0.6])
    output = run(
        channel(
            dict(kind="pressure", pressure=1), x_min=inlet, **(dict(initial=start) if start else {})
        ),
        "out",
        *SMALL,
    )
    assert abs(output.last["fraction"][..., 0]).max() < 1e-25
    assert all(
        np.isfinite(output.last[name]).all()
        for name in ("component_velocity", "component_temperature")
    )
    assert output.summary["iterations"] < 45


def test_a_leak_fills_a_vessel_with_a_gas_that_it_did_not_have():
    faces = dict(x_min=dict(mass_flux=[0, "t < 0.5 ? 1e-7 : 0"]), x_max={})
    tables = dict(
        space=dict(elements=8, length=1),
        time=dict(end=1, tolerance=1e-4),
        initial=[dict(pressure=1, fractions=[1, 0])],
    )
    output = run(deck(gas=spheres(1, 0.1, path=0.1), boundary=faces, **tables), "out")
    np.testing.assert_allclose(output.summary["component_density"], [1, 5e-8], rtol=1e-8)
    assert output.stderr == ""


def test_two_gases_that_start_apart_mix():
    start = [dict(pressure=1, fractions=["x < 0.5", "x >= 0.5"])]
    tables = dict(
        space=dict(elements=10, length=1), time=dict(end=20, tolerance=1e-4), initial=start
    )
    output = run(
        deck(gas=spheres(1, 0.25, path=0.3), boundary=dict(x_min={}, x_max={}), **tables), "out"
    )
    assert abs(output.last["fraction"] - 0.5).max() < 1e-4
    assert np.ptp(output.history["mass"]) < 1e-12 and output.stderr == ""


def test_sixteen_components_are_allowed():
    masses = np.linspace(1, 4, 16)
    output = run(plates(spheres(*masses, path=1), [1 / 16] * 16), "out", *ROUGH, "space.elements=4")
    assert (np.diff(output.last["fraction"][0] - output.last["fraction"][-1]) > 0).all()


def wave(**tables):
    share = "0.3 + 0.3*sin(2*pi*x)*cos(2*pi*y)"
    hot = dict(pressure=0.01, temperature=2.5, fractions=[0, 1, 0])
    start = [dict(pressure=1, velocity=[0.1, 0, 0.05], fractions=[share, 0, f"1 - ({share})"]), hot]
    return deck(
        "wave",
        gas=three_gases(0.3),
        space=dict(points=[6, 7], length=[1, 1]),
        initial=start,
        velocity=dict(order=5),
        output=dict(coefficients=True),
        **tables,
    )


@pytest.mark.parametrize("scheme", ["rk3", "imex", "exponential"])
def test_a_periodic_run_has_the_same_bits_on_any_ranks_and_after_a_stop(scheme):
    path = wave(time=dict(end=0.04, scheme=scheme), adapt=dict(order=dict(enabled=True, max=7)))
    plain = run(path, "plain")
    run(path, "out", ranks=3, **stop_after(1))
    resumed = run(path, "out", flags=["--resume"], ranks=2, threads=2)
    assert_same_run(resumed, plain)
    assert plain.drift() < 1e-12


def test_the_scale_and_the_order_follow_a_hot_trace():
    def late_temperature(name, *settings):
        start = [
            dict(pressure=1, fractions=[1, 0]),
            dict(number_density=1e-6, temperature=4, fractions=[0, 1]),
        ]
        output = run(
            deck(
                gas=spheres(1, 0.1, path=1), time=dict(end=4), output=dict(times=[1]), initial=start
            ),
            name,
            *settings,
        )
        return output.snapshots[1]["component_temperature"][0, 1], output.history

    found, history = late_temperature("usual")
    known, fine = late_temperature(
        "fine", "adapt.order.tolerance=0.02", "adapt.order.max=24", "velocity.collision_order=10"
    )
    assert found == pytest.approx(known, rel=2e-3)
    assert history["scale"][0] < 0.7 and history["scale"][-1] > history["scale"][0]
    assert fine["order"][0] > 12 and fine["order"][-1] < fine["order"][0]


@pytest.mark.parametrize("kind", ["steady", "transient", "round", "tetrahedra"])
@pytest.mark.soak_unless(kind=["round"])
def test_a_run_between_walls_resumes_on_other_ranks(kind):
    outlet, wall = dict(kind="pressure", pressure=1), dict(heat_flux=0, accommodation=[0.5, 1, 1])
    settings, steps = ROUGH, 4
    if kind == "steady":
        path, settings, steps = channel(outlet, wall=wall), ["steady.accuracy=0.05"], 22
    elif kind == "transient":
        path = channel(
            outlet,
            wall=wall,
            time=dict(end=0.02, step=0.01),
            initial=[dict(pressure=1, fractions=[0.5, 0, 0.5])],
        )
        settings, steps = ["velocity.order=4"], 1
    else:
        faces = dict(
            upstream=dict(kind="open", pressure=1.2, fractions=SHARES), downstream=outlet, wall=wall
        )
        if kind == "round":
            path = on_mesh(("tube", dict(length=1, edge=0.5)), faces, True, gas=three_gases(0.3))
        else:
            faces["mirrors"] = dict(kind="symmetry")
            path = on_mesh(("bar", dict(along=2, across=1, wide=1)), faces, gas=three_gases(1))
    plain = run(path, "plain", *settings)
    run(path, "out", *settings, ranks=3, **stop_after(steps))
    resumed = run(path, "out", flags=["--resume"], ranks=2)
    assert resumed.summary["order"] == plain.summary["order"]
    for name in ("fraction", "component_velocity", "component_temperature", "internal_temperature"):
        np.testing.assert_allclose(resumed.last[name], plain.last[name], atol=2e-5, err_msg=name)


def test_a_resumed_run_keeps_its_components():
    run(case("thermal-diffusion"), "out", **stop_after(2))
    for setting, key in [
        ('gas.species=["helium","neon"]', "gas.component[1]"),
        ("initial.fractions=[0.4,0.6]", "fractions"),
    ]:
        assert (
            key in run(case("thermal-diffusion"), "out", setting, flags=["--resume"], code=2).stderr
        )
    run("out/deck.toml", "again")
    assert run(case("thermal-diffusion"), "out", flags=["--resume"]).summary["status"] == "finished"
    assert compare("out", "again")["fraction_helium"][-1] < 1e-7


@pytest.mark.parametrize("distribution", [False, True])
def test_a_run_starts_from_another_on_a_finer_grid(distribution):
    first = run(case("mixture-shock"), "first", "define.mach=1.5", "steady.accuracy=none")
    start = (
        f"initial=[{{file='{Path('first').resolve()}', distribution={str(distribution).lower()}}}]"
    )
    second = run(
        case("mixture-shock"),
        "second",
        "define.mach=1.5",
        "steady.accuracy=none",
        "space.degree=4",
        start,
    )
    assert second.history["residual"][5] < first.history["residual"][5] * (
        0.1 if distribution else 1
    )
    assert compare("second", "first")["component_temperature_light"][-1] < 1e-4


def test_a_data_file_gives_the_fractions_or_the_deck_does():
    share = 0.5 + 0.1 * np.sin(2 * np.pi * np.arange(8) / 8)
    with h5py.File("data.h5", "w") as file:
        file.update(density=np.ones(8), temperature=np.ones(8), velocity=np.zeros((8, 3)))
    path = deck(
        gas=spheres(1, 2, 3, 4),
        space=dict(points=8, length=1),
        time=dict(end=0),
        initial=[dict(file="data.h5")],
    )
    assert "needs a dataset /fraction" in run(path, "out", code=2).stderr
    assert run(path, "given", "initial.fractions=[0.1,0.2,0.3,0.4]").last["fraction"][
        3
    ] == pytest.approx([0.1, 0.2, 0.3, 0.4])
    fractions = np.stack([share / 2, share / 2, 1 - share, 0 * share], axis=1)
    with h5py.File("data.h5", "a") as file:
        file["fraction"] = fractions
    last = run(path, "out").last
    np.testing.assert_allclose(last["fraction"], fractions, atol=1e-15)
    np.testing.assert_allclose(last["density"], 1)
    with h5py.File("data.h5", "a") as file:
        file["fraction"][2, 0] = 0
    assert "add up to 1" in run(path, "bad", code=2).stderr


def test_every_output_has_each_component_and_names_stay_text():
    names = ['a <b> & "c", d', "é $x$", "plain"]
    gas = three_gases(0.3)
    for component, name in zip(gas["component"], names):
        component["name"] = name
    path = channel(dict(kind="pressure", pressure=1), gas)
    rarefy(
        "converge",
        path,
        "--output",
        "study",
        "--set",
        "velocity.order=4",
        "--set",
        "space.elements=[2,2]",
    )
    results = package.open("study/base")
    table = Path("study/converge.csv").read_text()
    assert "\nfraction_plain," in table and "\nx_max_mass_é $x$," in table

    passed = results.summary["surfaces"]["x_max"]
    assert results.summary["components"] == names
    assert sum(passed["component_mass"]) == pytest.approx(passed["mass"], rel=1e-12)
    assert len(passed["error"]["component_mass"]) == 3
    outlet = results.surfaces["x_max"]
    for name, mass in zip(names, passed["component_mass"]):
        assert outlet["area"] @ outlet[f"mass_flux_{name}"] == pytest.approx(mass)
        assert results.history[f"x_max_mass_{name}"][-1] == mass

    last = results.checkpoints[-1]
    assert last.components == names and last["component_velocity"].shape == (
        *last["density"].shape,
        3,
        3,
    )
    np.testing.assert_array_equal(
        last["component_velocity_plain_x"], last["component_velocity"][..., 2, 0]
    )
    masses = last["fraction"] * last.masses
    np.testing.assert_allclose(
        (masses[..., None] * last["component_velocity"]).sum(-2) / masses.sum(-1)[..., None],
        last["velocity"],
        atol=1e-14,
    )
    assert 1 < last["pressure"].min() < last["pressure"].max() < 1.3
    speeds = np.linspace(-14, 14, 57)
    f = last.distribution(
        *np.meshgrid(speeds, speeds, speeds, sparse=True), component=names[1], x=1, y=0.2
    )
    assert f.sum() / 8 == pytest.approx(
        last.at(f"coefficients_{names[1]}", x=1, y=0.2)[0], rel=1e-6
    )

    listed = {
        item.get("Name"): item[0].text
        for item in ElementTree.parse("study/base/fields.xdmf").iter("Attribute")
    }
    with h5py.File(results.snapshot().path) as file:
        for i, name in enumerate(names):
            for field in ("fraction", "component_velocity", "component_temperature"):
                view = file[listed[f"{field}_{name}"].partition(":")[2]]
                np.testing.assert_array_equal(view, file[field][:, :, i])
    for options in (
        [],
        ["--kind=profile", "--field=component_temperature"],
        ["--kind=map", "--field=fraction"],
        ["--kind=marginal"],
        ["--kind=surface", "--field=mass_flux_plain"],
    ):
        execute([ROOT / "drivers" / "rarefy-plot", "study/base", *options])


def test_a_trace_that_needs_a_higher_order_is_named():
    """It passes freely through thick gas that stands still."""
    gas = spheres(1, 0.5, path=0.003, pair=[dict(between=["a", "b"], diameter=0.03)])
    path = channel(
        dict(sticking=[0, 1]),
        gas,
        x_min=dict(sticking=[0, 1], vapour_pressure=[0, 1e-8]),
        initial=[dict(pressure=1, fractions=[1, 0])],
    )
    assert " of b" in run(path, "out", "velocity.order=3", "steady.accuracy=1e-3").stderr


KINDS = {"harsh": harsh_deck, "laws": deck_of_laws, "fed": fed_deck, "round": round_deck}


@pytest.mark.parametrize("seed", range(25))
@pytest.mark.soak_unless(seed=[0])
@pytest.mark.parametrize("kind", KINDS)
def test_random_mixtures_converge_and_balance(kind, seed, request):
    if (kind, seed) == ("round", 22):
        request.applymarker(pytest.mark.xfail(strict=True, reason="a heavy gas above Mach 5"))
    output = run(
        as_mixture(KINDS[kind](seed), f"{kind} {seed}"),
        "out",
        *UNCHECKED,
        "steady.max_iterations=200",
    )
    print("sweeps", output.summary["iterations"])
    passed = np.array([flows(output, name) for name in output.summary["surfaces"]])
    densities = np.array(output.summary["component_density"])
    assert (abs(passed.sum(axis=0)) <= 1e-3 * abs(passed).sum(axis=0) + 1e-4 * densities).all()
