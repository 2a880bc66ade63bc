import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import pytest

import blond_ws as bw


@pytest.fixture
def ring() -> bw.Ring:
    return bw.Presets.lhc_injection


@pytest.fixture
def bunch() -> bw.Bunch:
    distribution = bw.Distribution.binomial(2, bw.BunchSize.full_length(1.2e-9))
    return bw.Bunch(intensity=1e11, macroparticles=20_000, distribution=distribution)


@pytest.fixture
def run_python(tmp_path: Path) -> Callable[[str], str]:
    """Runs a script in a process of its own, and gives what it printed."""

    def run(script: str) -> str:
        (tmp_path / "script.py").write_text(script, encoding="utf-8")
        command = [sys.executable, "script.py"]
        return subprocess.run(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True, check=True, timeout=120).stdout

    return run
