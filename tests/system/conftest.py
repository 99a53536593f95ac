"""System tests drive the built command as a user would."""

import pytest

OPT_IN = ["slurm", "paraview", "large", "soak", "fresh_install", "stacks"]


@pytest.hookimpl(tryfirst=True)  # before -m selects
def pytest_collection_modifyitems(config, items):
    """A test with an opt-in marker runs only if -m names that marker."""
    for item in items:
        for marker in item.iter_markers("soak_unless"):
            if any(item.callspec.params[name] not in kept for name, kept in marker.kwargs.items()):
                item.add_marker(pytest.mark.soak)
        for name in OPT_IN:
            if item.get_closest_marker(name) and name not in config.option.markexpr:
                item.add_marker(pytest.mark.skip(reason=f"opt in with -m {name}"))


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
