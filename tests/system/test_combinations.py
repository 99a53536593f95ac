"""Every pair of features, together: equilibrium, the balances, and a stop in between."""

import os

import numpy as np
import pytest

from combinations import deck_of, draw_cases, every_pair, pairs_in
from harness import run, stop_after
from walls import net_loads

CASES = draw_cases(int(os.environ.get("RAREFY_SEED", 0)))
ALWAYS = 5
THERMAL_SPEED = 250


def test_every_pair_meets():
    assert set.union(*map(pairs_in, CASES)) == every_pair()


def assert_at_rest(output, pressure):
    gauge = output.summary["probes"]["gauge"]
    assert (gauge["pressure"], gauge["temperature"]) == pytest.approx((pressure, 300), rel=1e-6)
    last = output.last
    gas = last["density"] != 0
    assert np.ptp(last["density"][gas]) < 1e-6 * last["density"].max()
    assert abs(last["temperature"][gas] - 300).max() < 3e-4
    assert abs(last["velocity"]).max() < 1e-6 * THERMAL_SPEED


def assert_balanced(output, case, pressure):
    """In time, each step's change is the mean of its two ends' loads, but for the first's jump."""
    history, loads = output.history, output.summary["surfaces"]
    area = sum(load["area"] for load in loads.values())
    pull = 3e6 * case["force"]
    gains = [0 * history["mass"], pull * history["mass"], pull * history["momentum_x"]]
    units = pressure * area * np.array([1 / THERMAL_SPEED, 1, THERMAL_SPEED])
    parts = [("mass", "mass"), ("momentum_x", "force_x"), ("energy", "energy")]
    for (total, part), gain, unit, net in zip(parts, gains, units, net_loads(output)[[0, 1, 4]]):
        if case["time"] != "transient":
            assert net == pytest.approx(gain[-1], abs=1e-5 * unit), total
            continue
        rate = gain - sum(history[f"{name}_{part}"] for name in loads)
        found = np.diff(history[total])[2:] / history["dt"][3:]
        limit = 0.02 * abs(rate[1:]).max() + 1e-5 * unit
        assert found == pytest.approx((rate[2:-1] + rate[3:]) / 2, abs=limit), total


@pytest.mark.parametrize(
    "case",
    [pytest.param(one, marks=[pytest.mark.soak] * (i >= ALWAYS)) for i, one in enumerate(CASES)],
    ids=lambda case: "-".join(map(str, case.values())).replace(" ", ""),
)
def test_features_together(case):
    deck, pressure = deck_of(case), {"2 Pa": 2, "0.5 mbar": 50}[case["pressure"]]
    layout = dict(ranks=case["ranks"], threads=case["threads"])
    short = ["time.end=0.25 us"] * (case["time"] == "transient")
    assert_at_rest(run(deck, "rest", "define.drive=0", *short, **layout), pressure)

    plain = run(deck, "plain")
    assert_balanced(plain, case, pressure)

    guess = []
    if case["time"] == "guessed":
        guess = ["steady.guess=other"]
        run(deck, "other", "define.drive=0.5", f"define.p={2 * pressure}", "steady.tolerance=1e-2")
    run(deck, "stopped", *guess, **layout, **stop_after(2))
    resumed = run(deck, "stopped", flags=["--resume"], ranks=1 + case["ranks"] % 2)
    assert "Resuming" in resumed.stdout
    for name, unit in [
        ("density", plain.last["density"].max()),
        ("velocity", THERMAL_SPEED),
        ("temperature", 300),
    ]:
        np.testing.assert_allclose(resumed.last[name], plain.last[name], rtol=0, atol=2e-5 * unit)
    for name, value in plain.summary.get("results", {}).items():
        assert resumed.summary["results"][name] == pytest.approx(value, rel=1e-3), name
