"""The manual's decks, commands and links."""

import os
import re
import sys
from pathlib import Path

import pytest

from harness import BUILD, ROOT, case, rarefy, run, skewed
from manual import follow

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_code_blocks_work(page):
    for name in ("jobs", "bench"):
        Path(name).symlink_to(ROOT / name)
    paths = {"PATH": f"{BUILD / 'bin'}:{os.environ['PATH']}", "PYTHONPATH": str(ROOT / "python")}
    follow(page, paths, sys.executable)


def test_the_gallery_has_every_deck():
    shown = re.findall(r"pictures/([\w-]+)\.png", (ROOT / "docs" / "gallery.md").read_text())
    assert sorted(shown) == sorted(path.stem for path in case("any").parent.glob("*.toml"))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    assert page.name == "README.md" or f"docs/{page.name}" in PAGES[0].read_text()
    for target, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", page.read_text()):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            assert re.search(
                f"^#+ {anchor.replace('-', '.')}$", path.read_text(), re.I | re.M
            ), anchor


def test_the_references_match_the_program():
    docs = {page.stem: page.read_text() for page in PAGES}
    assert f"\n\n{rarefy('keys').stdout}\n" in docs["deck"]
    for option in set(re.findall(r"--[a-z-]+", rarefy("run", "--help").stdout)):
        assert f"`{option}" in docs["commands"]
    for option in set(re.findall(r"(?<![\"=])--[a-z-]+", rarefy("sweep", "--help").stdout)) - {
        "--help"
    }:
        assert f"`{option}" in docs["sweeps"]
    for output in run(skewed(1), "out", "adapt.order.tolerance=0.1"), run(case("couette"), "walls"):
        for name in [*output.history, *output.summary, *output.summary["seconds"], *output.last]:
            if not name.startswith(("x_min", "x_max")):
                assert re.search(f"`/?{name}`", docs["output"]), name
