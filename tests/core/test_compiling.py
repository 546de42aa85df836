"""The first run says that it compiles, and no later one compiles, wherever the package lies."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import seawall as sw

PROGRAM = """
import seawall as sw
summary = sw.Distinct()
summary.update(7)
print(summary.estimate().value, sw.__file__)
"""


@pytest.fixture
def notes(tmp_path):
    """Runs a copy that cannot keep code beside itself, even for root: each place is a file."""
    package = tmp_path / "seawall"
    shutil.copytree(Path(sw.__file__).parent, package, ignore=shutil.ignore_patterns("__pycache__"))
    for init in package.rglob("__init__.py"):
        init.with_name("__pycache__").touch()

    def run(home):
        settings = {"PYTHONPATH": str(tmp_path), "HOME": str(home), "XDG_CACHE_HOME": str(home)}
        environment = os.environ | settings
        environment.pop("NUMBA_CACHE_DIR", None)
        done = subprocess.run(
            [sys.executable, "-c", PROGRAM], env=environment, capture_output=True, text=True
        )
        assert done.stdout.startswith(f"1 {package}"), done.stderr
        return done.stderr.splitlines()

    return run


def test_a_read_only_install_keeps_its_code_in_the_users_cache(notes, tmp_path):
    [note] = notes(tmp_path / "home")
    assert note.endswith("is compiling code for this processor; later runs reuse it")
    assert notes(tmp_path / "home") == []


def test_with_nowhere_to_write_it_still_runs(notes):
    [note] = notes(os.devnull)
    assert "set NUMBA_CACHE_DIR" in note
