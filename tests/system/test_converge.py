"""Error estimates against known errors, and comparing and starting across grids."""

import csv
from pathlib import Path

import numpy as np
import pytest

from harness import RAREFY, Output, case, compare, execute, free_flight, launcher, overrides, rarefy
from harness import run, skewed
from walls import deck, sone


def converge(problem, *settings, flags=(), ranks=1, code=0):
    result = execute(
        [
            *launcher(ranks),
            RAREFY,
            "converge",
            problem,
            "--output=study",
            *overrides(settings),
            *flags,
        ],
        code,
    )
    if code != 0:
        return result
    with open("study/converge.csv") as file:
        return {row["quantity"]: row for row in csv.DictReader(file)}, result.stdout


def assert_estimates(row, true_error):
    """Within a factor of 3 from below, and not useless from above."""
    assert float(row["error"]) / 10 < true_error < 3 * float(row["error"])


@pytest.mark.parametrize(
    "name, coarse, fine, quantities",
    [
        (
            "couette",
            [sone(1), "velocity.order=4", "space.elements=3"],
            ["velocity.order=28", "space.elements=24"],
            ["velocity", "x_min_force_y"],
        ),
        (
            "heat-transfer",
            ["velocity.order=5", "space.elements=4"],
            ["velocity.order=28", "space.elements=24"],
            ["temperature", "x_max_energy"],
        ),
        (
            "poiseuille",
            ["velocity.order=5", "space.elements=4"],
            ["velocity.order=28", "space.elements=24"],
            ["momentum_y"],
        ),
        (
            "shock",
            ["velocity.order=6", "space.degree=2"],
            ["velocity.order=24", "space.degree=5"],
            ["density", "heat_flux"],
        ),
        (
            "density-wave",
            [],
            ["velocity.order=24", "space.points=32", "time.cfl=0.2"],
            ["density", "temperature"],
        ),
        (
            "oscillating-plate",
            ["space.elements=3", "velocity.order=4", "time.end=0.5"],
            ["space.elements=12", "velocity.order=14"],
            ["velocity"],
        ),
    ],
)
@pytest.mark.soak_unless(name=["couette", "poiseuille", "density-wave"])
def test_estimates_against_a_converged_run(name, coarse, fine, quantities):
    table = converge(case(name), *coarse)[0]
    truth = run(case(name), "truth", *coarse, *fine)
    errors = compare("study/base", "truth")
    for quantity in quantities:
        row = table[quantity]
        assert_estimates(
            row,
            errors[quantity].max()
            if quantity in errors
            else abs(truth.history[quantity][-1] - float(row["value"])),
        )


def test_a_time_step_is_blamed_for_a_known_decay():
    relaxing = deck(
        gas=dict(model="maxwell"),
        time=dict(end=1, step=0.25),
        velocity=dict(order=4),
        initial=[dict(density=1, temperature=[1.2, 0.9, 0.9])],
    )
    table, printed = converge(relaxing)
    exact = np.array([0.2, 0, 0, -0.1, 0, -0.1]) * np.exp(-np.pi * 0.654292641157)
    assert_estimates(table["stress"], np.linalg.norm(Output("study/base").last["stress"] - exact))
    assert table["stress"]["refine"] == "time_step" and "lower time.step" in printed


def test_a_run_of_mixed_schemes_is_refined_below_its_shortest_kind_of_step():
    converge(skewed(1), "time.cfl=auto", "gas.knudsen=t < 0.6 ? 1e3 : 0.05")
    base, refined = Output("study/base"), Output("study/time_step")
    assert 0 < base.summary["exponential_steps"] < base.summary["steps"]
    assert refined.history["dt"].max() < np.median(base.history["dt"])


def test_the_returning_wave_is_blamed_on_the_order():
    table, printed = converge(free_flight(), "time.end=1")
    assert_estimates(table["density"], Output("study/base").last["density"].std())
    assert table["density"]["refine"] == "order" and "raise velocity.order" in printed


def test_a_study_stops_goes_on_under_mpirun_and_keeps_to_one_deck():
    small = ["space.elements=[3,3]", "velocity.order=6", "velocity.collision_order=3"]
    converge(case("cavity"), *small, flags=["--walltime=00:00"], code=75)
    table = converge(case("cavity"), *small, ranks=2)[0]
    assert all(
        float(table["y_max_force_x"][cause]) > 0
        for cause in ("order", "collision_order", "grid", "iteration")
    )
    assert Output("study/iteration").summary["steps"] < Output("study/base").summary["steps"]
    assert Output("study/grid").history["mass"][-1] == pytest.approx(1, abs=1e-12)
    assert "--overwrite" in converge(case("cavity"), *small[:2], code=2).stderr
    converge(case("cavity"), *small[:2], flags=["--overwrite"])
    assert not list(Path("study/collision_order").glob("*.h5"))


def test_fields_cross_grids_by_their_own_basis():
    def start(name, density, **space):
        return run(
            deck(
                name,
                space=space | dict(length=[1, 2]),
                time=dict(end=0),
                initial=[dict(density=density)],
            ),
            name,
        ).folder

    waves, cubic = "3 + sin(2*pi*x)*cos(pi*y) + cos(4*pi*x)", "1 + x^3*y^2"
    fourier = start("a", waves, points=[4, 3])
    for other in start("b", waves, points=[7, 8]), start("c", waves, elements=[2, 3]):
        assert compare(other, fourier)["density"] < 1e-14
    assert (
        compare(start("d", cubic, points=[5, 4]), start("e", cubic, elements=[2, 3], degree=3))[
            "density"
        ]
        < 1e-14
    )
    run("a.toml", "long", "space.length=[2,2]")
    assert "x runs from 0 to" in rarefy("compare", "a", "long", code=2).stderr


@pytest.mark.parametrize("dimensions", [0, 1, 3])
def test_a_distribution_goes_on_in_another_grid_order_and_frame(dimensions):
    last = run(skewed(dimensions), "first", "time.end=0.2").last
    finer = [f"space.points={[14, 12, 10][:dimensions]}"] * (dimensions > 0)
    start = run(
        skewed(dimensions),
        "second",
        "initial=[{file = 'first', distribution = true}]",
        "velocity.order=9",
        "velocity.scale=0.9",
        "velocity.center=[0.3, 0, 0]",
        "time.end=0",
        *finer,
        ranks=3,
    ).last
    for name in ("density", "velocity", "temperature", "stress", "heat_flux"):
        np.testing.assert_allclose(
            start[name][(slice(None, None, 2),) * dimensions], last[name], atol=1e-13
        )


def test_a_steady_sweep_starts_each_pressure_from_the_last():
    small = ["space.elements=[4,5]", "velocity.order=4"]
    first = run(case("microbeam"), "first", *small)
    guess = "initial=[{file = 'first', distribution = true, factor = 1.1}]"
    stretch = next(
        line for line in Path("first/deck.toml").read_text().splitlines() if "stretch" in line
    )
    guessed = run(case("microbeam"), "guessed", *small, guess, f"space.{stretch}")
    plain = run(case("microbeam"), "plain", *small, "initial.pressure=2200", f"space.{stretch}")
    assert guessed.history["mass"][-1] == pytest.approx(1.1 * first.history["mass"][-1], rel=1e-12)
    assert guessed.history["beam_energy"][-1] == pytest.approx(
        plain.history["beam_energy"][-1], rel=1e-5
    )
    assert guessed.summary["iterations"] < plain.summary["iterations"]
    assert (
        "no coefficients"
        in run(
            case("microbeam"), "x", guess.replace("first", "first/snapshot-0000.h5"), code=2
        ).stderr
    )
    assert "solids differ" in run(case("microbeam"), "x", guess, "solid=[]", code=2).stderr
