"""Other systems, compilers and libraries, each in a bare Debian of its own.

RAREFY_STACKS_DIR names a folder that keeps these systems from one run to the next.
"""

import os
import re
import shutil
from pathlib import Path

import pytest

from harness import ROOT, execute

pytestmark = pytest.mark.stacks


@pytest.fixture
def in_debian(tmp_path):
    """Runs a shell command in the named system, and returns what it printed."""
    systems = Path(os.environ.get("RAREFY_STACKS_DIR", tmp_path / "systems"))

    def enter(name, suite, command):
        script = ROOT / "tests" / "stacks" / "enter"
        return execute([script, systems / name, suite, "sh", "-ec", command], timeout=7200).stdout

    yield enter
    shutil.rmtree(tmp_path / "systems", ignore_errors=True)


def assert_both_commands_ran(printed):
    assert "overview.png" in printed and "[  PASSED  ]" in printed
    print(re.search(r"(?m)^\d+ passed.*", printed)[0], printed[printed.rindex("\nrarefy "):])


@pytest.mark.parametrize("suite", ["bookworm", "trixie", "unstable"])
def test_the_two_commands_of_the_readme(in_debian, suite):
    commands = "jobs/quickstart; tests/run; build/bin/rarefy --version"
    assert_both_commands_ran(in_debian(suite, suite, commands))


def test_clang_mpich_and_a_plain_petsc_without_root(in_debian):
    commands = "tests/stacks/modules; build/bin/rarefy --version; ldd build/bin/rarefy"
    printed = in_debian("modules", "trixie", commands)
    assert_both_commands_ran(printed)
    libraries = re.findall(r"(?m)^\t(lib[a-z0-9_]+).* =>", printed)
    assert {"libomp", "libmpich", "libhdf5_serial"} <= set(libraries)
    assert "libmpi" not in libraries
    assert not any("mumps" in name for name in libraries)


def test_the_kernels_on_arm64(in_debian):
    assert "[  PASSED  ]" in in_debian("arm64", "trixie", "tests/stacks/arm64/run")
