"""Installed copies, the Debian package, and a project that links the library."""

import os
import re
import shutil
import sys
from pathlib import Path

import pytest

from harness import BUILD, ROOT, Output, assert_same_run, case, execute, run
from manual import follow


PLAIN_PATH = f"{Path(shutil.which('mpirun')).parent}:/usr/bin:/bin"
DRAG = """
import numpy, rarefy
run = rarefy.run("cavity.toml", output="runs/cavity", ranks=2, overwrite=True)
assert abs(rarefy.Collision("maxwell", order=2)(numpy.eye(10)[0])).max() == 0
print(run.summary["surfaces"]["y_max"]["force"][0] / 0.2, rarefy.__file__)
"""


def use_python(python, prefix, **environment):
    shutil.copy(case("cavity"), ".")
    drag, package = execute(
        [python, "-c", DRAG],
        env={"RAREFY": "", "RAREFY_BUILD_DIR": "", "PATH": PLAIN_PATH, **environment},
    ).stdout.split()
    assert float(drag) == pytest.approx(-0.3143, rel=0.005) and package.startswith(str(prefix))


def follow_the_tutorial(prefix, python):
    clean = {"RAREFY": "", "RAREFY_BUILD_DIR": "", "PATH": f"{prefix}/bin:{PLAIN_PATH}"}
    follow(ROOT / "docs" / "tutorial.md", clean, python)


def use_installed_copy(prefix, *arguments):
    """The main job on two ranks, its picture, and the library, from nothing but the prefix."""
    clean = {"RAREFY": "", "RAREFY_BUILD_DIR": "", "PATH": f"{prefix}/bin:{PLAIN_PATH}"}
    Path("main.toml").write_text(execute(["rarefy", "example", "hexa-gaussian"], env=clean).stdout)
    execute(
        [
            "mpirun",
            "-np",
            "2",
            "rarefy",
            "run",
            "main.toml",
            "--output=main",
            "--overwrite",
            *arguments,
        ],
        env=clean,
    )
    execute(["rarefy-plot", "main", "--reference=main"], env=clean)
    assert Output("main").summary["status"] == "finished" and Path("main/overview.png").exists()
    execute([f"{prefix}/share/rarefy/jobs/quickstart", "--set", "time.end=0"], env=clean)

    use_python(sys.executable, prefix, PYTHONUSERBASE=str(prefix))
    orders = "--vary=velocity.order=3,4"
    execute(["rarefy", "sweep", "cavity.toml", orders, "--overwrite"], env=clean)

    shutil.rmtree("consumer", ignore_errors=True)
    execute(
        [
            "cmake",
            "-S",
            ROOT / "tests" / "consumer",
            "-B",
            "consumer",
            f"-DCMAKE_PREFIX_PATH={prefix}",
        ]
    )
    execute(["cmake", "--build", "consumer"])
    printed = execute(["mpirun", "-np", "2", "consumer/consumer"]).stdout
    expected = run(
        f"{prefix}/share/rarefy/jobs/cases/density-wave.toml",
        "wave",
        "gas.knudsen=2",
        "velocity.order=8",
        "time.cfl=auto",
        flags=["--overwrite"],
    ).last["density"][4]
    assert float(re.search(r"rank 1: density ([\d.]+)", printed)[1]) == pytest.approx(
        expected, abs=1e-11
    )


def test_an_installed_copy_works_after_a_move(tmp_path):
    execute(["cmake", "--install", BUILD, "--prefix", tmp_path / "first"])
    prefix = (tmp_path / "first").rename(tmp_path / "moved")
    use_installed_copy(prefix, "--set", "time.end=0.01")


def test_the_library_leaves_mpi_and_petsc_to_its_caller():
    program = ["mpirun", "-np", "2", BUILD / "bin" / "host-program", case("density-wave"), "hosted"]
    assert execute(program).stdout.count("PETSc is running on 2 ranks") == 2
    assert_same_run(Output("hosted"), run(case("density-wave"), "plain"), 1e-12)


def package(build):
    execute(["cpack", "--config", build / "CPackConfig.cmake", "-B", Path("package").resolve()])
    return next(Path("package").glob("*.deb")).resolve()


@pytest.mark.parametrize(
    "module, version, words",
    [("PETSc", "3.17.4", "PETSc 3.18"), ("libhwy", "0.17.0", "Highway 1.0")],
)
def test_cmake_names_the_version_that_it_needs(tmp_path, module, version, words):
    Path(f"{module}.pc").write_text(f"Name: {module}\nDescription: old\nVersion: {version}\n")
    old = {"PKG_CONFIG_PATH": str(tmp_path)}
    message = execute(["cmake", "-S", ROOT, "-B", "build"], 1, old).stderr
    assert f"needs {words} or later, and found {version}" in message


@pytest.mark.skipif(
    not shutil.which("dpkg-shlibdeps") or "PETSC_DIR" in os.environ,
    reason="needs Debian's packaging tools, and its own libraries",
)
def test_the_package_names_its_dependencies():
    deb = package(BUILD)
    depends = execute(["dpkg-deb", "--field", deb, "Depends"]).stdout
    for name in ("libpetsc-real", "libhdf5-openmpi", "libfftw3-mpi", "openmpi-bin", "python3-h5py"):
        assert name in depends
    listing = execute(["dpkg-deb", "--contents", deb]).stdout
    for path in ("bin/rarefy-plot", "rarefyConfig.cmake", "jobs/slurm/site.sh", "cases/bkw.toml"):
        assert path in listing


@pytest.mark.fresh_install
def test_from_a_clone_and_from_the_package_with_the_build_deleted(tmp_path):
    execute(["git", "clone", f"file://{ROOT}", "clone"])
    execute(["cmake", "-S", "clone", "-B", "clone/build"])
    execute(["cmake", "--build", "clone/build", "--parallel", os.cpu_count()], timeout=1200)
    execute(["cmake", "--install", "clone/build", "--prefix", tmp_path / "prefix"])
    deb = package(tmp_path / "clone" / "build")
    shutil.rmtree("clone")
    use_installed_copy(tmp_path / "prefix")
    shutil.rmtree("prefix")

    assert not Path("/usr/bin/rarefy").exists(), "this test would replace an installed package"
    execute(["apt-get", "install", "-y", deb])
    try:
        use_installed_copy("/usr")
        follow_the_tutorial("/usr", "/usr/bin/python3")
    finally:
        execute(["dpkg", "--purge", "rarefy"])


def unpacked_sdist(source, folder):
    script = "import sys, wheel_backend; print(wheel_backend.build_sdist(sys.argv[1]))"
    name = execute([sys.executable, "-Bc", script, Path.cwd()], cwd=source,
                   env={"PYTHONPATH": "cmake"}).stdout.strip()
    shutil.unpack_archive(name, folder)
    return next(Path(folder).resolve().iterdir())


def files_in(folder):
    return {str(path.relative_to(folder)) for path in folder.rglob("*") if path.is_file()}


def test_an_sdist_is_made_without_git_and_holds_every_source():
    first = unpacked_sdist(ROOT, "first")
    assert files_in(unpacked_sdist(first, "second")) == files_in(first)
    if (ROOT / ".git").exists():
        assert set(execute(["git", "-C", ROOT, "ls-files"]).stdout.splitlines()) <= files_in(first)


@pytest.mark.fresh_install
@pytest.mark.parametrize("source", ["git", "sdist"])
def test_pip_installs_it_into_a_virtual_environment(tmp_path, source):
    source = f"git+file://{ROOT}" if source == "git" else unpacked_sdist(ROOT, "unpacked")
    execute([sys.executable, "-m", "venv", "--system-site-packages", "venv"])
    execute(["venv/bin/pip", "install", source], timeout=1800)
    use_python("venv/bin/python", tmp_path / "venv")
    assert "cavity" in execute(["venv/bin/rarefy", "example"], env={"RAREFY": ""}).stdout
    execute(["venv/bin/rarefy-plot", "runs/cavity"], env={"RAREFY": ""})
    example = execute(["venv/bin/rarefy", "example", "hexa-gaussian"], env={"RAREFY": ""}).stdout
    Path("main.toml").write_text(example)
    execute(["mpirun", "-np", "2", "venv/bin/rarefy", "run", "main.toml"], env={"RAREFY": ""})
    assert Output("runs/main").summary["time"] == 0.3
    follow_the_tutorial(tmp_path / "venv", "venv/bin/python")
