"""Solids from STL and STEP files, around which Gmsh meshes the gas."""

import itertools
import re
from pathlib import Path

import numpy as np
import pytest

from claims import assert_claim
from harness import rarefy, run, stop_after
from meshes import ROUGH, free_sphere_drag, on_mesh
from solids import ball, export, in_a_stream, random_solid, save_stl
from walls import assert_same_flow, load, net_loads

LINEAR = [*ROUGH, "space.degree=1"]
BRICK = "Box(1) = {-0.5, -0.25, -0.4, 1, 0.5, 0.8};"
BRICK_AREA = 2 * (0.5 + 0.8 + 0.4)


def areas(deck, *settings):
    output = run(
        deck,
        "out",
        *LINEAR,
        "space.degree=0",
        *settings,
        flags=["--overwrite", "--max-steps=1"],
        code=None,
    )
    assert output.code in (0, 75), output.stderr
    return {name: one["area"] for name, one in output.summary["surfaces"].items()}


def refusal(deck):
    return rarefy("check", deck, code=2).stderr


@pytest.mark.soak
def test_a_sphere_has_the_exact_free_molecular_drag():
    sphere = dict(
        name="sphere", file=save_stl(1000 * ball(4), binary=True), unit=1e-3, temperature=1.2
    )
    output = run(
        in_a_stream([sphere], speed=2),
        "out",
        "velocity.order=6",
        "steady.accuracy=none",
        "space.degree=1",
    )
    drag, *across = load(output, "sphere")["force"]
    assert_claim("stl-sphere", drag, free_sphere_drag(2, 1.2))
    assert np.hypot(*across) < 0.01 * drag


@pytest.mark.parametrize("name", ["brick.stl", "brick.step"])
def test_a_file_is_scaled_and_placed(name):
    brick = dict(name="brick", file=export(BRICK, name), unit=0.5)
    assert areas(in_a_stream([brick]))["brick"] == pytest.approx(BRICK_AREA / 4, rel=1e-6)
    on_a_mirror = in_a_stream([brick | dict(offset=[1.5, 0, 1.5])], y_min=dict(kind="symmetry"))
    found = areas(on_a_mirror)
    assert [found["brick"], found["y_min"]] == pytest.approx([BRICK_AREA / 8, 8.8], rel=1e-6)


def test_each_of_several_solids_keeps_its_own_surface():
    solids = [
        dict(name="brick", file=export(BRICK, "brick.step")),
        dict(name="gem", file=save_stl(0.3 * ball(0)), offset=[0.5, 0.5, 0.5]),
        {"name": "stand", "from": [1.25, 1.4, 0], "to": [1.75, 1.6, 1.1]},
    ]
    found = areas(in_a_stream(solids))
    assert [found[one["name"]] for one in solids] == pytest.approx(
        [BRICK_AREA - 0.1, 0.36 * 3**0.5, 1.4 * 1.1], rel=1e-6
    )


def test_a_script_imports_step():
    export(BRICK, "brick.step")
    Path("hollow.geo").write_text(
        'SetFactory("OpenCASCADE");\nMerge "brick.step";\nMesh.MeshSizeMin = 1;\n'
        'Physical Surface("wall") = Surface{:};\n'
    )
    assert areas(on_mesh("hollow.geo", dict(wall={})))["wall"] == pytest.approx(BRICK_AREA)


def test_a_hole_is_refused_with_its_place():
    triangles = ball(2)
    message = refusal(in_a_stream([dict(name="ball", file=save_stl(triangles[1:]))]))
    assert "body.stl" in message and "solid[0].file" in message and "a hole" in message
    place = [float(x) for x in re.findall(r"[xyz] = ([-+.e\d]*\d)", message)]
    assert np.linalg.norm(place - triangles[0].mean(axis=0)) < 0.3


@pytest.mark.parametrize(
    "change, words",
    [
        (dict(unit=1000), "give unit"),
        (dict(offset=[9, 9, 9]), "meets no gas"),
        (dict(unit=10), "no gas is left"),
        (dict(file="absent.stl"), "cannot read it"),
        (dict(file="cut.stl"), "cut short"),
        (dict(file="cut.step"), "cut short"),
        ({"from": [0, 0, 0], "to": [1, 1, 1]}, "solid[0].f"),
    ],
    ids=str,
)
def test_a_careless_solid_is_refused(change, words):
    for whole in (save_stl(ball(1)), export(BRICK, "brick.step")):
        Path("cut" + Path(whole).suffix).write_bytes(Path(whole).read_bytes()[:2000])
    assert words in refusal(in_a_stream([dict(name="ball", file="body.stl") | change]))


def test_a_run_resumes_without_its_file_and_refuses_a_changed_one():
    gem = in_a_stream([dict(name="gem", file=save_stl(ball(0)), accommodation=0.5)])
    plain = run(gem, "plain", *LINEAR)
    run(gem, "out", *LINEAR, ranks=2, **stop_after(1))
    save_stl(0.9 * ball(0))
    assert "has changed since" in run(gem, "out", flags=["--resume"], code=2).stderr
    Path("body.stl").unlink()
    assert_same_flow(run(gem, "out", flags=["--resume"], ranks=3), plain)


def runs_or_is_refused(seed, *settings):
    gas = dict(model="hard-sphere", mean_free_path=1)
    solid = in_a_stream([dict(name="body", file=random_solid(seed))], speed=0.3, gas=gas)
    output = run(solid, f"{seed}", *ROUGH, *settings, code=None, timeout=900)
    print(seed, output.stderr if output.code else output.summary["elements"], flush=True)
    assert output.code == 0 or (output.code == 2 and "solid[0].file" in output.stderr)
    if output.code == 0:
        assert abs(net_loads(output)).max() < 1e-3 * load(output, "body")["force"][0]
    return output.code == 0


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.soak_unless(seed=[0])
def test_a_random_solid_runs(seed):
    assert runs_or_is_refused(seed, "space.degree=1", "space.mesh_refinement=0.7")


@pytest.mark.soak
def test_28_of_30_random_solids_run():
    seeds = itertools.islice(filter(random_solid, itertools.count(100)), 30)
    assert sum(map(runs_or_is_refused, seeds)) >= 28
