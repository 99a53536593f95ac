"""rarefy-plot, and ParaView's view of the output."""

import signal
import sys
from pathlib import Path

import numpy as np
import pytest
from matplotlib.image import imread
from PIL import Image

from harness import FIELDS, ROOT, case, execute, fault, peak_memory, run, skewed, started
from harness import wait_until
from meshes import on_mesh
from walls import DIATOMIC, deck

sys.path.insert(0, str(ROOT / "python"))
from rarefy_plot.runs import Run  # noqa: E402

PLOT = ROOT / "drivers" / "rarefy-plot"


def plot(*arguments):
    result = execute([PLOT, *arguments])
    assert result.stderr == ""
    assert imread(result.stdout.removeprefix("The picture is ").strip()).std() > 0.02


@pytest.mark.parametrize("dimensions", [0, 1, 2, 3])
@pytest.mark.soak_unless(dimensions=[0, 3])
def test_overview(dimensions):
    plot(run(skewed(dimensions), "out").folder)


@pytest.mark.parametrize("name", ["couette", "knudsen-pump", "shock-tube"])
@pytest.mark.soak_unless(name=["couette", "knudsen-pump"])
def test_overview_on_elements(name):
    plot(run(case(name), "out").folder)


def test_fields_are_interpolated_by_their_own_basis():
    field = "2 + x^2*y"
    run(deck(space=dict(elements=[4, 3], length=[2, 1]), time=dict(end=0), boundary=dict(x_min={},
        x_max={}, y_min={}, y_max={}), initial=[dict(density=field)],
        solid=[{"name": "a", "from": [0, 0], "to": [0.5, 0.5]}]), "walls")
    (x,), values = Run(Path("walls")).snapshot().smooth("density", "x", {"y": 0.3})
    np.testing.assert_allclose(values, np.where(x < 0.5, np.nan, 2 + 0.3 * x**2), rtol=1e-12)
    run(deck(space=dict(points=6, length=1), time=dict(end=0),
             initial=[dict(density="3 + sin(4*pi*x) + cos(6*pi*x)")]), "waves")
    (x,), values = Run(Path("waves")).snapshot().smooth("density", "x", {})
    np.testing.assert_allclose(values, 3 + np.sin(4 * np.pi * x) + np.cos(6 * np.pi * x))


def test_derived_fields_surfaces_and_films():
    run(case("microbeam"), "beam", "velocity.order=6")
    plot("beam", "--kind=map", "--field=pressure", "--field=mach", "--field=vorticity_z")
    plot("beam", "--kind=surface", "--field=shear_x")
    assert "no surface" in execute([PLOT, "beam", "--kind=surface", "--surface=a"], 2).stderr
    assert "series" in execute([PLOT, "beam", "--output=a.gif"], 2).stderr
    run(skewed(2), "wave")
    execute([PLOT, "wave", "--field=pressure", "--output=wave.gif"])
    assert Image.open("wave.gif").n_frames == 4


def test_every_kind_with_runs_overlaid_whatever_their_names():
    names = ["_a $b^$", "c"]
    run(skewed(), names[0], "time.end=0.4")
    run(skewed(), names[1], "time.end=0.4", "gas.eta=6", "output.coefficients=false")
    plot(*names, "--kind=profile", "--along=z", "--field=heat_flux_y")
    plot(*names, "--kind=map", "--at=y=1", "--time=0.4", "--output=slice.png")
    plot(*names, "--kind=marginal", "--along=xz")
    plot(names[0], "--kind=history", "--reference", names[1])


def test_a_run_of_one_row_and_bad_requests():
    plot(run(case("density-wave"), "out", "time.end=0").folder)
    assert "has 1 axes" in execute([PLOT, "out", "--kind=map"], 2).stderr
    assert "history.csv" in execute([PLOT, "absent"], 2).stderr


def test_an_option_is_obeyed_or_refused():
    run(skewed(2), "out", "output.coefficients=false")
    for arguments, words in [
        ("--kind=history --field=density", "--field has no meaning"),
        ("--kind=history --time=0", "--time has no meaning"),
        ("--kind=map --reference=out", "--reference has no meaning"),
        ("--kind=marginal --field=density", "--field has no meaning"),
        ("--time=99", "no snapshot at t = 99"),
        ("--kind=profile --along=y --at=x=17", "runs from 0 to 3"),
        ("--kind=profile --at=x=1", "runs along"),
        ("--at=z=1", "no such axis"),
        ("--kind=marginal --time=0", "output.coefficients=true"),
        ("--label=a --label=b", "--label"),
    ]:
        assert words in execute([PLOT, "out", *arguments.split()], 2).stderr
    assert not list(Path("out").glob("*.png"))
    assert "drawing t = 0.4" in execute([PLOT, "out", "--kind=profile", "--time=0.5"]).stderr


@pytest.mark.soak
def test_a_long_history_a_file_system_without_locks_and_ctrl_c():
    history = run(skewed(1), "out").folder / "history.csv"
    execute([PLOT, "out", "--kind=profile"], env=fault("unlockable"))
    header, row = history.read_text().splitlines()[:2]
    rest = row.split(",", 2)[2]
    with history.open("w") as file:
        file.write(header + "\n")
        file.writelines(f"{step},{step / 1e6},{rest}\n" for step in range(10**6))
    assert peak_memory([PLOT, "out", "--kind=history"]) < 300e6
    with started([PLOT, "out"]) as process:
        wait_until(lambda: "numpy" in Path(f"/proc/{process.pid}/maps").read_text())
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=60)[1] == ""
    assert process.returncode == -signal.SIGINT


def test_cuts_and_marginals_have_the_right_values():
    first = run(
        skewed(), "out", "time.end=0", "adapt.order.enabled=false", "velocity.order=30"
    ).last
    snapshot = Run(Path("out")).snapshot()
    np.testing.assert_array_equal(
        snapshot.field("stress_yz", "xz", {"y": 2}), first["stress"][:, 3, :, 4]
    )

    def normal(v, mean, variance):
        return np.exp(-((v - mean) ** 2) / (2 * variance)) / np.sqrt(2 * np.pi * variance)

    vy, vz = np.linspace(-3, 3, 7), np.linspace(-2, 2, 5)
    exact = (0.7 + 0.02 * np.sin(0.3)) * np.outer(
        normal(vy, -0.2, 0.8), normal(vz, 0.1, 0.7)
    ) + 0.42 * np.outer(normal(vy, 0.5, 0.9), normal(vz, 0.3, 0.9))
    np.testing.assert_allclose(
        snapshot.marginal({1: vy, 2: vz}, dict(x=0, y=0, z=0)), exact, atol=1e-8
    )


READ_WITH_PARAVIEW = """
import sys
import numpy as np
from paraview import simple
from vtkmodules.util.numpy_support import vtk_to_numpy
path = sys.argv[2]
reader = (simple.XDMFReader(FileNames=[path]) if sys.argv[1] == "XDMFReader"
          else getattr(simple, sys.argv[1])(FileName=[path]))
found = {"times": np.ravel(reader.TimestepValues).tolist() or [0]}
for i, time in enumerate(found["times"]):
    reader.UpdatePipeline(time)
    data = reader.GetClientSideObject().GetOutputDataObject(0)
    while data.IsA("vtkMultiBlockDataSet"):
        data = data.GetBlock(0)
    found[f"points{i}"] = [data.GetPoint(j) for j in range(data.GetNumberOfPoints())]
    for name in sys.argv[3:]:
        found[f"{name}{i}"] = vtk_to_numpy(data.GetPointData().GetArray(name)).copy()
surface = simple.ExtractSurface(Input=reader)
surface.UpdatePipeline(time)
found["shown"] = surface.GetDataInformation().GetNumberOfCells()
np.savez("paraview.npz", **found)
"""


@pytest.mark.paraview
@pytest.mark.parametrize("reader", ["XDMFReader", "Xdmf3ReaderS", "Xdmf3ReaderT"])
@pytest.mark.parametrize("dimensions", [1, 2, 3])
def test_paraview_reads_a_moved_folder(reader, dimensions):
    execute([ROOT / "cmake" / "install-dependencies", "paraview"], timeout=1800)
    output = run(skewed(dimensions), "out", ranks=2)
    snapshots = output.snapshots
    moved = output.folder.rename("moved elsewhere").resolve()
    parts = [f"stress_{part}" for part in ("xx", "xy", "xz", "yy", "yz", "zz")]
    series = moved / "fields.xdmf"
    execute([sys.executable, "-c", READ_WITH_PARAVIEW, reader, series, *FIELDS, *parts])
    found = np.load("paraview.npz")
    np.testing.assert_allclose(found["times"], [0, 0.4, 0.8, 1.2], atol=1e-7)
    axes = [
        np.arange(n if i < dimensions else 1) * length / n
        for i, (n, length) in enumerate([(7, 3), (6, 4), (5, 5)])
    ]
    z, y, x = np.meshgrid(*axes[::-1], indexing="ij")
    for i, snapshot in enumerate(snapshots):
        np.testing.assert_allclose(
            found[f"points{i}"], np.c_[x.ravel(), y.ravel(), z.ravel()], atol=1e-6
        )
        for name in FIELDS:
            expected = snapshot[name].reshape(x.size, -1)
            values = found[f"{name}{i}"].reshape(x.size, -1)
            if name == "stress":  # whole, since ParaView labels six components in its own order
                for column, part in enumerate(parts):
                    np.testing.assert_array_equal(found[f"{part}{i}"], expected[:, column])
                expected = expected[:, [0, 1, 2, 1, 3, 4, 2, 4, 5]]
            np.testing.assert_array_equal(values, expected, err_msg=name)


@pytest.mark.paraview
@pytest.mark.parametrize("reader", ["XDMFReader", "Xdmf3ReaderS", "Xdmf3ReaderT"])
def test_paraview_places_elements_and_hides_solids(reader):
    execute([ROOT / "cmake" / "install-dependencies", "paraview"], timeout=1800)
    output = run(case("knudsen-pump"), "out", ranks=2)
    last, series = output.last, output.folder.resolve() / "fields.xdmf"
    execute([sys.executable, "-c", READ_WITH_PARAVIEW, reader, series, "density"])
    found = np.load("paraview.npz")
    x, y = np.meshgrid(last["x"], last["y"])
    np.testing.assert_allclose(found["points0"][:, :2], np.c_[x.ravel(), y.ravel()], atol=1e-6)
    np.testing.assert_array_equal(found["density0"], last["density"].ravel())
    solid = last["solid"] == 1
    touches = solid[1:, 1:] | solid[1:, :-1] | solid[:-1, 1:] | solid[:-1, :-1]
    assert found["shown"] == (~touches).sum()


@pytest.mark.paraview
@pytest.mark.parametrize("reader", ["XDMFReader", "Xdmf3ReaderS", "Xdmf3ReaderT"])
@pytest.mark.parametrize("mesh", ["sphere", "shell"])
def test_paraview_reads_triangles_and_tetrahedra(reader, mesh):
    execute([ROOT / "cmake" / "install-dependencies", "paraview"], timeout=1800)
    start = dict(density=1, internal_temperature="1 + x/20")
    tables = dict(gas=DIATOMIC, initial=[start], time=dict(end=0), velocity=dict(order=4))
    problem = on_mesh(mesh, dict(sphere={}, shell={}), mesh == "sphere", **tables)
    series = run(problem, "out", ranks=2).folder.resolve() / "fields.xdmf"
    execute([sys.executable, "-c", READ_WITH_PARAVIEW, reader, series, "internal_temperature"])
    found = np.load("paraview.npz")
    x = found["points0"][:, 0]
    assert np.ptp(x) == pytest.approx(4, abs=0.1)
    np.testing.assert_allclose(found["internal_temperature0"], 1 + x / 20, atol=1e-6)
