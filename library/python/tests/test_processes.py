"""Pickles, pools, and what needs a process of its own."""

import os
import pickle
import re
import subprocess
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import blond_ws as bw

PACKAGE = Path(__file__).parents[1]
PRESETS = [name for name, member in vars(bw.Presets).items() if isinstance(member, bw._calls.Static)]


@pytest.mark.parametrize("name", PRESETS)
def test_a_preset_survives_a_pickle(name: str) -> None:
    preset = getattr(bw.Presets, name)
    assert pickle.loads(pickle.dumps(preset)) == preset


def test_tables_and_results_survive_a_pickle_but_a_simulation_does_not(ring: bw.Ring, bunch: bw.Bunch) -> None:
    simulation = bw.Simulation(ring, bunch)
    record = simulation.record(bw.Probe.statistics)
    simulation.run(2)
    for result in [record, bw.Bucket.of(ring), bw.Plot.line(record, "turn", "sigma_dt"), bw.Probe.shape, ring.at(5)]:
        assert str(pickle.loads(pickle.dumps(result))) == str(result)
    with pytest.raises(ValueError, match="A Simulation cannot be pickled"):
        pickle.dumps(simulation)


POOL = """
import multiprocessing
import numpy as np
import blond_ws as bw

def voltage(time):
    return 6e6 + 1e9 * time

def track(ring, bunch):
    simulation = bw.Simulation(ring, bunch)
    simulation.run(20)
    return simulation.measure(bw.Probe.particles())

if __name__ == "__main__":
    ring = bw.Presets.lhc_injection.with_rf(bw.RfSystem(35640, voltage)).with_impedances(bw.Resonator(1e4, 1e9, 1))
    ring = ring.replace(loops=bw.Presets.lhc_loops)
    distribution = bw.Distribution.gaussian(bw.BunchSize.rms(2e-10))
    bunch = bw.Bunch(intensity=1e11, macroparticles=20_000, distribution=distribution)
    here = track(ring, bunch)
    for method in ["spawn", "fork"]:
        try:
            with multiprocessing.get_context(method).Pool(1) as pool:
                print(np.array_equal(pool.apply(track, (ring, bunch))["dE"], here["dE"]))
                pool.apply(track, (ring, bunch.replace(intensity=-1)))
        except (RuntimeError, bw.InputException) as error:
            print(type(error).__name__, error)
"""


def test_a_spawned_pool_gives_the_same_bits_and_a_forked_one_a_remedy(run_python: Callable[[str], str]) -> None:
    same, refused, forked = run_python(POOL).splitlines()
    assert same == "True"
    assert refused.startswith("InputException")
    assert 'get_context("spawn")' in forked


CHECKPOINT = """
import os
import blond_ws as bw

def impedance(frequency):
    x = frequency / 1.1e6
    return 1e3 * x / (x + 30j * (x * x - 1))

distribution = bw.Distribution.binomial(2, bw.BunchSize.full_length(2e-7))
bunch = bw.Bunch(intensity=1e11, macroparticles=20_000, distribution=distribution, phase_offset=0.3)
simulation = bw.Simulation(bw.Presets.psb_injection.with_impedances(impedance), bunch)
if os.path.exists("saved.checkpoint"):
    simulation.load_checkpoint("saved.checkpoint")
else:
    simulation.run(100)
    simulation.save_checkpoint("saved.checkpoint")
simulation.run(5)
print(simulation.turn, simulation.beam.delta_e[:5].tolist())
"""


def test_a_checkpoint_carries_the_wake_of_a_python_impedance_to_another_process(
    run_python: Callable[[str], str],
) -> None:
    unbroken = run_python(CHECKPOINT)
    assert unbroken.startswith("105 ")
    assert run_python(CHECKPOINT) == unbroken


def test_a_missing_runtime_is_named(
    run_python: Callable[[str], str], monkeypatch: pytest.MonkeyPatch, tmp_path: Path
) -> None:
    monkeypatch.setenv("DOTNET_ROOT", str(tmp_path))
    script = "import blond_ws\ntry:\n    blond_ws.Species.proton\nexcept RuntimeError as error:\n    print(error)"
    assert "needs the .NET 10 runtime" in run_python(script)


def test_the_fit_finds_the_voltage(run_python: Callable[[str], str]) -> None:
    printed = run_python((PACKAGE / "examples" / "fit_voltage.py").read_text(encoding="utf-8"))
    voltage, uncertainty, true = map(float, re.findall(r"\d+\.\d+", printed))
    assert abs(voltage - true) < 3 * uncertainty < 0.02


def test_the_code_of_the_manual_runs(run_python: Callable[[str], str]) -> None:
    page = (PACKAGE.parents[1] / "docs" / "python.md").read_text(encoding="utf-8")
    blocks = [block for block in re.findall(r"```python\n(.*?)```", page, re.DOTALL) if "from blond." not in block]
    *session, pool = blocks
    assert run_python("\n".join(session)).endswith("20\n40\n")
    assert run_python(pool + "    print(len(lengths))") == "2\n"


SCRIPT = """
var ramp = Ramp.Momentum(Curve.Linear([0, 1], [450e9, 451e9]));
var ring = Presets.LhcInjection.WithImpedances(new Resonator(25e3, 4e9, quality: 1)) with { Ramp = ramp };
var distribution = Distribution.Binomial(2, BunchSize.FullLength(1.2e-9));
var bunch = new Bunch { Intensity = 1e11, Macroparticles = 20_000, Distribution = distribution };
var simulation = new Simulation(ring, bunch);
var statistics = simulation.Record(Probe.Statistics, every: 10);
simulation.Run(turns: 500);
Save("statistics", statistics);
Save("particles", simulation.Measure(Probe.Particles()));
"""


@pytest.mark.skipif(
    "BLOND_INSTALLED_TOOL" not in os.environ, reason="Set BLOND_INSTALLED_TOOL to the path of blond-ws."
)
def test_python_gives_the_bits_of_a_script(ring: bw.Ring, bunch: bw.Bunch, tmp_path: Path) -> None:
    (tmp_path / "study.csx").write_text(SCRIPT)
    subprocess.run([os.environ["BLOND_INSTALLED_TOOL"], "study.csx", "--out", "out"], cwd=tmp_path, check=True)

    ramp = bw.Ramp.momentum(bw.Curve.linear(np.array([0, 1.0]), [450e9, 451e9]))
    simulation = bw.Simulation(ring.with_impedances(bw.Resonator(25e3, 4e9, quality=1)).replace(ramp=ramp), bunch)
    statistics = simulation.record(bw.Probe.statistics, every=10)
    simulation.run(turns=500)
    for name, table in {"statistics": statistics, "particles": simulation.measure(bw.Probe.particles())}.items():
        stored = pd.read_parquet(tmp_path / "out" / f"{name}.parquet", use_threads=False)
        pd.testing.assert_frame_equal(table.to_pandas(), stored, check_exact=True)
        assert table.to_pandas().attrs["units"] == stored.attrs["units"]
