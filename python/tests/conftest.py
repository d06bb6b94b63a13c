import json
import os
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.fixture
def repository():
    return Path(__file__).resolve().parents[2]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def command():
    """The package's own `convoy`."""

    def run(*arguments, status=0):
        done = subprocess.run([sys.executable, "-m", "convoy", *map(str, arguments)], capture_output=True, text=True)
        assert done.returncode == status, done.stderr
        return json.loads(done.stdout) if "--json" in arguments else done.stdout + done.stderr

    return run


@pytest.fixture
def viewer_build():
    """The `convoy` that cargo builds."""
    return os.environ["CONVOY_BINARY"]


@pytest.fixture
def platoon():
    """A scenario of point masses at 25 m/s."""

    def make(cars=4, duration_s=20, **keys):
        return {"map": "straight", "duration_s": duration_s, "platoons": [{"cars": cars, **keys}]}

    return make
