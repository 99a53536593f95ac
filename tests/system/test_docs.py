"""The manual's decks, commands and links."""

import os
import re
import sys
import textwrap
from pathlib import Path

import pytest

from harness import BUILD, ROOT, case, execute, rarefy, run, skewed

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"(?:<!-- ([a-z ]+): (\S+) -->\n)? *```(\w+)\n(.*?) *```", re.DOTALL)

# The long commands, and what shortens them.
SHORTER = {
    "jobs/quickstart": "--set time.end=0.01",
    "jobs/reproduce-paper": "--only bkw",
    "jobs/scaling-study": "--steps 1 --set 'space.points=[4,4,4]'",
    "bench/report": "--only 'factored_one/4|transport/16|density_wave' --repetitions 1",
}


def shortened(line):
    command = line.partition("#")[0].strip()
    if command == "tests/run":  # these tests are its proof
        return ""
    return f"{command} {SHORTER.get(command.partition(' ')[0], '')}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_code_blocks_work(page):
    for name in ("jobs", "bench"):
        Path(name).symlink_to(ROOT / name)
    tests = "".join(path.read_text() for path in Path(__file__).parent.glob("test_*.py"))
    environment = {"PATH": f"{BUILD / 'bin'}:{os.environ['PATH']}"}
    for note, subject, language, text in BLOCK.findall(page.read_text()):
        text = textwrap.dedent(text)
        if note == "tested by":
            assert f"def {subject}(" in tests
        elif note == "same as":
            assert text == (ROOT / subject).read_text()
        elif note == "file":
            Path(subject).write_text(text)
        elif language == "toml":
            Path("block.toml").write_text(text)
            run("block.toml", "block", flags=["--overwrite"])
        elif language == "python":
            execute([sys.executable, "-B", "-c", text], env={"PYTHONPATH": str(ROOT / "python")})
        else:
            assert language == "sh"
            execute(["bash", "-ec", "\n".join(map(shortened, text.splitlines()))], env=environment)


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
    for output in run(skewed(1), "out", "adapt.order.tolerance=0.1"), run(case("couette"), "walls"):
        for name in [*output.history, *output.summary, *output.summary["seconds"], *output.last]:
            if not name.startswith(("x_min", "x_max")):
                assert re.search(f"`/?{name}`", docs["output"]), name
