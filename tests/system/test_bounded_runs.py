"""Runs on elements as jobs: ranks, stops, files and bad input."""

import os
import re
import shutil
import signal
import xml.etree.ElementTree as xml
from pathlib import Path

import numpy as np
import pytest

from harness import DATA, Output, case, compare, contents, descendants, load, overrides, rarefy, run
from harness import peak_memory, run_command, started, stop_after, wait_until
from walls import UNCHECKED, assert_same_flow, surface_rows

RESUME = ["--resume"]
SMALL = ["space.elements=[4,5]", "velocity.order=5"]


@pytest.mark.parametrize("path", [1, 0.02])
def test_ranks_and_threads_change_nothing(path):
    settings = [*SMALL, f"gas.mean_free_path={path}"]
    serial = run(case("cavity"), "serial", *settings)
    for ranks, threads in [(1, 2), (2, 1), (3, 2), (7, 1)]:
        other = run(case("cavity"), f"{ranks}x{threads}", *settings, ranks=ranks, threads=threads)
        assert_same_flow(other, serial)
        assert other.summary["iterations"] == serial.summary["iterations"]
        assert [row["x"] for row in surface_rows(other)] == [r["x"] for r in surface_rows(serial)]
    assert "2 of 7 ranks have no elements" in other.stderr


def test_thick_gas_in_one_dimension_takes_the_same_sweeps_on_two_ranks():
    """Its LU does not pivot, and is accurate only in the natural order."""
    one, two = (run(case("couette"), f"{ranks}", "gas.mean_free_path=0.001", ranks=ranks)
                for ranks in (1, 2))
    assert two.summary["iterations"] == one.summary["iterations"]
    assert_same_flow(two, one)


def foretold_and_peak(name, settings):
    printed = rarefy("check", case(name), *overrides(settings)).stdout
    sizes = [float(size) * dict(M=1e6, G=1e9)[unit]
             for size, unit in re.findall(r"([\d.]+) ([MG])B a rank", printed)]
    return printed, sum(sizes), peak_memory(run_command(case(name), "out", *settings))


@pytest.mark.parametrize("name, elements", [("cavity", [12, 12]), ("cavity-3d", [2, 2, 3])])
def test_the_lu_keeps_within_the_memory_foretold(name, elements):
    """That is a ceiling for every library: one version of MUMPS takes half of it."""
    printed, foretold, peak = foretold_and_peak(name, [
        f"space.elements={elements}", "gas.mean_free_path=1e-4", "steady.tolerance=0.01",
        "steady.accuracy=none", "boundary.y_max.velocity=[1e-3,0,0]"])
    assert "corrected by LU" in printed and foretold / 3 < peak < foretold


@pytest.mark.parametrize(
    "name, settings",
    [
        pytest.param("cavity", ["space.elements=[20,20]", "velocity.order=8"],
                     marks=pytest.mark.soak),
        ("cavity-3d", ["space.elements=[4,4,4]"]),
        pytest.param("cavity", ["space.elements=[64,64]", "velocity.order=8"],
                     marks=pytest.mark.large),
        pytest.param("cavity-3d", ["space.elements=[12,12,12]"], marks=pytest.mark.large),
    ],
)
def test_check_foretells_the_memory_of_two_levels(name, settings):
    printed, foretold, peak = foretold_and_peak(name, [*settings, "gas.mean_free_path=0.01"])
    print(f"{foretold:.3g} foretold, {peak:.3g} taken")
    assert "two-level" in printed and foretold == pytest.approx(peak, rel=0.25) and peak < 8e9


@pytest.mark.parametrize("path, lid", [(1e-4, 0.01), (1e-3, 0.2), (0.01, 0.2), (0.1, 0.2),
                                       (0.3, 0.2), (10, 0.2)])
@pytest.mark.soak_unless(path=[0.01])
def test_the_cavity_takes_under_30_sweeps_on_any_ranks(path, lid):
    settings = [*UNCHECKED, f"gas.mean_free_path={path}", f"boundary.y_max.velocity=[{lid},0,0]"]
    counts = [run(case("cavity"), f"{ranks}", *settings, ranks=ranks).summary["iterations"]
              for ranks in (1, 2, 3, 4)]
    assert max(counts) < 30 and np.ptp(counts) <= 1


def test_every_second_belongs_to_a_timer():
    output = run(case("cavity"), "out", "gas.mean_free_path=0.03")
    seconds = output.summary["seconds"]
    whole = [seconds.pop(name) for name in ("startup", "setup", "stepping", "output")]
    assert sum(seconds.values()) == pytest.approx(whole[2]) and min(seconds.values()) > 0
    assert sum(whole[1:]) >= output.history["wall_seconds"][-1] * 0.9


@pytest.mark.parametrize(
    "name, settings",
    [
        ("knudsen-pump", SMALL),
        ("block", [*SMALL, "gas.mean_free_path=0.2"]),
        ("couette", ["gas.model=none", "boundary.x_max.accommodation=0.5"]),
        ("heat-transfer", ["velocity.order=4", "adapt.order.tolerance=1e-3"]),
    ],
)
@pytest.mark.soak_unless(name=["block", "heat-transfer"])
def test_a_steady_run_resumes_on_other_ranks(name, settings):
    whole = run(case(name), "whole", *settings)
    run(case(name), "parts", *settings, **stop_after(0))
    half = whole.summary["iterations"] // 2
    stopped = run(case(name), "parts", ranks=3, **stop_after(half))
    assert stopped.summary["status"] == "stopped" and len(stopped.snapshots) == 1
    parts = run(case(name), "parts", flags=RESUME, ranks=2)
    assert_same_flow(parts, whole)
    assert parts.summary["order"] == whole.summary["order"]
    assert parts.summary["iterations"] < 1.6 * whole.summary["iterations"] + 3
    assert parts.history["step"].tolist() == list(range(parts.summary["iterations"] + 1))


def test_a_run_that_does_not_converge_fails_keeps_its_iterate_and_can_go_on():
    failed = run(case("couette"), "out", "steady.max_iterations=4", ranks=2, code=1)
    assert failed.stderr.count("raise steady.max_iterations") == 1
    assert failed.summary["status"] == "failed" and failed.last["step"] == 4
    run(case("couette"), "out", flags=RESUME, code=1)
    done = run(case("couette"), "out", "steady.max_iterations=50", flags=RESUME)
    assert_same_flow(done, run(case("couette"), "whole"))

    before = contents("out")
    assert "nothing to do" in run(case("couette"), "out", flags=RESUME).stdout
    assert "x_max.temperature" in run(case("couette"), "out", "boundary.x_max.temperature=2",
                                      flags=RESUME, code=2).stderr
    assert contents("out") == before
    tighter = run(case("couette"), "out", "steady.tolerance=1e-10", flags=RESUME)
    assert tighter.summary["residual"] <= 1e-10


@pytest.mark.parametrize("stop", ["signal", "wall time"])
def test_a_steady_run_stops_when_it_is_told(stop):
    slow = ["space.elements=[6,2]", "space.length=[1,0.001]", "gas.model=none",
            "steady.max_iterations=1e8", "steady.tolerance=1e-13"]
    flags = ["--walltime=00:01"] if stop == "wall time" else []
    with started(run_command(case("couette"), "out", *slow, flags=flags, ranks=2)) as process:
        if stop == "signal":
            wait_until(Path("out/history.csv").exists)
            os.kill(descendants(process.pid)[-1], signal.SIGUSR1)
        process.communicate(timeout=60)
    summary = Output("out").summary
    assert (process.returncode, summary["reason"]) == (75, stop)
    assert load(Output("out").checkpoints[-1])["step"] == summary["iterations"]


def test_the_output_folder_keeps_its_contract():
    output = run(case("block"), "out", *SMALL, "output.coefficients=true")
    last, summary = output.last, output.summary
    assert last["degree"] == 2 and last["solid"].shape == last["density"].shape
    assert {3, 4} < set(last["edges_x"]) and last["weight_y"].sum() == pytest.approx(4)
    assert list(summary["surfaces"]) == ["x_min", "x_max", "y_min", "y_max", "block"]
    assert output.history["residual"][-1] == pytest.approx(summary["residual"], rel=1e-5)
    assert "residual" in output.stdout and "\nblock " in output.stdout
    rows = [row for row in surface_rows(output) if row["surface"] == "block"]
    force = sum(float(row["area"]) * (float(row["shear_x"]) - float(row["pressure"])
                                      * float(row["normal_x"])) for row in rows)
    assert force == pytest.approx(summary["surfaces"]["block"]["force"][0])
    for item in xml.parse("out/fields.xdmf").findall(".//DataItem[@Format='HDF']"):
        assert item.text.partition(":/")[2] in last

    again = run("out/deck.toml", "again")
    assert_same_flow(again, output)
    warmer = run("out/deck.toml", "warmer", "solid.temperature=2")
    errors = compare("warmer", "out")
    weights = np.outer(last["weight_y"], last["weight_x"]) * (1 - last["solid"])
    squares = (warmer.last["density"] - last["density"]) ** 2
    assert errors["density"] == pytest.approx(np.average(squares, weights=weights) ** 0.5)
    assert errors["f"][0] > 0


def test_a_stored_answer_is_a_first_guess():
    first = run(case("block"), "first", *SMALL)
    second = run(case("block"), "second", *SMALL, "initial.file=first/snapshot-0000.h5")
    assert_same_flow(second, first)


def test_check_describes_the_grid_and_the_stretch_is_obeyed():
    report = rarefy("check", case("block"), "--ranks=3").stdout
    assert "of them solid" in report and "sweeps corrected by" in report
    Path("checked.toml").write_text(report)
    assert rarefy("check", "checked.toml", "--ranks=3").stdout == report
    widths = np.diff(run(case("couette"), "out", "space.stretch=7").last["edges_x"])
    assert widths.max() / widths[0] == pytest.approx(7) and widths == pytest.approx(widths[::-1])


@pytest.mark.parametrize(
    "version, name",
    [(version, name) for version in (2, 3) for name in ("steady", "transient", "periodic")]
    + [(3, "molecular-mesh"), (3, "mixture")],
)
def test_a_stored_format_resumes(name, version):
    shutil.copytree(DATA / f"format-{version}" / name, "old")
    old, whole = run("old/deck.toml", "old", flags=RESUME), run("old/deck.toml", "whole")
    assert "Resuming" in old.stdout
    np.testing.assert_allclose(old.last["velocity"], whole.last["velocity"], atol=1e-6)


BOX = "{name = 'a', from = [0.2, 0.2], to = [0.5, 0.5]}"


@pytest.mark.parametrize(
    "settings, words",
    [
        (["boundary={x_min = {}}"], "boundary.x_max is missing"),
        (["boundary.z_min={}", "boundary.z_max={}"], "no z axis"),
        (["boundary.top={}"], "unknown table"),
        (["boundary.x_max.velocity=['0.1*y', 0, 0]"], "cannot move along its normal"),
        (["boundary.x_max.temperature=1 - 2*y"], "x_max.temperature: it is -"),
        (["boundary.x_max.accommodation=1.5"], "from 0 to 1"),
        (["boundary.x_max.temperature=1 + t"], "steady deck does not have"),
        (["boundary.x_max.temperature=1 + z"], "no z axis"),
        (["boundary.x_max.density=1"], "no meaning with"),
        (["boundary.x_max={kind = 'symmetry', temperature = 2}"], "no meaning with"),
        (["boundary.x_max.kind=open"], "or boundary.x_max.pressure instead"),
        (["boundary.x_max={kind = 'open', density = 1, pressure = 1}"], "remove one of them"),
        (["boundary.x_max={kind = 'open', density = 0}"], "vacuum"),
        (["boundary.x_min.mass_flux=0.1"], "make the fluxes balance"),
        (["boundary={}", "gas.acceleration=[1, 0, 0]"], "no steady state"),
        (["boundary={}", "gas.model=none"], "any uniform state is steady"),
        (["boundary.x_min.accommodation=0.5", "velocity.center=[0.1, 0, 0]"], "must be 0"),
        (["space.edges=[[0, 0.5, 0.4, 1], [0, 1]]"], "must ascend"),
        (["space={points = [4, 4], elements = [4, 4], length = [1, 1]}"], "remove one of them"),
        (["space={edges = [[0, 1], [0, 1]], length = [1, 1]}"], "beside space.edges"),
        (["space={points = [4, 4], length = [1, 1]}"], "space.elements"),
        (["space.elements=[1e5, 1]"], "16384"),
        (["space.elements=[16384, 16384]"], "the limit is 4194304"),
        (["space.degree=7"], "0 to 6"),
        (["velocity.order=40"], "limit on elements in 2D is 32"),
        (["gas.knudsen=1", "gas.mean_free_path=1"], "remove one of them"),
        (["steady={}", "time={end = 1}"], "[time] too"),
        (["output.interval=1"], "in a steady deck"),
        (["adapt.scale.min=0.1"], "on a grid of elements"),
        (["adapt.order.enabled=true"], "adapt.order.tolerance"),
        (["time.end=1", "time.scheme=rk3", "initial.density=1"], "one scheme"),
        (["time.end=1"], "[[initial]]"),
        ([f"solid={BOX}", "solid.to=[0.5, 1.5]"], "outside the domain"),
        ([f"solid={BOX}", "solid.to=[0.2, 0.2]"], "no thickness"),
        (["solid={name = 'a', from = [0, 0], to = [0, 1]}"], "needs gas on both sides"),
        (["solid={name = 'a', from = [0, 0], to = [1, 1]}"], "fill the whole domain"),
        ([f"solid={BOX}", "space.edges=[[0, 0.2, 1], [0, 0.2, 0.5, 1]]"], "not among space.edges"),
        ([f"solid={BOX}", "solid.name=x_min"], "name of a face"),
        ([f"solid={BOX}", "solid.name='=1+1'"], "does not start with ="),
        ([f"solid={BOX}", "solid.velocity=[0.1, 0, 0]"], "cannot move along its normal"),
    ],
)
def test_bad_input_is_refused_with_its_mend(settings, words):
    message = rarefy("check", case("cavity"), *overrides(settings), code=2).stderr
    assert words in message and "cavity.toml" in message


def test_a_grid_too_large_for_the_memory_is_refused_at_once():
    huge = ["space.elements=[100,100,100]", "velocity.order=12"]
    assert "of memory" in run(case("cavity-3d"), "out", *huge, code=2, timeout=60).stderr
