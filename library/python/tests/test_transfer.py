from pathlib import Path

import numpy as np
import pytest

import blond_ws as bw


def test_a_batch_goes_from_the_sps_to_the_lhc(ring: bw.Ring, bunch: bw.Bunch) -> None:
    sps = bw.Presets.sps_injection.with_rf(bw.RfSystem(4620, 7e6)).replace(ramp=bw.Ramp.momentum(450e9))
    injector = bw.Simulation(sps, bunch.replace(macroparticles=2000).train(2, 5))

    lhc = bw.Simulation(ring, injector.extract(harmonic=4620, to=ring, bucket=100))

    losses = lhc.measure(bw.Probe.losses.by_bucket(35640))
    assert list(losses["bucket"]) == [100, 110]
    assert losses["intensity"] == pytest.approx([1e11, 1e11])
    median = np.median(lhc.measure(bw.Probe.actions())["emittance"][:2000])
    assert lhc.measure(bw.Probe.emittance(0.5))["emittance"][0] == pytest.approx(median, rel=0.003)


def test_an_array_of_frames_is_seen_through_a_function_of_python(tmp_path: Path) -> None:
    step, sigma, blur = 25e-12, 0.2e-9, 0.15e-9
    times = step * np.arange(160)
    np.save(tmp_path / "frames.npy", np.tile(np.exp(-0.5 * ((times - 2e-9) / sigma) ** 2), (3, 1)))
    frames = bw.Read.profiles(str(tmp_path / "frames.npy"), step=step, every=10)
    response = bw.TransferFunction.of(lambda frequency: np.exp(-0.5 * (2 * np.pi * frequency * blur) ** 2))

    seen = bw.Instrument(response=[response], sample_rate=1 / step).see(frames)

    # The widths of two Gaussians add in squares.
    assert list(np.unique(seen["turn"])) == [0, 10, 20]
    assert seen["density"].max() == pytest.approx(1 / (np.sqrt(2 * np.pi) * np.hypot(sigma, blur)), rel=0.003)
