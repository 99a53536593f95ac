"""Gases with internal energy in every kind of run: restarts, files, tools and mistakes."""

import sys
from pathlib import Path

import h5py
import numpy as np
import pytest

from harness import BUILD, ROOT, assert_same_run, case, compare, execute, rarefy, run, skewed
from harness import stop_after
from meshes import ROUGH, SMALL, on_mesh
from walls import DIATOMIC, assert_same_flow, deck, integral, load, net_loads

sys.path.insert(0, str(ROOT / "python"))
import rarefy as package  # noqa: E402

MOLECULE = ["gas.internal_degrees=2", "gas.collision_number=3"]
BOTH = ["translational_temperature", "internal_temperature"]
LAWS = dict(
    accommodating=dict(temperature=1.3, accommodation=0.6),
    cercignani=dict(temperature=1.3, normal_accommodation=0.5, tangential_accommodation=0.8),
    adiabatic=dict(heat_flux=0),
    unpowered=dict(power=0),
    evaporating=dict(temperature=1.3, sticking=0.4, vapour_pressure=1.3),
    pressure=dict(kind="pressure", pressure=1.3, temperature=1.3),
    open=dict(kind="open", density=1, temperature=1.3),
    mirror=dict(kind="symmetry"),
)


@pytest.mark.parametrize(
    "dimensions, scheme", [(0, "rk3"), (1, "imex"), (2, "exponential"), (3, "rk3")]
)
@pytest.mark.soak_unless(dimensions=[0, 1, 2])
def test_a_periodic_run_adapts_conserves_and_resumes_bit_for_bit(dimensions, scheme):
    problem = skewed(dimensions)
    if scheme == "exponential":
        problem.write_text(problem.read_text().replace("cfl = 0.5\n", ""))
    settings = [*MOLECULE, f"time.scheme={scheme}", "initial[0].internal_temperature=1.4"]
    whole = run(problem, "whole", *settings)
    assert whole.drift() < 1e-12 and np.ptp(whole.history["scale"]) > 0
    run(problem, "parts", *settings, ranks=2, **stop_after(3))
    assert_same_run(run(problem, "parts", flags=["--resume"], ranks=3, threads=2), whole)
    fixed = run(problem, "fixed", *settings, "adapt.scale.enabled=false", "velocity.order=9")
    for name in BOTH:
        assert compare(whole.folder, fixed.folder)[name].max() < 2e-3


@pytest.mark.parametrize("is_mesh", [False, True])
@pytest.mark.parametrize("law", LAWS)
def test_each_law_keeps_equilibrium(law, is_mesh):
    faces = dict(x_min=dict(temperature=1.3), x_max=LAWS[law], y_max=dict(temperature=1.3))
    if not is_mesh:
        faces |= dict(y_min=dict(kind="symmetry"))
    start = dict(density=1, temperature=1.2, internal_temperature=1.5)
    problem = deck(
        gas=DIATOMIC,
        space=dict(elements=[2, 2], length=[1, 1], axisymmetric=is_mesh),
        boundary=faces,
        initial=[start],
    )
    last = run(problem, "out", *SMALL, "steady.tolerance=1e-8").last
    for name in BOTH:
        assert abs(last[name] - 1.3).max() < 1e-6


@pytest.mark.parametrize("path", [0.5, 0.01])
@pytest.mark.parametrize(
    "space",
    [
        dict(elements=[4, 3], length=[2, 1]),
        dict(elements=[3, 2], length=[2, 1], axisymmetric=True),
    ],
    ids=["boxes", "mesh"],
)
@pytest.mark.soak_unless(path=[0.01])
def test_a_steady_flow_balances_and_resumes_on_other_ranks(space, path):
    faces = dict(
        x_min=dict(kind="pressure", pressure=1.1),
        x_max=dict(pumping_speed=0.05),
        y_max=dict(power=0.01, accommodation=0.7),
    )
    if "axisymmetric" not in space:
        faces |= dict(y_min=LAWS["cercignani"])
    problem = deck(gas=DIATOMIC | dict(mean_free_path=path), space=space, boundary=faces)
    whole = run(problem, "whole", *SMALL)
    assert abs(net_loads(whole)).max() < 1e-5 and whole.summary["iterations"] < 60
    assert load(whole, "y_max")["energy"] == pytest.approx(-0.01, rel=1e-3)
    run(problem, "parts", *SMALL, ranks=2, **stop_after(5))
    assert_same_flow(run(problem, "parts", flags=["--resume"], ranks=3), whole)


def test_tetrahedra_agree_with_axisymmetry():
    faces = dict(sphere=dict(temperature=1.2), shell={})
    gas = DIATOMIC | dict(mean_free_path=0.2)
    ring = run(on_mesh("sphere", faces, True, gas=gas), "ring", *ROUGH)
    quarter = on_mesh(
        ("shell", dict(parts=4, near=0.8, far=1.4)), faces | dict(mirrors=LAWS["mirror"]), gas=gas
    )
    solid = run(quarter, "solid", *ROUGH, ranks=2)
    for part in ("energy", "internal_energy"):
        assert 4 * load(solid, "shell")[part] == pytest.approx(load(ring, "shell")[part], rel=0.02)


@pytest.mark.parametrize("axisymmetric", [False, True])
@pytest.mark.soak_unless(axisymmetric=[False])
def test_an_insulated_vessel_keeps_its_energy_in_time_and_resumes(axisymmetric):
    faces = dict(x_min=LAWS["adiabatic"], x_max=LAWS["mirror"], y_max=LAWS["unpowered"])
    if not axisymmetric:
        faces |= dict(y_min=LAWS["mirror"])
    start = dict(density="1 + 0.1*x", temperature=1, internal_temperature=1.5)
    problem = deck(
        gas=DIATOMIC,
        boundary=faces,
        initial=[start],
        time=dict(end=15),
        space=dict(elements=[2, 1], length=[1, 1], axisymmetric=axisymmetric),
        velocity=dict(order=6),
    )
    whole = run(problem, "whole")
    assert np.ptp(whole.history["energy"]) < 1e-4 * whole.history["energy"][0]
    for name in BOTH:
        assert abs(whole.last[name] - 1.2).max() < 2e-3
    run(problem, "parts", ranks=2, **stop_after(3))
    parts = run(problem, "parts", flags=["--resume"])
    assert abs(parts.last["internal_temperature"] - whole.last["internal_temperature"]).max() < 1e-5


def test_a_closed_steady_gas_keeps_its_total_energy():
    faces = dict(x_min=LAWS["adiabatic"], x_max=LAWS["mirror"])
    start = dict(density=1, temperature=1, internal_temperature="1 + x")
    problem = deck(
        gas=DIATOMIC | dict(mean_free_path=0.05),
        space=dict(elements=4, length=1),
        boundary=faces,
        initial=[start],
    )
    last = run(problem, "out", "velocity.order=12", "steady.accuracy=none").last
    assert integral(last, last["density"] * last["temperature"]) == pytest.approx(1.2, rel=1e-12)
    assert abs(last["internal_temperature"] - 1.2).max() < 1e-5


@pytest.mark.parametrize("species", ["air", "nitrogen"])
@pytest.mark.parametrize("name", ["pirani", "nozzle"])
@pytest.mark.soak_unless(species=["air"])
def test_shipped_devices_take_them(name, species):
    output = run(case(name), "out", f"gas.species={species}", *SMALL)
    assert output.summary["gas"]["heat_ratio"] == 1.4 and "gas.species" not in output.stderr
    energies = [one["energy"] for one in output.summary["surfaces"].values()]
    assert abs(sum(energies)) < 1e-4 * max(energies)


def uniform(species, temperature=300, **gas):
    return deck(
        gas=dict(species=species, **gas),
        time=dict(end=1e-7),
        initial=[dict(pressure=100, temperature=temperature, velocity=[100, 0, 0])],
    )


@pytest.mark.parametrize(
    "species, viscosity, conductivity, sound",
    [
        ("air", 1.716e-5, 0.0241, 331.2),
        ("N2", 1.663e-5, 0.0242, 337),
        ("O2", 1.919e-5, 0.0244, 315),
        ("H2", 0.8411e-5, 0.168, 1261),
        ("CO", 1.657e-5, 0.0232, 337),
        ("steam", 0.894e-5, 0.01675, 410),
        ("carbon dioxide", 1.370e-5, 0.0146, 259),
        ("methane", 1.031e-5, 0.0306, 430),
    ],
)
def test_each_species_has_its_properties_at_273_k(species, viscosity, conductivity, sound):
    summary = run(uniform(species, 273), "out").summary
    assert [summary["gas"]["viscosity"], summary["gas"]["heat_conductivity"]] == pytest.approx(
        [viscosity, conductivity]
    )
    assert 100 / summary["mach_number"] == pytest.approx(sound, rel=5e-3)


@pytest.mark.parametrize(
    "species, temperature, gas, words",
    [
        ("air", 300, {}, None),
        ("air", 900, {}, "vibrates"),
        ("nitrogen", 100, {}, "outside 160"),
        ("CO2", 300, {}, "lags"),
        ("air", 900, dict(internal_degrees=2.8), None),
        (
            "nitrogen",
            100,
            dict(reference_temperature=100, viscosity=7e-6, conductivity=0.0094),
            None,
        ),
    ],
    ids=str,
)
def test_a_species_warns_beyond_its_data_until_it_is_given_more(species, temperature, gas, words):
    stderr = run(uniform(species, temperature, **gas), "out").stderr
    assert words in stderr and "gas.species" in stderr if words else stderr == ""


@pytest.mark.parametrize(
    "settings, words",
    [
        (["gas.conductivity=0.001"], "it must lie between 0.01"),
        (["gas.prandtl=5"], "gas.prandtl"),
        (["gas.collision_number=0.5"], "at least 1"),
        (["gas.internal_degrees=-1"], "gas.internal_degrees"),
        (["gas.species=argon", "gas.collision_number=3"], "monatomic"),
        (["gas.species=argon", "gas.internal_degrees=2"], "gas.collision_number"),
        (["gas.species=argon", "initial[0].internal_temperature=300"], "monatomic"),
        (["initial[0].internal_temperature=-3"], "initial[0].internal_temperature"),
        (["velocity.order=2"], "at least 3"),
    ],
    ids=str,
)
def test_an_impossible_gas_is_refused_with_its_bound(settings, words):
    assert words in run(uniform("air"), "out", *settings, code=2).stderr


@pytest.mark.parametrize(
    "given", [BOTH, ["temperature", BOTH[0]], ["temperature", BOTH[1]]], ids=str
)
def test_a_data_file_gives_any_two_temperatures(given):
    wave = np.sin(np.arange(8) * np.pi / 4)
    fields = dict(zip(BOTH, [300 + 10 * wave, 320 - 20 * wave]))
    fields["temperature"] = 0.6 * fields[BOTH[0]] + 0.4 * fields[BOTH[1]]
    with h5py.File("start.h5", "w") as file:
        file.update(density=np.full(8, 1e-3), velocity=np.zeros((8, 3)))
        for name in given:
            file[name] = fields[name] - 273.15
            file[name].attrs["units"] = "degC"
    problem = deck(
        gas=dict(species="air"),
        space=dict(points=8, length=1e-3),
        time=dict(end=0),
        initial=[dict(file="start.h5")],
    )
    last = run(problem, "out").last
    for name, values in fields.items():
        np.testing.assert_allclose(last[name], values, rtol=1e-12)


@pytest.mark.parametrize("distribution", ["true", "false"])
def test_a_run_starts_from_one_of_either_kind(distribution):
    first = run(skewed(1), "first", *MOLECULE, "initial[0].internal_temperature=1.4").last
    plain = run(skewed(1), "plain").last
    for folder, source, names in [("first", first, BOTH), ("plain", plain, ["temperature"] * 2)]:
        start = f"initial=[{{file = '{folder}', distribution = {distribution}}}]"
        last = run(skewed(1), f"after {folder}", *MOLECULE, start, "time.end=0").last
        for ours, theirs in zip(BOTH, names):
            np.testing.assert_allclose(last[ours], source[theirs], rtol=1e-10)


def test_the_tools_carry_both_temperatures():
    sets = [f"--set={one}" for one in (*MOLECULE, "boundary.x_max.temperature=2")]
    report = rarefy("converge", case("couette"), "--output=study", *sets).stdout
    assert "ratio of heats 1.4" in rarefy("check", case("couette"), *sets).stdout
    last = package.open("study/base").snapshot()
    for name in BOTH:
        assert name in report and name in Path("study/base/fields.xdmf").read_text()
        assert 1 < last.at(name, x=0.5) < 2
    np.testing.assert_allclose(last["pressure"], last["density"] * last[BOTH[0]])
    np.testing.assert_allclose(last["mach"], last["speed"] / (1.4 * last["temperature"]) ** 0.5)
    fields = [f"--field={name}" for name in BOTH]
    result = execute([BUILD / "bin" / "rarefy-plot", "study/base", "--kind=profile", *fields])
    assert result.stderr == ""
