"""The same answer on any ranks and threads, and one failure for all."""

import re
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from harness import Output, assert_same_run, case, free_flight, overrides, peak_memory, rarefy
from harness import run, run_command, skewed


@pytest.mark.parametrize(
    "dimensions, scheme, layouts",
    [
        (3, "rk3", [(1, 2), (2, 2), (3, 1)]),
        pytest.param(3, "rk3", [(2, 1), (7, 1), (7, 2)], marks=pytest.mark.soak),
        pytest.param(3, "imex", [(1, 2), (3, 1)], marks=pytest.mark.soak),
        (2, "rk3", [(4, 1)]),
        (1, "imex", [(2, 1)]),
        pytest.param(1, "imex", [(9, 1)], marks=pytest.mark.soak),
        (0, "rk4", [(3, 2)]),
    ],
)
def test_ranks_and_threads_change_nothing(dimensions, scheme, layouts):
    deck = skewed(dimensions)
    serial = run(deck, "serial", f"time.scheme={scheme}")
    assert len(set(serial.history["scale"])) > 5 and len(set(serial.history["order"])) > 1
    assert serial.drift() < 1e-12
    for ranks, threads in layouts:
        other = run(
            deck, f"{ranks}x{threads}", f"time.scheme={scheme}", ranks=ranks, threads=threads
        )
        assert (other.summary["ranks"], other.summary["threads"]) == (ranks, threads)
        assert_same_run(other, serial, 1e-12)


@pytest.mark.parametrize(
    "points, ranks", [([67], 3), ([4, 53], 2), ([1, 1, 3], 2), ([5, 3, 1], 2), ([24, 24, 9], 2)]
)
def test_long_flat_and_batched_grids(points, ranks):
    settings = [f"space.points={points}", "time.end=0.03", "velocity.order=9"]
    deck = skewed(len(points))
    assert_same_run(run(deck, "many", *settings, ranks=ranks), run(deck, "one", *settings), 1e-12)


@pytest.mark.soak
def test_an_order_that_falls_and_rises():
    serial = run(case("varying-regime"), "1")
    orders = serial.history["order"]
    assert (orders[0], orders.min(), orders[-1]) == (15, 6, 15)
    assert serial.drift() < 1e-12
    assert serial.summary["implicit_steps"] == 0
    for ranks in (2, 3):
        assert_same_run(run(case("varying-regime"), f"{ranks}", ranks=ranks), serial, 1e-12)


@pytest.mark.parametrize("ranks", [1, 3])
def test_an_unphysical_state_ends_all_ranks_with_one_message(ranks):
    output = run(
        case("density-wave"),
        "out",
        "time.step=0.2",
        "time.end=50",
        "time.scheme=rk3",
        ranks=ranks,
        code=1,
    )
    assert output.stderr.count("error:") == 1
    for words in ("at t = ", " at x = ", "Try a smaller time.step", "stability limit"):
        assert words in output.stderr
    assert output.summary["status"] == "failed"
    assert np.isfinite(output.history["mass"]).all() and not output.checkpoints
    assert np.isfinite(output.last["density"]).all()


def test_a_bad_value_that_only_the_last_rank_meets():
    output = run(
        case("density-wave"),
        "out",
        "space.points=100000",
        "initial.temperature=abs(x - 1.90002) < 1e-6 ? -1 : 1",
        ranks=3,
        code=2,
    )
    assert output.stderr.count("error:") == 1 and "-1 at x = 1.90002" in output.stderr
    assert not output.folder.exists()


def test_deck_errors_are_printed_once():
    output = run(case("bkw"), "out", "gas.knudson=1", "time.end=-1", ranks=3, code=2)
    assert output.stderr.count("error:") == 2 and not output.folder.exists()
    assert (
        run(case("bkw"), "out", flags=["--resum"], ranks=3, code=2).stderr.count("--resume?") == 1
    )


def test_warnings_of_idle_ranks_and_crowded_cores():
    output = run(skewed(), "out", "time.end=0", ranks=7, threads=256)
    assert output.stderr.count("2 of 7 ranks have no planes") == 1
    assert output.stderr.count("threads outnumber cores") == 1
    assert run(skewed(), "quiet", "time.end=0", flags=["--quiet"]).stdout == ""
    assert Output("quiet").summary["warnings"] == []


@pytest.mark.parametrize("folder", ["/".join(["deep" * 30] * 3), "12:30/a"], ids=["long", "colon"])
def test_an_unusual_output_path(folder):
    assert run(skewed(1), folder, "time.end=0", ranks=2).checkpoints


def test_a_launcher_that_starts_separate_runs_is_named():
    output = run(skewed(1), "out", "time.end=0", env={"PMI_SIZE": "4"})
    assert "4 separate one-rank runs" in output.stderr and output.summary["warnings"]


@pytest.mark.parametrize("scheme", ["rk3", "exponential"])
def test_check_foretells_the_memory_of_a_long_line(scheme):
    settings = ["space.points=524288", "velocity.order=2", "velocity.scale=1", "time.end=1e-7",
                f"time.scheme={scheme}"]
    report = rarefy("check", free_flight(), "--ranks=4", *overrides(settings)).stdout
    foretold = 1e6 * float(re.search(r"Memory +([\d.]+) MB", report)[1])
    used = peak_memory(run_command(free_flight(), "out", *settings, ranks=4))
    assert 0.7 * foretold < used < 1.1 * foretold


def test_many_lone_runs_can_start_at_once():
    with ThreadPoolExecutor(8) as pool:
        codes = pool.map(lambda _: run("absent.toml", "out", code=None).code, range(200))
    assert set(codes) == {2}
