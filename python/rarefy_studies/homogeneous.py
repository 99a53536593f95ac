"""The paper's three homogeneous problems."""

from typing import Optional

import numpy as np

from rarefy_plot import panels
from rarefy_plot.runs import Run

from . import published
from .experiment import Experiment, error_at

FIXED_SCALE = ("adapt.scale.enabled=false", "velocity.scale=1")


def at_each_order(experiment: Experiment, scale: str, *settings: str) -> list[Run]:
    return [experiment.run(f"{scale}-{order}", f"{scale} scale, N = {order}",
                           f"velocity.order={order}", *settings)
            for order in published.ERRORS[experiment.problem][0]]


def draw_histories(experiment: Experiment, adaptive: list[Run], fixed: list[Run],
                   reference: Optional[Run]) -> None:
    figure, axes = panels.new_figure(3)
    panels.errors(axes[0], adaptive + fixed, reference, "f")
    panels.history(axes[1], adaptive, "scale")
    panels.history(axes[2], adaptive + fixed, "indicator")
    if reference is None:
        time = adaptive[0].history["time"]
        width = 1 - 0.4 * np.exp(-np.pi * 0.654292641157 * time / 3)
        axes[1].plot(time, width**-0.5, "k:", label=r"optimal, $1/\sqrt{S(t)}$")
        panels.legend(axes[1])
    experiment.figure("histories", figure)


def draw_marginals(experiment: Experiment, runs: list[Run], along: str, times: list[float]) -> None:
    figure, axes = panels.new_figure(len(times))
    for panel, time in zip(axes, times):
        panels.marginal(panel, runs, time, along, {})
    experiment.figure("marginals", figure)


def bkw(experiment: Experiment) -> None:
    adaptive = at_each_order(experiment, "adaptive")
    fixed = at_each_order(experiment, "fixed", *FIXED_SCALE)
    experiment.note("L2 errors of f against the exact solution.")
    experiment.error_table(None)
    draw_histories(experiment, adaptive, fixed, None)


def quad_gaussian(experiment: Experiment) -> None:
    adaptive = at_each_order(experiment, "adaptive")
    fixed = at_each_order(experiment, "fixed", *FIXED_SCALE)
    reference = experiment.run("reference", "reference, N = 20", "velocity.order=20")
    experiment.note("L2 errors of f against order 20 with scale adaptation.")
    experiment.error_table(reference)
    draw_histories(experiment, adaptive, fixed, reference)
    draw_marginals(experiment, [reference, adaptive[0], fixed[0]], "xy", [0, 0.25, 1])


def mixed_gaussian(experiment: Experiment) -> None:
    adaptive = at_each_order(experiment, "adaptive")
    at_each_order(experiment, "fixed", "adapt.scale.enabled=false", "velocity.scale=thermal_scale",
                  "time.end=0")
    both = experiment.run("both", "scale and order", "velocity.order=23",
                          "adapt.order.enabled=true")
    reference = experiment.run("reference", "reference, N = 24", "velocity.order=24")
    experiment.note("L2 errors of f against order 24, collision order 20, with scale adaptation.")
    experiment.error_table(reference)
    experiment.table("results", ["with both adaptations, at t = 3", "published", "ours"], [
        ["order", 11, both.summary["order"]],
        ["L2 error of f", "about 1e-6", error_at(both, reference, "f", 3)]])

    figure, axes = panels.new_figure(3)
    panels.errors(axes[0], adaptive + [both], reference, "f")
    panels.history(axes[1], adaptive + [both], "scale")
    panels.history(axes[2], [both], "order")
    experiment.figure("histories", figure)
    draw_marginals(experiment, [reference, *adaptive, both], "x", [0, 0.25, 3])
