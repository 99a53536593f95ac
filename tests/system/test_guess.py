"""A steady run that starts from another's answer finds its own."""

import pytest

from harness import case, run, stop_after
from meshes import SMALL
from walls import load


@pytest.mark.parametrize(
    "deck, before, change, surface",
    [
        ("microbeam", [], ["initial.pressure=3000"], "beam"),
        ("microbeam", [], ["gas.species=nitrogen"], "beam"),
        ("microbeam", [], ["solid.to=[12e-6, 6e-6]"], "beam"),
        ("thermal-diffusion", [], ["initial.fractions=[0.1, 0.9]"], "x_max"),
        ("tube", ["steady.tolerance=1e-5"], ["define.length=4e-3"], "x_max"),
        ("nozzle", ["space.mesh_refinement=0.6"], ["space.mesh_parameters.throat=0.3"], "outlet"),
    ],
    ids=str,
)
@pytest.mark.soak_unless(deck=["microbeam", "tube"])
def test_the_answer_is_that_of_a_cold_run(deck, before, change, surface):
    run(case(deck), "other", *SMALL, *before)
    cold = run(case(deck), "cold", *SMALL, *before, *change)
    warm = run(case(deck), "warm", *SMALL, *before, *change, "steady.guess=other", ranks=2)
    assert warm.history["mass"][-1] == pytest.approx(cold.history["mass"][-1], rel=1e-4)
    assert load(warm, surface)["energy"] == pytest.approx(load(cold, surface)["energy"], rel=1e-4)
    assert warm.summary["iterations"] <= cold.summary["iterations"]


def test_a_climb_starts_at_the_last_rung_and_measures_the_same_error():
    settings = ["gas.mean_free_path=3", "steady.accuracy=0.001"]
    run(case("poiseuille"), "other", *settings, "gas.mean_free_path=2.5")
    cold = run(case("poiseuille"), "cold", *settings)
    run(case("poiseuille"), "warm", *settings, "steady.guess=other", **stop_after(2))
    warm = run(case("poiseuille"), "warm", *settings, flags=["--resume"])
    assert warm.history["order"][0] > 8 and warm.summary["order"] == cold.summary["order"]
    assert warm.summary["iterations"] < 2 / 3 * cold.summary["iterations"]
    assert warm.summary["worst_order_error"] == pytest.approx(
        cold.summary["worst_order_error"], 0.3
    )


def test_a_run_of_another_kind_is_refused():
    run(case("couette"), "other", *SMALL)
    message = run(case("cavity"), "out", "steady.guess=other", ranks=2, code=2).stderr
    assert message.count("must be on elements, and have this deck's axes") == 1
