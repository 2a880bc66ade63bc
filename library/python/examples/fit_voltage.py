"""Finds the RF voltage that a bunch really sees, from a record of its oscillation after injection.

Here the record is tracked too, at a known voltage with other particles and noise added, so the answer can be checked.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

import blond_ws as bw

TRUE_VOLTAGE = 5.7e6
PICKUP_NOISE = 2e-12


def centroid(voltage: float, seed: int) -> NDArray[np.float64]:
    """The mean arrival time in s at every fifth turn, of a bunch that is injected 10° late."""
    ring = bw.Presets.lhc_injection.with_rf(bw.RfSystem(harmonic=35640, voltage=voltage))
    bunch = bw.Bunch(
        intensity=1e11,
        macroparticles=20_000,
        distribution=bw.Distribution.binomial(2, bw.BunchSize.full_length(1.2e-9)),
        matched_to=bw.Presets.lhc_injection,
        phase_offset=np.radians(10),
    )
    simulation = bw.Simulation(ring, bunch, bw.SimulationOptions(seed=seed))
    statistics = simulation.record(bw.Probe.statistics, every=5)
    simulation.run(turns=600)
    return statistics["mean_dt"]


def main() -> None:
    clean = centroid(TRUE_VOLTAGE, seed=1)
    measured = np.random.default_rng(0).normal(clean, PICKUP_NOISE)

    # The same seed gives the same particles at every step, so the residuals are smooth in the voltage.
    def residuals(megavolts: NDArray[np.float64]) -> NDArray[np.float64]:
        return (centroid(megavolts[0] * 1e6, seed=2) - measured) / PICKUP_NOISE

    fit = least_squares(residuals, x0=[6.0], diff_step=1e-5)
    uncertainty = 1 / np.linalg.norm(fit.jac)
    print(f"Voltage: {fit.x[0]:.4f} ± {uncertainty:.4f} MV, where the true one is {TRUE_VOLTAGE / 1e6} MV")


if __name__ == "__main__":
    main()
