"""Against exact solutions, the reference values and the paper."""

import numpy as np
import pytest

from harness import ROOT, case, columns, compare, execute, reference_rows, run, skewed

FIXED_SCALE = ["adapt.scale.enabled=false", "velocity.scale=1"]


@pytest.mark.parametrize("adaptive", ["true", "false"])
@pytest.mark.soak_unless(adaptive=["true"])
def test_hexa_gaussian_matches_the_reference(adaptive):
    output = run(
        case("hexa-gaussian"),
        "out",
        "time.step=0.004",
        *([] if adaptive == "true" else FIXED_SCALE),
    )
    history, last = output.history, output.last
    assert history["scale"][0] == pytest.approx(
        1.302214168257 if adaptive == "true" else 1, abs=1e-9
    )
    assert last["time"] == 0.3 and output.drift() < 1e-12
    rows = [row for row in reference_rows("hexa-gaussian.csv") if row["adapt_scale"] == adaptive]
    assert len(rows) == 4
    for row in rows:
        at = (int(row["iz"]), int(row["iy"]), int(row["ix"]))
        found = {
            "final_scale": last["scale"],
            "final_indicator": history["indicator"][-1],
            "density": last["density"][at],
            "temperature": last["temperature"][at],
            "sigma23": last["stress"][at][4],
            "q2": last["heat_flux"][at][1],
            **dict(zip(["u1", "u2", "u3"], last["velocity"][at])),
        }
        assert found == pytest.approx({name: float(row[name]) for name in found}, abs=1e-9)


@pytest.mark.parametrize("problem", ["bkw", "quad-gaussian", "mixed-gaussian"])
@pytest.mark.soak_unless(problem=["bkw"])
def test_every_row_of_the_papers_tables(problem, tmp_path):
    execute([ROOT / "jobs" / "reproduce-paper", "--only", problem, "--output", "paper"])
    table = (tmp_path / "paper" / "tables" / f"{problem}-errors.csv").read_text().splitlines()[1:]
    ours = {tuple(line.split(",")[:3]): list(map(float, line.split(",")[3:])) for line in table}
    rows = [row for row in reference_rows("paper-tables.csv") if row["problem"] == problem]
    assert len(rows) == len(ours) > 0
    for row in rows:
        published, error = ours[row["scale"], row["order"], row["time"]]
        expected = float(row["recomputed"])
        assert published == float(row["published"])
        assert error < 2e-13 if expected < 1e-13 else error == pytest.approx(expected, rel=0.02)
    if problem == "mixed-gaussian":
        runs = tmp_path / "paper" / "runs" / problem
        assert columns((runs / "both" / "history.csv").read_text())["order"][-1] == 11
        assert compare(runs / "both", runs / "reference")["f"][-1] == pytest.approx(
            3.6e-7, rel=0.02
        )


def test_scale_adaptation_on_the_density_wave():
    run(case("density-wave"), "reference", "velocity.order=50", *FIXED_SCALE)
    run(case("density-wave"), "fixed", *FIXED_SCALE)
    assert run(case("density-wave"), "adaptive").last["scale"] == pytest.approx(0.9366, abs=1e-4)
    for name, density, temperature in [("fixed", 8.6e-4, 4.8e-3), ("adaptive", 2.8e-5, 6.4e-5)]:
        errors = compare(name, "reference")
        assert errors["density"][-1] == pytest.approx(density, rel=0.02)
        assert errors["temperature"][-1] == pytest.approx(temperature, rel=0.02)
        assert np.isnan(errors["f"]).all()  # no coefficients were stored


def test_free_transport_matches_its_exact_solution():
    wave = "cos(2*pi*(x/3 - y/4 + z/5))"
    drift, end = np.array([0.3, -0.2, 0.1]), 0.4
    last = run(
        skewed(),
        "out",
        "gas.model=none",
        "adapt.order.enabled=false",
        "velocity.order=16",
        f"time.end={end}",
        "time.step=0.004",
        "time.scheme=rk4",
        "velocity.center=[0.2,0,0]",
        f'initial=[{{density = "1 + 0.3*{wave}", velocity = {drift.tolist()}}}]',
    ).last
    z, y, x = np.meshgrid(np.arange(5) / 5, np.arange(6) / 6, np.arange(7) / 7, indexing="ij")
    k = 2 * np.pi * np.array([1 / 3, -1 / 4, 1 / 5])
    exact = 1 + 0.3 * np.exp(-k @ k * end**2 / 2) * np.cos(
        2 * np.pi * (x - y + z) - k @ drift * end
    )
    assert abs(last["density"] - exact).max() < 1e-9


@pytest.mark.parametrize("scheme, order", [("rk3", 3), ("rk4", 4)])
def test_order_in_time_with_a_knudsen_number_that_varies(scheme, order):
    settings = [
        *FIXED_SCALE,
        "adapt.order.enabled=false",
        "gas.knudsen=1 + 0.8*sin(9*t)",
        "time.end=0.4",
        f"time.scheme={scheme}",
    ]
    for step in (0.01, 0.005, 0.0025):
        run(skewed(2), f"{step}", *settings, f"time.step={step}")
    rate = np.log2(compare("0.01", "0.005")["f"][-1] / compare("0.005", "0.0025")["f"][-1])
    assert rate == pytest.approx(order, abs=0.1)


def test_bkw_error_follows_a_knudsen_number_that_varies():
    output = run(case("bkw"), "out", "gas.knudsen=0.5 + t^2", "velocity.order=8", "time.end=1")
    errors = columns((output.folder / "errors.csv").read_text())
    assert len(errors["f"]) == 5 and errors["f"].max() < 1e-13
    assert output.summary["exact_error"] == errors["f"][-1]
    assert "exact BKW solution" in output.stdout


def test_dense_and_factored_kernels_give_one_run():
    for kernel in ("dense", "factored"):
        run(skewed(1), kernel, f"gas.kernel={kernel}", threads=2)
    assert 0 < compare("dense", "factored")["f"].max() < 1e-13
