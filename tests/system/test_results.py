"""Conductance, thrust, drag and probes, against free flight and other exact results."""

import csv
from math import erf, exp, pi, sqrt
from pathlib import Path

import numpy as np
import pytest

from harness import case, overrides, rarefy, run, stop_after
from meshes import FREE, SMALL, free_sphere_drag, on_mesh
from walls import at, deck, load

BOLTZMANN, ARGON, HELIUM = 1.380649e-23, 66.3e-27, 6.65e-27
RADIUS = 0.01


def hole(gas="argon", wall=None, **faces):
    """A duct whose wall is a mirror passes all that enters."""
    ends = dict(
        x_min=dict(kind="open", pressure=2, temperature=300),
        x_max=dict(kind="open", pressure=0, temperature=300),
        y_max=wall or dict(accommodation=0, temperature=300),
    )
    space = dict(axisymmetric=True, elements=[2, 2], length=[2 * RADIUS, RADIUS])
    return deck(gas=dict(species=gas, model="none"), space=space, boundary=ends | faces)


def effusion_speed(mass):
    return sqrt(BOLTZMANN * 300 / mass / (2 * pi))


def test_a_hole_has_the_exact_conductance_flow_and_thrust():
    output = run(hole(), "out")
    results, area = output.summary["results"], pi * RADIUS**2
    conductance = area * effusion_speed(ARGON)
    mass = 2 * conductance * ARGON / (BOLTZMANN * 300)
    exact = dict(
        upstream_pressure=2,
        downstream_pressure=0,
        conductance=conductance,
        mass_flow=mass,
        transmission_probability=1,
        reference_area=area,
        thrust=area,
        specific_impulse=area / mass / 9.80665,
    )
    assert {name: results[name] for name in exact} == pytest.approx(exact, rel=2e-3)
    outlet = load(output, "x_max")
    assert outlet["throughput"] == pytest.approx(2 * conductance, rel=2e-3)
    assert outlet["mbar_l_per_s"] == pytest.approx(20 * conductance, rel=2e-3)
    assert outlet["sccm"] == pytest.approx(2 * conductance * 273.15 / 300 / 101325 * 6e7, rel=2e-3)
    assert f"{1e3 * results['conductance']:.5g}" in output.stdout and "L/s" in output.stdout


def test_a_tube_has_clausings_probability_at_any_back_pressure_and_for_any_gas():
    clausing, wall = 0.514231, dict(temperature=300)
    upstream = dict(kind="open", pressure=2, temperature=300, fractions=[0.25, 0.75])
    back = dict(upstream, pressure=1.5)
    output = run(
        hole(["helium", "argon"], wall, x_min=upstream, x_max=back), "out", "space.elements=[4,3]"
    )
    results = output.summary["results"]
    speed = 0.25 * effusion_speed(HELIUM) + 0.75 * effusion_speed(ARGON)
    assert results["transmission_probability"] == pytest.approx(clausing, rel=3e-3)
    assert results["conductance"] == pytest.approx(clausing * pi * RADIUS**2 * speed, rel=3e-3)
    assert (
        abs(results["transmission_probability"] - clausing)
        < 2 * results["error"]["transmission_probability"]
    )


def test_a_given_flow_has_the_conductance_of_the_pressure_that_it_finds():
    small = [*SMALL, "space.elements=[6,2]"]
    held = run(case("microchannel"), "held", *small)
    inlet = (
        f"boundary.x_min={{kind='pressure', temperature=300, sccm={-load(held, 'x_min')['sccm']}}}"
    )
    fed = run(case("microchannel"), "fed", *small, inlet)
    assert fed.summary["results"] == pytest.approx(held.summary["results"], rel=2e-3)
    assert "of the modelled part alone" in held.stdout and "thrust" not in held.summary["results"]


def test_of_three_openings_the_deck_names_two():
    vacuum = dict(kind="open", pressure=0, temperature=300)
    three = hole(wall=vacuum)
    assert run(three, "all").summary["results"]["transmission_probability"] == pytest.approx(
        1, 2e-3
    )
    named = run(three, "two", "results.between=['x_min', 'x_max']", "space.elements=[4,4]")
    view_factor = 3 - sqrt(8)  # of two discs, a diameter apart
    assert named.summary["results"]["transmission_probability"] == pytest.approx(view_factor, 0.02)


def test_a_sphere_has_the_exact_drag_coefficient():
    stream = dict(kind="open", density=1, velocity=[2, 0, 0])
    output = run(on_mesh("sphere", dict(sphere={}, shell=stream), True, gas=FREE), "out")
    results = output.summary["results"]
    assert results["reference_area"] == pytest.approx(pi, rel=1e-3)
    assert results["drag_coefficient"] == pytest.approx(free_sphere_drag(2, 1) / (2 * pi), rel=5e-3)
    assert results["lift"] == 0


def test_a_plate_at_an_angle_has_the_exact_lift_and_drag():
    speed, angle = 1.5, 0.5
    stream = dict(
        kind="open", density=1, velocity=[speed * np.cos(angle), speed * np.sin(angle), 0]
    )
    plate = {"name": "plate", "from": [1, 1], "to": [2, 1]}
    faces = dict.fromkeys(["x_min", "x_max", "y_min", "y_max"], stream)
    path = deck(gas=FREE, space=dict(elements=[6, 4], length=[3, 2]), boundary=faces, solid=[plate])
    results = run(path, "out", "results.area=1", ranks=2).summary["results"]
    s = speed / sqrt(2)
    across = s * np.sin(angle)
    hits = exp(-(across**2)) + sqrt(pi) * across * erf(across)
    shear = 2 * np.cos(angle) * hits / (sqrt(pi) * s)
    push = (
        2 * across * exp(-(across**2)) / sqrt(pi)
        + (1 + 2 * across**2) * erf(across)
        + sqrt(pi) * across
    ) / s**2
    assert results["drag_coefficient"] == pytest.approx(
        push * np.sin(angle) + shear * np.cos(angle), 5e-3
    )
    assert results["lift_coefficient"] == pytest.approx(
        push * np.cos(angle) - shear * np.sin(angle), 5e-3
    )


def test_a_half_model_has_no_lift_and_counts_twice():
    output = run(case("block"), "out", *SMALL, "space.elements=[6,4]", "results.copies=2")
    assert output.summary["results"]["drag"] == pytest.approx(2 * load(output, "block")["force"][0])
    assert output.summary["results"]["lift"] == 0


def probe_rows(output):
    with (output.folder / "probes.csv").open() as file:
        return list(csv.DictReader(file))


PROBES = """probe=[
{name='a, "b"', at=[5e-6, 4e-6]}, {name='up', from=[5e-6, 0], to=[5e-6, 2e-5], points=21}]"""


def test_probes_read_the_elements_polynomials_and_skip_solids():
    output = run(case("microbeam"), "out", *SMALL, PROBES, ranks=3)
    point, *line = probe_rows(output)
    assert [row["density"] == "" for row in line] == [i == 5 for i in range(21)]
    for row in line[:4] + line[7:]:
        assert float(row["temperature"]) == pytest.approx(
            at(output.last, "temperature", 5e-6, float(row["y"])), 1e-3
        )
    beneath = at(output.last, "temperature", 5e-6, 4e-6 - 1e-15)
    assert output.summary["probes"]['a, "b"']["temperature"] == pytest.approx(beneath, 1e-9)
    assert point["probe"] == 'a, "b"' and float(line[-1]["distance"]) == 2e-5


def test_a_probe_follows_a_wave_through_a_stop():
    Path("wave.toml").write_text(
        "gas.model = 'none'\nspace = {points = 16, length = 1}\nvelocity.order = 20\n"
        "time = {end = 0.2, step = 0.005}\ninitial = [{density = '1 + 0.1*cos(2*pi*x)'}]\n"
        "probe = [{name = 'point', at = 0.1}, {name = 'line', from = 0, to = 1, points = 5}]"
    )
    run("wave.toml", "out", ranks=2, **stop_after(7))
    rows = probe_rows(run("wave.toml", "out", flags=["--resume"]))
    assert [int(row["step"]) for row in rows if row["probe"] == "point"] == list(range(41))
    assert [int(row["step"]) for row in rows if row["probe"] == "line"] == [0] * 5 + [40] * 5
    for row in rows:
        wave = (
            0.1 * np.cos(2 * pi * float(row["x"])) * exp(-((2 * pi * float(row["time"])) ** 2) / 2)
        )
        assert float(row["density"]) == pytest.approx(1 + wave, abs=1e-6)
    assert (
        "probe[0].at"
        in run("wave.toml", "out", "probe[0].at=0.2", flags=["--resume"], code=2).stderr
    )


@pytest.mark.parametrize(
    "name, setting, words",
    [
        ("microbeam", "probe=[{name='a', at=[5e-6, 5e-6]}]", "there is no gas at x = 5e-06"),
        ("microbeam", "probe=[{name='a', at=[5, 5]}]", "in the deck's units"),
        ("microbeam", "probe=[{name='a', at=[0]}]", "one coordinate for each axis"),
        ("microbeam", "probe=[{name='a', at=[0, 0]}, {name='a', at=[0, 0]}]", "give each its own"),
        ("microbeam", "probe=[{name='a', from=[0, 0]}]", "probe[0].to: this key is required"),
        ("nozzle", "probe=[{name='a', at=[0, '1 mm']}]", "there is no gas"),
        ("bkw", "probe=[{name='a', at=0}]", "without [space]"),
        ("microbeam", "results.area=1", "no result uses it"),
        ("microbeam", "results.body=beam", "needs a stream"),
        ("nozzle", "results.between=['inlet', 'wall']", "choose among inlet, outlet"),
        ("nozzle", "results.between=['inlet', 'inlet']", "given twice"),
        ("density-wave", "results.copies=2", "no meaning"),
        ("cavity", "steady.guess=nowhere", "steady.guess: "),
    ],
)
def test_what_has_no_result_is_refused(name, setting, words):
    assert words in rarefy("check", case(name), *overrides([setting]), code=2).stderr
