"""An answer is right in any units and frame, or the run says that it is not."""

import numpy as np
import pytest

from harness import ROOT, case, free_flight, rarefy, run, stop_after

SHORT = ["space.points=64", "time.end=0.1"]
HOT_AND_COLD = ["initial.density=1/(7+6*cos(2*pi*x))", "initial.temperature=7+6*cos(2*pi*x)"]
FAST = ["initial.density=1", "initial.velocity=['3*sin(2*pi*x)', 0, 0]"]
AMPLITUDE = 0.1 * np.exp(-((0.4 * np.pi) ** 2) / 2)


def first_mode(field):
    return 2 * np.fft.fft(field)[1] / field.size


@pytest.mark.parametrize(
    "settings",
    [
        SHORT + HOT_AND_COLD,
        SHORT + FAST,
        ["time.end=1", "initial.density=1 + 0.5*cos(2*pi*x)"],
        ["time.end=1", "initial.density=1 + 1e-8*cos(2*pi*x)"],
        ["time.end=1", "initial.density=1 + 1e-8*cos(2*pi*x)", "adapt.order.tolerance=1e-3"],
        ["time.end=1", "space.points=[6,6]", "space.length=[1,1]",
         "initial.density=1 + 1e-4*cos(2*pi*(x + y))"],
    ],
)
def test_too_low_an_order_is_named_at_once_at_the_end_and_in_the_summary(settings):
    output = run(free_flight(), "out", *settings)
    lines = [line for line in output.stderr.splitlines() if "order is too low for so long" in line]
    assert len(lines) == 2 and "at t = " in lines[0] and "Raise velocity.order" in lines[1]
    assert any("order is too low" in warning for warning in output.summary["warnings"])


def test_a_higher_order_mends_it_and_ends_the_warning():
    fast = run(free_flight(), "fast", *SHORT, *FAST, "velocity.order=32")
    assert fast.last["temperature"].min() == pytest.approx(0.72, abs=2e-3)
    wave = run(free_flight(), "wave", "time.end=1", "velocity.order=32")
    assert abs(first_mode(wave.last["density"])) < 1e-9
    assert fast.stderr == wave.stderr == ""


def test_a_resumed_run_still_warns():
    assert "too low" in run(free_flight(), "out", "time.end=1").stderr
    later = ["time.end=3", "time.cfl=0.5"]
    assert "too low" in run(free_flight(), "out", *later, **stop_after(1)).stderr


def test_a_homogeneous_order_too_low_is_named():
    assert "indicator" in run(case("mixed-gaussian"), "out", "velocity.order=4").stderr


@pytest.mark.parametrize("name", ["density-wave", "hexa-gaussian", "mixed-gaussian",
                                  "quad-gaussian", "sound-wave", "argon-shear-wave"])
def test_accurate_decks_reach_their_end_without_a_warning(name):
    assert run(case(name), "out").stderr == ""


@pytest.mark.parametrize("temperature", [1e-4, 0.01, 300, 1e5, 1e14])
def test_the_unit_of_temperature_changes_nothing(temperature):
    speed = temperature**0.5
    units = [f"initial.temperature={temperature}", f"time.end={0.2 / speed}"]
    output = run(free_flight(), "free", *units)
    assert first_mode(output.last["density"]) == pytest.approx(AMPLITUDE, abs=1e-6)

    # The collision rate of hard spheres grows with the thermal speed, as all other rates do.
    gas = ["gas.model=hard-sphere", "gas.knudsen=0.01"]
    plain = run(free_flight(), "plain", *gas)
    scaled = run(free_flight(), "scaled", *gas, *units)
    np.testing.assert_allclose(scaled.last["density"], plain.last["density"], atol=1e-7)
    assert output.stderr == scaled.stderr == ""


@pytest.mark.parametrize("density", [1e-12, 1e22])
@pytest.mark.parametrize("scheme", ["rk3", "imex"])
def test_nor_does_the_unit_of_density(density, scheme):
    gas = ["gas.model=hard-sphere", f"time.scheme={scheme}"]
    plain = run(free_flight(), "plain", *gas, "gas.knudsen=0.1").last["density"]
    units = [f"gas.knudsen={0.1 * density}", f"initial.density={density}*(1 + 0.1*cos(2*pi*x))"]
    scaled = run(free_flight(), "scaled", *gas, *units)
    np.testing.assert_allclose(scaled.last["density"] / density, plain, atol=1e-11)
    assert scaled.stderr == ""


@pytest.mark.parametrize("units", [[], ["initial.temperature=1e-10"], ["define.drift=300"]])
def test_a_coarse_grid_is_seen_in_any_units(units):
    rough = "initial.velocity=['drift', 'speed*(sin(2*pi*x) + 0.5*sin(14*pi*x))', 0]"
    speed = f"define.speed={3e-6 if 'temperature' in ''.join(units) else 0.3}"
    output = run(free_flight(), "out", "time.end=0", "define.drift=0", speed, rough, *units)
    assert "grid is too coarse" in output.stderr


@pytest.mark.parametrize("drift", [31, -301.3, 1e5])
@pytest.mark.parametrize("settings, ranks", [([], 1), (["time.scheme=imex", "space.points=50"], 3)])
@pytest.mark.soak_unless(drift=[-301.3])
def test_a_uniform_drift_only_moves_the_answer(drift, settings, ranks):
    output = run(free_flight(), "out", f"initial.velocity=[{drift}, 0, 0]", *settings, ranks=ranks)
    exact = AMPLITUDE * np.exp(-2j * np.pi * drift * 0.2)
    assert first_mode(output.last["density"]) == pytest.approx(exact, abs=1e-6)


def test_the_largest_chain_of_definitions_is_checked(tmp_path):
    chain = "".join(f"d{i} = 'd{i - 1} + 0.001*sin(2*pi*y)'\n" for i in range(1, 256))
    tables = "".join(f"[[initial]]\ndensity = 'd255 + {i}'\n" for i in range(256))
    (tmp_path / "chain.toml").write_text(
        "space = {points = [64, 64], length = [1, 1]}\ntime.end = 0\n"
        f"[define]\nd0 = '2 + cos(2*pi*x)'\n{chain}{tables}"
    )
    assert "scale 1 " in rarefy("check", "chain.toml").stdout


def test_the_manual_gives_the_limit_of_the_indicator():
    warning = run(case("mixed-gaussian"), "out", "velocity.order=4").stderr
    limit = warning.partition("should stay under ")[2].split()[0].rstrip(".")
    assert f"indicator exceeds {limit}" in (ROOT / "docs" / "method.md").read_text()
