"""The paper's four problems in space."""

import numpy as np

from rarefy_plot import panels
from rarefy_plot.runs import Run

from .experiment import Experiment, error_at
from .homogeneous import FIXED_SCALE

FIXED = (*FIXED_SCALE, "adapt.order.enabled=false")
ORDER_50 = (*FIXED, "velocity.order=50")
COEFFICIENTS = "output.coefficients=true"


def costly_reference(experiment: Experiment, *settings: str) -> Run:
    if experiment.full:
        experiment.note("The reference is the paper's: order 50 at scale 1.")
        return experiment.run("reference-50", "reference, N = 50", *ORDER_50, *settings)
    experiment.note("**Cheaper reference**: order 14 with scale adaptation, not the paper's order "
                    "50. Use `--full` for that.")
    return experiment.run("reference-14", "cheaper reference, N = 14", "velocity.order=14",
                          "adapt.order.enabled=false", *settings)


def error_table(experiment: Experiment, runs: list[Run], reference: Run, fields: list[str]) -> None:
    end = reference.summary["time"]
    experiment.note(f"RMS errors over the grid at t = {end:g}.")
    experiment.table("errors", ["run", *fields], [
        [run.name, *(error_at(run, reference, field, end) for field in fields)] for run in runs])


def order_results(experiment: Experiment, adaptive: Run, fixed: Run, lowest: int,
                  cost: float) -> None:
    seconds = [run.summary["seconds"]["stepping"] / run.summary["steps"]
               for run in (adaptive, fixed)]
    experiment.table("results", ["with order adaptation", "published", "ours"], [
        ["lowest order", lowest, int(adaptive.history["order"].min())],
        ["time a step, relative to the fixed order", cost, seconds[0] / seconds[1]]])


def density_wave(experiment: Experiment) -> None:
    # Landing on output times changes the steps, and with them the path of the scale. So the table
    # is from runs that write only the end, and the error histories are from a second pair.
    often = "output.interval=0.05"
    runs = [experiment.run("adaptive", "adaptive scale, N = 6"),
            experiment.run("fixed", "fixed scale, N = 6", *FIXED)]
    sampled = [experiment.run("adaptive-sampled", "adaptive scale, N = 6", often),
               experiment.run("fixed-sampled", "fixed scale, N = 6", *FIXED, often)]
    reference = experiment.run("reference", "reference, N = 50", *ORDER_50, often)
    error_table(experiment, runs, reference, ["density", "temperature"])
    experiment.note(f"The scale ends at {runs[0].summary['scale']:.4f}.")

    figure, axes = panels.new_figure(4, columns=2)
    for i, field in enumerate(["density", "temperature"]):
        panels.profile(axes[i], [reference, *runs], field, 0.8, "x", {})
        panels.errors(axes[2 + i], sampled, reference, field)
    experiment.figure("fields", figure)


def varying_regime(experiment: Experiment) -> None:
    runs = [experiment.run("adaptive", "adaptive order", COEFFICIENTS)]
    runs += [experiment.run(f"fixed-{order}", f"N = {order}", *FIXED, f"velocity.order={order}",
                            COEFFICIENTS) for order in (15, 10)]
    reference = experiment.run("reference", "reference, N = 50", *ORDER_50, COEFFICIENTS)
    error_table(experiment, runs, reference, ["density", "temperature", "heat_flux_x", "f"])
    order_results(experiment, runs[0], runs[1], lowest=8, cost=0.66)

    figure, axes = panels.new_figure(3)
    for panel, field in zip(axes, ["density", "temperature", "heat_flux_x"]):
        panels.profile(panel, [reference, *runs], field, 2, "x", {})
    experiment.figure("fields", figure)

    figure, axes = panels.new_figure(3)
    panels.history(axes[0], runs[:1], "order")
    time = runs[0].history["time"]
    knudsen = axes[0].twinx()
    knudsen.plot(time, 5.05 + 2.5 * (np.tanh(2.5 - 10 * time) + np.tanh(10 * time - 17.5)), "C1:")
    knudsen.set_ylabel("Knudsen number (dotted)", color="C1")
    panels.history(axes[1], runs, "indicator")
    panels.errors(axes[2], runs, reference, "f")
    experiment.figure("histories", figure)


def taylor_green(experiment: Experiment) -> None:
    runs = [experiment.run("adaptive", "scale and order", COEFFICIENTS),
            experiment.run("fixed", "fixed, N = 10", *FIXED, COEFFICIENTS)]
    reference = costly_reference(experiment, COEFFICIENTS)
    error_table(experiment, runs, reference, ["density", "velocity", "temperature", "f"])
    order_results(experiment, runs[0], runs[1], lowest=6, cost=0.26)
    scales = runs[0].history["scale"]
    mean = runs[0].snapshot().field("temperature", "xy", {}).mean()
    experiment.note(f"The scale goes from {scales[0]:.3f} to {scales[-1]:.3f}, on its way to "
                    f"0.898. The mean temperature ends at {mean:.4f}, on its way to 1.24.")

    figure, axes = panels.new_figure(3)
    for panel, field in zip(axes, ["velocity_x", "velocity_y", "temperature"]):
        panels.field_map(panel, [reference, *runs], field, 0.1, "xy", {})
    experiment.figure("fields", figure)

    figure, axes = panels.new_figure(7, columns=4)
    panels.errors(axes[0], runs, reference, "f")
    for panel, column in zip(axes[1:4], ["order", "indicator", "scale"]):
        panels.history(panel, runs, column)
    for panel, time in zip(axes[4:], [0.1, 0.25, 2]):
        panels.profile(panel, [reference, *runs], "temperature", time, "x", {"y": 0.25})
    experiment.figure("histories", figure)


def hexa_gaussian(experiment: Experiment) -> None:
    often = "output.interval=0.05"
    runs = [experiment.run("adaptive", "adaptive scale, N = 8", often),
            experiment.run("fixed", "fixed scale, N = 8", *FIXED, often)]
    reference = costly_reference(experiment, often)
    fields = ["density", "velocity_x", "temperature", "stress_yz", "heat_flux_y", "heat_flux_z"]
    error_table(experiment, runs, reference, fields)

    figure, axes = panels.new_figure(6)
    cuts = [(z, field) for z in (0.5, 1.25) for field in ("density", "temperature", "heat_flux_y")]
    for panel, (z, field) in zip(axes, cuts):
        panels.field_map(panel, [reference, *runs], field, 0.3, "xy", {"z": z})
    experiment.figure("fields", figure)

    figure, axes = panels.new_figure(6)
    for panel, field in zip(axes, fields):
        panels.errors(panel, runs, reference, field)
    experiment.figure("errors", figure)
