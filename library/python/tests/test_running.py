import io
import os
import signal
import sys
import threading
import time
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pytest

import blond_ws as bw


def test_coordinates_are_read_only_copies_that_can_be_set(ring: bw.Ring, bunch: bw.Bunch) -> None:
    simulation = bw.Simulation(ring, bunch)
    before = simulation.beam.delta_e
    with pytest.raises(ValueError, match="read-only"):
        simulation.beam.delta_e += 5e7
    with pytest.raises(AttributeError, match="set_coordinates"):
        simulation.beam.delta_e = before + 5e7

    simulation.set_coordinates(simulation.beam.delta_t, before + 5e7)
    assert np.array_equal(simulation.beam.delta_e, before + 5e7)


def test_a_warning_points_at_the_line_of_the_user(ring: bw.Ring, bunch: bw.Bunch) -> None:
    with pytest.warns(bw.BlondWarning) as heard:
        simulation = bw.Simulation(ring, bunch.replace(phase_offset=40))
    assert [str(warning.message) for warning in heard] == [str(warning) for warning in simulation.warnings]
    assert heard[0].filename == __file__


def test_warnings_as_errors_do_not_fail_a_later_call(ring: bw.Ring, bunch: bw.Bunch) -> None:
    twice_doubtful = bunch.replace(phase_offset=40, intensity=0.5)
    with warnings.catch_warnings(action="error"):
        with pytest.raises(bw.BlondWarning):
            bw.Simulation(ring, twice_doubtful)
        assert bw.Species.proton.charge == 1


def test_a_warning_goes_to_the_thread_that_caused_it(ring: bw.Ring, bunch: bw.Bunch) -> None:
    def call_on_another_thread(_: bw.Simulation) -> None:
        other = threading.Thread(target=lambda: bw.Species.proton)
        other.start()
        other.join()

    # The bunch leaves these bins, which is noticed in the middle of the run.
    options = bw.SimulationOptions(grid=bw.Grid.uniform(0.5e-9, 2e-9, 64))
    simulation = bw.Simulation(ring.with_impedances(bw.Resonator(1e3, 1e9, 1)), bunch, options)
    simulation.set_coordinates(simulation.beam.delta_t + 1e-9, simulation.beam.delta_e)
    simulation.every(1, call_on_another_thread)
    hearers = set()
    with warnings.catch_warnings(action="always"):
        warnings.showwarning = lambda *_: hearers.add(threading.current_thread())
        simulation.run(3)
    assert hearers == {threading.main_thread()}


@pytest.fixture
def ctrl_c() -> Iterator[None]:
    """Python's usual handler. A process that was started in the background ignores the signal instead."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.usefixtures("ctrl_c")
def test_another_thread_runs_meanwhile_and_can_interrupt(ring: bw.Ring, bunch: bw.Bunch) -> None:
    simulation = bw.Simulation(ring, bunch)
    signalled_at = []

    def interrupt() -> None:
        while simulation.turn == 0:
            time.sleep(0.01)
        signalled_at.append(simulation.turn)
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        simulation.run(10**7)
    assert signalled_at[0] <= simulation.turn < 10**7
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


@pytest.mark.usefixtures("ctrl_c")
def test_ctrl_c_inside_a_turn_leaves_the_simulation_whole(ring: bw.Ring, bunch: bw.Bunch) -> None:
    signals = [signal.SIGINT]

    def element(block: bw.ParticleBlock) -> None:
        if block.turn == 3 and block.first_id > 5000 and signals:
            os.kill(os.getpid(), signals.pop())

    ring = ring.replace(stations=[ring.stations[0].replace(elements=[element])])
    options = bw.SimulationOptions(engine=bw.Engine.cpu.replace(threads=1))
    interrupted, plain = bw.Simulation(ring, bunch, options), bw.Simulation(ring, bunch, options)
    with pytest.raises(KeyboardInterrupt):
        interrupted.run(10**5)
    interrupted.run(3)
    plain.run(interrupted.turn)
    assert np.array_equal(interrupted.beam.delta_e, plain.beam.delta_e)


@pytest.mark.parametrize("is_terminal", [True, False])
def test_progress_is_shown_on_a_terminal_only(
    ring: bw.Ring, bunch: bw.Bunch, monkeypatch: pytest.MonkeyPatch, is_terminal: bool
) -> None:
    screen = io.StringIO()
    monkeypatch.setattr(screen, "isatty", lambda: is_terminal)
    monkeypatch.setattr(sys, "stderr", screen)
    simulation = bw.Simulation(ring, bunch)
    simulation.every(1, lambda _: time.sleep(0.1))
    simulation.run(14)
    assert ("/14 " in screen.getvalue()) == is_terminal


@pytest.mark.parametrize("is_emulated", [True, False])
def test_the_gpu_engine_tracks_as_the_cpu_does(ring: bw.Ring, bunch: bw.Bunch, is_emulated: bool) -> None:
    if not is_emulated and "BLOND_GPU" not in os.environ:
        pytest.skip("Set BLOND_GPU to a device's number.")
    engine = bw.Engine.gpu_emulated if is_emulated else bw.Engine.gpu.replace(device=int(os.environ["BLOND_GPU"]))
    few = bunch.replace(macroparticles=600)
    gpu, cpu = bw.Simulation(ring, few, bw.SimulationOptions(engine=engine)), bw.Simulation(ring, few)
    gpu.run(3)
    cpu.run(3)
    assert "gpu" in str(gpu).lower()
    np.testing.assert_allclose(gpu.beam.delta_e, cpu.beam.delta_e, rtol=0, atol=1e-3)


def test_two_muon_beams_decay_and_go_on_from_a_checkpoint(tmp_path: Path) -> None:
    mode = bw.Resonator(2e6, 700e6, 1e5, parity=-1)
    cavity = bw.Station(position=0.2, rf=[bw.RfSystem(4000, 40e6)], impedances=[mode])
    ring = bw.Ring(
        species=bw.Species.muon,
        circumference=3000,
        ramp=bw.Ramp.total_energy(20e9),
        optics=bw.Optics(alpha0=1e-3),
        stations=[bw.Station(), cavity],
    )
    muons = bw.Bunch(intensity=5e11, macroparticles=200, distribution=bw.Distribution.bi_gaussian(30e-12))
    beams, resumed = (bw.TwoBeams(ring, first=[muons], second=[muons]) for _ in range(2))
    statistics = beams.second.record(bw.Probe.statistics)
    beams.run(turns=3)
    beams.save_checkpoint(tmp_path / "both.ckpt")
    beams.run(turns=2)
    resumed.load_checkpoint(tmp_path / "both.ckpt")
    resumed.run(turns=2)

    survival = np.exp(-beams.time / (ring.at(0).gamma * bw.Species.muon.lifetime))
    assert statistics["intensity"][-1] == pytest.approx(5e11 * survival, rel=1e-9)
    assert beams.second.ring.species == bw.Species.antimuon
    np.testing.assert_array_equal(resumed.second.beam.delta_e, beams.second.beam.delta_e)
