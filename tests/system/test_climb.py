"""The order climbs until the accuracy is met, and its error is measured."""

import json
import re
import shutil
from pathlib import Path

import numpy as np
import pytest

from harness import DATA, case, rarefy, run, stop_after
from random_decks import varied_deck
from walls import C0, assert_same_flow, integral, load, sone, table

RESUME = ["--resume"]
FINE = ["velocity.collision_order=12", "steady.accuracy=none"]
THIN_CHANNEL = [sone(10), "space.elements=6"]


def parts(load):
    return np.array([load["mass"], *load["force"], load["energy"]])


def test_the_floor_of_a_cavity_has_its_shear_by_default():
    cavity = [case("cavity"), "gas.mean_free_path=1", "space.elements=[5,5]"]
    shears = [load(run(cavity[0], f"{len(more)}", *cavity[1:], *more), "y_min")["force"][0]
              for more in ([], ["velocity.order=32", *FINE])]
    assert shears[0] == pytest.approx(shears[1], rel=0.015)
    fixed = run(cavity[0], "fixed", *cavity[1:], "velocity.order=8")
    assert fixed.summary["order"] == 8 and "Raise velocity.order" in fixed.stderr


@pytest.mark.parametrize("k", [*table("poiseuille-linear.csv")["k"], 100])
@pytest.mark.soak_unless(k=[10])
def test_poiseuille_flow_is_accurate_by_default_or_warns(k):
    def solve(name, *settings):
        output = run(case("poiseuille"), name, sone(k), *settings)
        return integral(output.last, output.last["velocity"][:, 1]) / (1e-3 * C0), output.stderr

    (flow, warnings), (fine, _) = solve("auto", "velocity.order=auto"), solve(
        "fine", "velocity.order=64", *FINE)
    assert flow == pytest.approx(fine, rel=0.015) or "order is too low" in warnings
    assert k > 10 or warnings == ""


def test_a_climb_shows_its_rungs_and_resumes_on_any_of_them():
    settings = [*THIN_CHANNEL, "velocity.order=auto"]
    whole = run(case("poiseuille"), "whole", *settings)
    rungs = list(dict.fromkeys(whole.history["order"]))
    assert len(rungs) > 3 and re.findall(r"^Order +(\d+), from", whole.stdout, re.M) == [
        f"{order:.0f}" for order in rungs[1:]]
    output = run(case("poiseuille"), "parts", *settings, **stop_after(0))
    for ranks in [2, 3, 1] * 20:
        output = run(case("poiseuille"), "parts", flags=[*RESUME, "--max-steps=11"], code=None,
                     ranks=ranks)
        if output.code != 75:
            break
    assert output.code == 0 and output.summary["order"] == whole.summary["order"]
    assert_same_flow(output, whole)
    assert load(output, "x_min")["error"]["force"] == pytest.approx(
        load(whole, "x_min")["error"]["force"], rel=0.1, abs=1e-7)


def test_a_finished_run_climbs_on_for_a_finer_accuracy():
    settings = [sone(1), "velocity.order=auto"]
    first = run(case("poiseuille"), "out", *settings).summary
    second = run(case("poiseuille"), "out", "steady.accuracy=1e-4", flags=RESUME).summary
    assert second["order"] > first["order"] and second["worst_order_error"] < 1e-4


def test_a_climb_that_ends_at_its_limit_warns():
    output = run(case("poiseuille"), "out", *THIN_CHANNEL, "velocity.order=auto",
                 "adapt.order.max=10")
    assert output.summary["order"] == 10 and "Raise adapt.order.max" in output.stderr


def test_a_run_of_the_release_before_keeps_its_order():
    shutil.copytree(DATA / "format-2" / "no-order", "old")
    resumed = run("old/given.toml", "old", flags=RESUME)
    assert "Resuming" in resumed.stdout and set(resumed.history["order"]) == {8}


def test_converge_works_on_a_climb():
    rarefy("converge", case("couette"), "--output=study", "--set=velocity.order=auto")
    orders = {json.loads(path.read_text())["order"] for path in
              Path().glob("study/*/summary.json")}
    assert len(orders) > 1


def test_a_transient_measures_its_order_and_resumes_with_its_companion():
    thin = ["gas.model=none", "velocity.order=4", "time.end=0.1", "space.elements=12",
            "time.accuracy=0.004"]
    whole = run(case("shock-tube"), "whole", *thin)
    assert "order is too low" in whole.stderr and "Raise velocity.order" in whole.stderr
    run(case("shock-tube"), "parts", *thin, ranks=2, **stop_after(7))
    resumed = run(case("shock-tube"), "parts", flags=RESUME, ranks=3)
    assert resumed.summary["worst_order_error"] == pytest.approx(
        whole.summary["worst_order_error"], rel=0.05)
    assert run(case("shock-tube"), "quiet", *thin, "time.accuracy=none").stderr == ""


@pytest.mark.parametrize("seed", range(30))
@pytest.mark.soak_unless(seed=[0, 1])
def test_the_reported_errors_are_honest(seed):
    """Against a far finer order. The even seeds climb, and the odd ones have a fixed order."""
    deck, finest = varied_deck(seed)
    output = run(deck, "out", *[f"velocity.order={[6, 8, 12][seed % 3]}"] * (seed % 2))
    fine = run(deck, "fine", f"velocity.order={finest}", *FINE)
    ours, theirs = output.summary["surfaces"], fine.summary["surfaces"]
    found = np.array([parts(ours[name]) for name in ours])
    errors = abs(found - [parts(theirs[name]) for name in ours])
    reported = np.array([parts(ours[name]["error"]) for name in ours])
    unconverged = 2e-5 * abs(found).max()
    print(f"order {output.summary['order']}, {(errors / (reported + unconverged)).max():.2f} times")
    if "order is too low" not in output.stderr:
        assert (errors <= 3 * reported + unconverged).all()
        return

    def scatter(name):
        gap = output.last[name] - fine.last[name]
        variation = fine.last[name] - (0 if name == "velocity" else fine.last[name].mean())
        return np.linalg.norm(gap) / (np.linalg.norm(variation) + 1e-9)

    relative = errors / (abs(found) + unconverged)
    assert max(relative.max(), *map(scatter, ["density", "velocity", "temperature"])) > 0.005
