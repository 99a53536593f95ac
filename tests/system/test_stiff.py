"""Small Knudsen numbers, real gases, and accuracy on request."""

import re

import numpy as np
import pytest

from harness import ROOT, FIELDS, assert_same_run, case, compare, run, skewed


def derivative(values, length):
    k = 2j * np.pi * np.fft.rfftfreq(len(values), length / len(values))
    return np.fft.irfft(k * np.fft.rfft(values), len(values))


@pytest.mark.parametrize("knudsen", [1, 1e-2, 1e-4, 1e-6])
def test_the_step_is_the_cfl_step_at_any_knudsen_number(knudsen):
    settings = ["adapt.scale.enabled=false"]
    cfl_steps = run(case("density-wave"), "explicit", *settings).summary["steps"]
    output = run(
        case("density-wave"), "out", *settings, "time.scheme=imex", f"gas.knudsen={knudsen}"
    )
    assert output.summary["implicit_steps"] == output.summary["steps"] <= cfl_steps + 40
    assert output.history["dt"].max() == pytest.approx(0.5 * 0.125 / 3.750439717725742)
    assert output.drift() < 1e-12 and output.stderr == ""


@pytest.mark.parametrize("deck", ["density-wave", "varying-regime"])
@pytest.mark.parametrize("knudsen", [1e-2, 1e-3])
def test_implicit_matches_a_finely_stepped_explicit_run(deck, knudsen):
    settings = [
        f"gas.knudsen={knudsen}",
        "velocity.order=8",
        "adapt.order.enabled=false",
        "time.end=0.8",
        "output.interval=0.4",
    ]
    implicit = run(case(deck), "implicit", *settings, "time.scheme=imex")
    explicit = run(case(deck), "explicit", *settings, "time.scheme=rk3", "time.step=1e-4")
    for ours, theirs in zip(implicit.snapshots, explicit.snapshots):
        assert max(abs(ours[name] - theirs[name]).max() for name in FIELDS) < 2e-5
    assert implicit.drift() < 1e-12


def test_the_continuum_limit_obeys_navier_stokes_fourier():
    output = run(case("sound-wave"), "out")
    assert "imex (auto" in output.stdout
    gas, last = output.summary["gas"], output.last
    stress = -4 / 3 * gas["viscosity"] * derivative(last["velocity"][:, 0], 2)
    heat_flux = -gas["heat_conductivity"] * derivative(last["temperature"], 2)
    assert abs(last["stress"][:, 0] - stress).max() < 0.01 * abs(stress).max()
    assert abs(last["heat_flux"][:, 0] - heat_flux).max() < 0.01 * abs(heat_flux).max()
    phases = np.unwrap([np.angle(np.fft.rfft(s["density"])[1]) for s in output.snapshots])
    assert (phases[0] - phases[-1]) / (np.pi * last["time"]) == pytest.approx(
        np.sqrt(5 / 3), rel=1e-4
    )


def decay_rate(output):
    first, last = output.snapshots[1], output.last
    amplitudes = [abs(np.fft.rfft(s["velocity"][:, 1])[1]) for s in (first, last)]
    return np.log(amplitudes[0] / amplitudes[1]) / (last["time"] - first["time"])


def test_a_hard_sphere_shear_wave_decays_at_the_published_viscosity():
    output = run(
        case("argon-shear-wave"),
        "out",
        "gas.model=hard-sphere",
        "gas.knudsen=1e-3",
        "velocity.order=10",
        "time.end=2",
        "output.interval=0.5",
        "space.points=4",
    )
    viscosity = 1e-3 * 1.016034 * 5 / (16 * np.sqrt(np.pi))
    assert decay_rate(output) == pytest.approx(viscosity * (2 * np.pi) ** 2, rel=3e-4)


def test_argon_decays_at_its_viscosity_in_si_units():
    density = 100 * 6.63e-26 / (1.380649e-23 * 273)
    unit_time = 0.01 / np.sqrt(100 / density)
    rate = decay_rate(run(case("argon-shear-wave"), "out")) / unit_time
    assert rate == pytest.approx(2.117e-5 / density * (2 * np.pi / 0.01) ** 2, rel=2e-3)


def test_vhs_and_vss_contain_hard_spheres():
    spheres = run(skewed(0), "spheres", "gas.model=hard-sphere")
    assert_same_run(run(skewed(0), "vhs", "gas.model=vhs", "gas.omega=0.5"), spheres)
    assert_same_run(run(skewed(0), "vss", "gas.model=vss", "gas.omega=0.5", "gas.alpha=1"), spheres)
    for words in ("viscosity", "heat conductivity", "Prandtl number", "mean free path"):
        assert words in spheres.stdout


def test_auto_follows_a_knudsen_number_that_dips():
    settings = ["gas.knudsen=10^(-3*exp(-((t - 0.4)/0.15)^2))", "velocity.order=10"]
    output = run(case("density-wave"), "auto", *settings)
    assert 0 < output.summary["implicit_steps"] < output.summary["steps"]
    assert output.stdout.count("from step") == 2
    run(case("density-wave"), "explicit", *settings, "time.scheme=rk3", "time.cfl=0.05")
    assert compare("auto", "explicit")["density"][-1] < 2e-5


def test_a_hot_tail_relaxes_to_the_right_maxwellian():
    output = run(
        case("mixed-gaussian"),
        "out",
        "gas.knudsen=1e-6",
        "time.step=auto",
        "velocity.order=14",
        "velocity.collision_order=10",
    )
    assert output.summary["implicit_steps"] < 250 and output.drift() < 1e-12
    assert abs(output.last["heat_flux"]).max() < 1e-12
    assert output.last["scale"] == pytest.approx(output.last["temperature"][0] ** -0.5, rel=1e-3)


def test_a_failed_solve_is_retried_with_a_shorter_step_on_all_ranks():
    settings = [
        "time.scheme=imex",
        "time.step=0.8",
        "gas.knudsen=1e3",
        "initial.density=1 + 0.9*sin(pi*x)",
    ]
    serial = run(case("density-wave"), "1", *settings, flags=["--max-steps=1"], code=75)
    assert serial.history["dt"][1] in (0.4, 0.2, 0.1)
    assert_same_run(
        run(case("density-wave"), "3", *settings, flags=["--max-steps=1"], ranks=3, code=75),
        serial,
        1e-12,
    )


def test_a_solve_that_never_converges_fails_clearly():
    output = run(
        case("density-wave"),
        "out",
        "time.scheme=imex",
        "time.step=1e6",
        "time.end=1e6",
        "gas.knudsen=1e12",
        ranks=2,
        code=1,
    )
    assert output.stderr.count("did not converge") == 1


def test_the_error_falls_with_the_tolerance():
    run(case("wave-to-tolerance"), "reference", "adapt.order.enabled=false", "velocity.order=32")
    errors = []
    page = (ROOT / "docs" / "validation.md").read_text()
    for tolerance in ("1e-2", "1e-3", "1e-4"):
        output = run(case("wave-to-tolerance"), tolerance, f"adapt.order.tolerance={tolerance}")
        row = re.search(rf"\| {tolerance} \| (\d+) \| (\S+) \|", page)
        tolerance = float(tolerance)
        assert output.history["indicator"].max() <= tolerance and output.summary["tolerance_met"]
        assert (np.diff(output.history["order"]) >= 0).all() and output.drift() < 1e-12
        errors.append(compare(output.folder, "reference")["f"][-1])
        assert output.summary["order"] == int(row[1])
        assert errors[-1] == pytest.approx(float(row[2]), rel=0.05)
    assert errors[0] > 3 * errors[1] > 9 * errors[2]


def test_a_tolerance_picks_the_first_order_and_lowers_it_later():
    output = run(
        case("quad-gaussian"),
        "out",
        "adapt.order.tolerance=0.03",
        "time.end=3",
        "velocity.collision_order=12",
    )
    orders = output.history["order"]
    assert orders[0] > 10 and orders[-1] < 5 and (np.diff(orders) > 0).sum() <= 2
    assert output.history["indicator"].max() <= 0.03
    assert_same_run(run("out/deck.toml", "again"), output)


def test_an_unmet_tolerance_is_told_once_and_recorded():
    output = run(case("wave-to-tolerance"), "out", "adapt.order.max=6")
    assert output.stderr.count("is not met") == 1 and output.summary["tolerance_met"] is False


def test_a_wave_that_steepens_draws_one_warning():
    output = run(case("sound-wave"), "out", "define.wave=0.15*sin(pi*x)", "time.end=1.8")
    tail = output.history["spatial_tail"]
    assert tail[0] < 1e-3 and tail[-1] > 0.02
    assert output.stderr.count("grid is too coarse") == 1
