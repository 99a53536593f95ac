"""Follows a page of the manual, as a reader would."""

import re
import textwrap
from pathlib import Path

import pytest

from harness import ROOT, execute

BLOCK = re.compile(r"(?:<!-- ([a-z ]+): (\S+) -->\n)? *```(\w+)\n(.*?) *```", re.DOTALL)
NUMBER = re.compile(r"(?<![\w.])\d+\.?\d*(?:e[-+]?\d+)?")

# The long commands, and what shortens them.
SHORTER = {
    "jobs/quickstart": "--set time.end=0.01",
    "jobs/reproduce-paper": "--only bkw",
    "jobs/scaling-study": "--steps 1 --set 'space.points=[4,4,4]'",
    "jobs/gallery": "--only couette",
    "bench/report": "--only 'factored_one/4|transport/16|density_wave' --repetitions 1",
}


def shortened(line):
    command = line.partition("#")[0].strip()
    if command == "tests/run":  # these tests are its proof
        return ""
    return f"{command} {SHORTER.get(command.partition(' ')[0], '')}"


def assert_prints(printed, shown, tolerance):
    """Each line that is shown is printed, in order. Errors, which follow +-, may be twice off."""

    def shape(line):
        return line.split()[:1], NUMBER.sub("0", line).split()

    lines = iter(printed.splitlines())
    for wanted in shown.splitlines():
        found = next((line for line in lines if shape(line) == shape(wanted)), None)
        assert found is not None, f"{wanted}\nis not in\n{printed}"
        for ours, theirs in zip(NUMBER.finditer(found), NUMBER.finditer(wanted)):
            is_rough = wanted.endswith("+- ", 0, theirs.start()) or wanted.startswith(
                "%", theirs.end()
            )
            assert float(ours[0]) == pytest.approx(
                float(theirs[0]), rel=1 if is_rough else tolerance
            )


def follow(page, environment, python):
    tests = "".join(path.read_text() for path in Path(__file__).parent.glob("test_*.py"))
    printed = ""
    for note, subject, language, text in BLOCK.findall(page.read_text()):
        text = textwrap.dedent(text)
        if note == "tested by":
            assert f"def {subject}(" in tests
        elif note == "same as":
            assert text == (ROOT / subject).read_text()
        elif note == "file":
            Path(subject).write_text(text)
        elif note == "printed within":
            assert_prints(printed, text, float(subject))
        elif language == "toml":
            Path("block.toml").write_text(text)
            execute(["rarefy", "run", "block.toml", "--overwrite"], env=environment)
        elif language == "python":
            printed = execute([python, "-B", "-c", text], env=environment).stdout
        elif language != "text":
            assert language == "sh"
            script = "\n".join(map(shortened, text.replace("\\\n", "").splitlines()))
            printed = execute(["bash", "-ec", script], env=environment).stdout
