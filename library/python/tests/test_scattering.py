from pathlib import Path

import pytest

import blond_ws as bw

CELL = Path(__file__).parents[3] / "studies" / "inputs" / "light-source-cell.tfs"


def test_a_lattice_file_gives_a_lifetime_and_an_equilibrium_that_tracking_keeps() -> None:
    ring = bw.Read.ring(CELL, periods=24).with_rf(bw.RfSystem(400, 1.2e6)).replace(scattering=bw.Scattering())
    bunch = bw.Bunch(
        intensity=6e9,
        macroparticles=2000,
        distribution=bw.Distribution.haissinski,
        transverse=bw.Transverse.equilibrium(coupling=0.01),
    )
    narrow = bw.Scattering.of(ring, bunch, acceptance=0.01)
    wide = bw.Scattering.of(ring, [bunch], acceptance=bw.Curve.linear([0, 240], [0.02, 0.02]))
    assert wide["touschek_lifetime"][0] > 4 * narrow["touschek_lifetime"][0]

    simulation = bw.Simulation(ring, bunch)
    simulation.run(2000)
    tracked = simulation.measure(bw.Probe.transverse)
    assert tracked["emittance_x"][0] == pytest.approx(narrow["emittance_x"][0], rel=0.002)
