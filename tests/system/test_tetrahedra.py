"""Flows in 3D on curved tetrahedra. A small case of each kind always runs; -m soak has the rest."""

import csv
import re
import sys
from pathlib import Path

import numpy as np
import pytest

from claims import assert_claim
from harness import BUILD, ROOT, case, execute, rarefy, run, stop_after
from meshes import FREE, ROUGH, SMALL, on_mesh, rows_of, some
from walls import assert_same_flow, deck, knudsen, load, net_loads

sys.path.insert(0, str(ROOT / "python"))
import rarefy as package  # noqa: E402

MIRROR = dict(kind="symmetry")
ENDS = dict(upstream=dict(kind="open", density=1), downstream=dict(kind="open", density=0))
DUCT = ENDS | dict(wall={}, mirrors=MIRROR)
TILTED = ["(2*z - 2*y)/30", "(2*x - z)/30", "(y - 2*x)/30"]  # a spin of 0.1 about (1, 2, 2)
UNIT_FLUX = (2 * np.pi) ** -0.5
QUARTER = ("shell", dict(parts=4, near=0.8, far=1.4))


@pytest.mark.parametrize("kn, energy, torque", some(rows_of("spinning-sphere.csv"), [(1,)]))
def test_a_sphere_spins_about_a_tilted_axis(kn, energy, torque):
    faces = dict(sphere=dict(temperature=1.1, velocity=TILTED), shell={})
    finer = f"space.mesh_refinement={1.7 if kn < 0.1 else 1}"
    shell = load(run(on_mesh("shell", faces), "out", knudsen(kn), finer, *SMALL), "shell")
    assert_claim(
        "tilted-sphere", [shell["energy"], np.dot(shell["torque"], [1, 2, 2]) / 3], [energy, torque]
    )
    assert np.linalg.norm(np.cross(shell["torque"], [1, 2, 2])) < 0.03 * torque


@pytest.mark.parametrize("width, length, share", some(rows_of("clausing-rectangle.csv"), [(2, 1)]))
def test_free_flight_through_a_rectangular_duct(width, length, share):
    bar = dict(
        length=length, width=width, wide=1 + round(width**0.5), along=2 + round(length / 2)
    )
    grazing = [*ROUGH, "velocity.directions=96"] if length > 10 else []
    output = run(on_mesh(("bar", bar), DUCT, gas=FREE), "out", *grazing, timeout=900)
    assert_claim("free-duct", load(output, "downstream")["mass"] / (UNIT_FLUX * width / 4), share)


@pytest.mark.parametrize("inlet, outlet, share, _", some(rows_of("clausing-elbow.csv"), [(2, 2)]))
def test_free_flight_through_an_elbow(inlet, outlet, share, _):
    faces = dict(inlet=ENDS["upstream"], outlet=ENDS["downstream"], wall={}, middle=MIRROR)
    legs = dict(inlet=inlet, outlet=outlet)
    output = run(on_mesh(("elbow", legs), faces, gas=FREE), "out", timeout=900)
    assert_claim("free-elbow", load(output, "outlet")["mass"] / (UNIT_FLUX * np.pi / 2), share)


def test_a_quarter_of_a_tube_into_vacuum_matches_its_axisymmetric_twin():
    gas = dict(model="hard-sphere", mean_free_path=np.pi**0.5 / 20)
    solid = run(on_mesh("pipe", DUCT, gas=gas), "solid", *SMALL)
    twin = run(
        on_mesh(("duct", dict(length=4, size=0.4)), ENDS | dict(wall={}), True, gas=gas),
        "twin",
        *SMALL,
    )
    assert_claim(
        "tube-twin", 4 * load(solid, "downstream")["mass"], load(twin, "downstream")["mass"]
    )


@pytest.mark.parametrize("cells", [1, 2])
def test_prisms_and_hexahedra_are_split_and_match_the_boxes(cells):
    faces = dict(
        x_min=ENDS["upstream"],
        x_max=ENDS["downstream"],
        y_min=MIRROR,
        z_min=MIRROR,
        y_max={},
        z_max={},
    )
    boxed = run(
        deck(space=dict(elements=[3, 2, 2], length=[1, 0.5, 0.5]), boundary=faces), "boxes", *ROUGH
    )
    meshed = run(on_mesh(("bar", dict(cells=cells, along=3)), DUCT), "mesh", *ROUGH)
    assert meshed.last["weight"].sum() == pytest.approx(0.25)
    assert load(meshed, "downstream")["mass"] == pytest.approx(
        load(boxed, "x_max")["mass"], rel=0.01
    )


def test_pyramids_join_hexahedra_to_tetrahedra():
    Path("mixed.geo").write_text(
        """SetFactory("OpenCASCADE");
        Box(1) = {0, 0, 0, 1, 1, 1}; Box(2) = {1, 0, 0, 1, 1, 1}; Coherence;
        Transfinite Curve{:} = 3; cube() = Abs(Boundary{ Volume{1}; });
        Transfinite Surface{cube()}; Recombine Surface{cube()}; Transfinite Volume{1};
        Physical Surface("wall") = CombinedBoundary{ Volume{:}; };"""
    )
    output = run(on_mesh("mixed.geo", dict(wall={})), "out", *ROUGH, "space.degree=1")
    assert [output.last["weight"].sum(), load(output, "wall")["area"]] == pytest.approx([2, 10])


@pytest.mark.parametrize("path", [3, 0.03])
@pytest.mark.soak_unless(path=[3])
def test_equilibrium_and_the_balances_hold_on_a_mesh_with_cycles(path):
    wall = dict(temperature=1.3, accommodation=0.7)
    gap = on_mesh(
        ROOT / "tests" / "shapes" / "cycles.msh",
        dict(sphere=wall, shell=wall),
        velocity=dict(order=4, directions=16),
        steady=dict(accuracy="none", tolerance=1e-9),
    )
    assert re.search(r"\d+ of \d+ directions meet a cycle", rarefy("check", gap).stdout)
    still = run(gap, "still", f"gas.mean_free_path={path}").last
    assert abs(still["temperature"] - 1.3).max() + abs(still["velocity"]).max() < 1e-11
    heated = run(
        gap, "heated", f"gas.mean_free_path={path}", "boundary.shell.temperature='1.3 + z/20'"
    )
    assert np.ptp(heated.last["temperature"]) > 0.02 and abs(net_loads(heated)).max() < 1e-7


@pytest.mark.parametrize("path", [1, pytest.param(0.03, marks=pytest.mark.soak)])
def test_any_number_of_ranks_gives_the_same_and_resumes(path):
    meshed = on_mesh(QUARTER, dict(sphere=dict(temperature="1.2 + x/10"), shell={}, mirrors=MIRROR))
    settings = [*ROUGH, f"gas.mean_free_path={path}"]
    alone = run(meshed, "alone", *settings)
    for ranks, threads in [(2, 2), (3, 1), (7, 1)]:
        shared = run(meshed, f"{ranks}", *settings, ranks=ranks, threads=threads)
        assert_same_flow(shared, alone)
        np.testing.assert_allclose(shared.last["points"], alone.last["points"], atol=1e-12)
        assert abs(shared.summary["iterations"] - alone.summary["iterations"]) <= 2
    run(meshed, "out", *settings, ranks=7, **stop_after(4))
    assert_same_flow(run(meshed, "out", flags=["--resume"], ranks=2), alone)


def test_every_law_and_a_transient_work_on_curved_walls():
    sphere = dict(power=0.05, normal_accommodation=0.5, tangential_accommodation=0.7)
    faces = dict(sphere=sphere, shell=dict(sticking=0.3, vapour_pressure=1), mirrors=MIRROR)
    meshed = on_mesh(QUARTER, faces, initial=[dict(density=1)])
    steady = run(meshed, "steady", *ROUGH, "space.degree=1")
    assert load(steady, "shell")["energy"] == pytest.approx(0.05, rel=1e-4)
    late = run(
        meshed,
        "late",
        "velocity.order=4",
        "space.degree=1",
        "time.end=60",
        "time.tolerance=1e-3",
        "time.accuracy=none",
    )
    assert load(late, "sphere")["temperature"] == pytest.approx(
        load(steady, "sphere")["temperature"], abs=1e-3
    )


def test_check_counts_the_messages_of_many_ranks():
    def counted(ranks):
        text = rarefy("check", case("chamber"), "--ranks", ranks).stdout
        return [
            float(re.search(pattern, text)[1])
            for pattern in (r"flies for (\S+) s", r"(\d+) messages")
        ]

    (work, messages), (less_work, more_messages) = counted(2), counted(100)
    assert work / less_work == pytest.approx(50, rel=0.15) and more_messages > 0 < messages


@pytest.mark.parametrize("mode", ["strong", "weak"])
def test_a_scaling_study_takes_a_mesh(mode):
    meshed = on_mesh("pipe", DUCT, velocity=dict(order=4), steady=dict(accuracy="none"))
    execute(
        [ROOT / "jobs" / "scaling-study", mode, "--deck", meshed, "--steps=2", "--output=study"]
    )
    with open("study/scaling.csv") as file:
        one, two = (int(row["grid"]) for row in csv.DictReader(file))
    assert two == one if mode == "strong" else 1.3 < two / one < 2.7


@pytest.fixture
def painted():
    gas = dict(density="2 + x/4 + y/8", velocity=["-y/10", "x/10", "z/20"])
    faces = DUCT | dict(wall=dict(temperature="1 + x/8"))
    run(
        on_mesh(("pipe", dict(size=0.8)), faces, initial=[gas], time=dict(end=0)),
        "out",
        "velocity.order=4",
    )
    return package.open("out")


def test_python_gives_values_sections_and_loads(painted):
    from rarefy_plot.skin import Skin

    last = painted.snapshot()
    assert last.at("density", [1, 3.5], 0.6, [0.79, 0]) == pytest.approx([2.325, 2.95])
    assert np.isnan(last.at("density", 1, 0.9, 0.9))
    ends, surfaces = Skin(last.mesh).section(np.array([2, 0, 0]), np.array([1, 0, 0]))
    lengths = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
    names = np.array([one.name for one in last.mesh.surfaces])[surfaces]
    assert [lengths[names == name].sum() for name in ("wall", "mirrors")] == pytest.approx(
        [np.pi / 2, 2], rel=0.01
    )
    wall = Skin(last.mesh, ["wall"])
    np.testing.assert_allclose(
        wall.values([painted.surfaces["wall"]], "temperature"),
        1 + wall.triangles[..., 0].mean(axis=2) / 8,
        atol=0.01,
    )


@pytest.mark.parametrize(
    "options",
    [
        [],
        ["--kind", "map", "--normal", "1,2,0", "--at", "x=1", "--field", "speed"],
        ["--kind", "surface", "--field", "shear"],
        ["--kind", "mesh", "--view", "1,1,1"],
    ],
    ids=str,
)
@pytest.mark.soak_unless(options=[[]])
def test_each_picture_is_drawn(painted, options):
    result = execute([BUILD / "bin" / "rarefy-plot", "out", *options, "--output", "picture.png"])
    assert result.stderr == "" and Path("picture.png").stat().st_size > 10000


def test_elements_too_large_for_a_gap_are_mended_or_refused_with_the_cure():
    for size in (0.8, 1.2):
        meshed = on_mesh(
            ("shell", dict(outer=1.15, near=size, far=size)), dict(sphere={}, shell={})
        )
        result = rarefy("check", meshed, code=None)
        if result.returncode == 0:
            assert float(re.search(r"Jacobians is ([^,]+),", result.stdout)[1]) > 0.05
        else:
            assert result.returncode == 2 and "space.mesh_refinement" in result.stderr
