"""The outside tier: birook with the real programs that it works with.

Run it with `BIROOK_BIN=path/to/birook pytest`. A test whose program is missing fails; none is skipped.
"""

import os
from pathlib import Path

import pytest

from harness import Birook, Cluster, Processes


@pytest.fixture(scope="session")
def binary():
    """The absolute path of the binary under test."""
    path = Path(os.environ.get("BIROOK_BIN", "")).resolve()
    if not path.is_file():
        pytest.fail("set BIROOK_BIN to a release build of birook", pytrace=False)
    return path


@pytest.fixture
def birook(binary, tmp_path, monkeypatch):
    """Runs the binary. Nothing that the test starts can reach the user's own cluster or state."""
    monkeypatch.setenv("BIROOK_STATE", str(tmp_path / "state"))
    monkeypatch.delenv("BIROOK_ACCESS", raising=False)
    return Birook([binary])


@pytest.fixture
def processes(tmp_path):
    """Starts programs in the background, and ends them after the test."""
    started = Processes(tmp_path)
    yield started
    started.close()


@pytest.fixture
def cluster(birook, processes, tmp_path):
    """A real coordinator on loopback, with no worker yet. `birook` finds it with no flag."""
    return Cluster(birook, processes, tmp_path / "state")
