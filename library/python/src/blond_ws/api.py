# Generated from the public names and XML comments in library/. Edit those, and run:
# dotnet run --project workbench -p:RunAnalyzers=false -- write-python
"""The classes of blond_ws. Each member forwards to its namesake in C#."""

from __future__ import annotations

import enum
import os
from collections.abc import Callable, Iterable
from typing import Any, Final, Self, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from blond_ws import _extras
from blond_ws._calls import DEFAULT, Static, call, construct, replaced
from blond_ws._elements import ParticleBlock
from blond_ws._objects import Wrapper
from blond_ws._tables import Rows

__all__ = [
    "Analysis",
    "Aperture",
    "Beam",
    "BeamLoop",
    "Beamstrahlung",
    "Bucket",
    "Bunch",
    "BunchFeedback",
    "BunchLengthLoop",
    "BunchSize",
    "Cavity",
    "CavityController",
    "CavityGrid",
    "CavityGroup",
    "CavityLoop",
    "CavityResponse",
    "CoherentRadiation",
    "Column",
    "ColumnKind",
    "CombFeedback",
    "ConstantZOverN",
    "Constants",
    "ContinuumEngine",
    "Curve",
    "Damper",
    "Diffusion",
    "DirectFeedback",
    "Distribution",
    "Drift",
    "Engine",
    "Equilibrium",
    "Estimate",
    "Feedforward",
    "Figure",
    "FileColumn",
    "FrequencyLoop",
    "GpuEngine",
    "Grid",
    "IElement",
    "IImpedance",
    "IProbe",
    "IWake",
    "ImpedanceTable",
    "Instrument",
    "LoopPoles",
    "Markdown",
    "Matching",
    "Mode",
    "ModeOptions",
    "ModeSolution",
    "Modes",
    "Modulation",
    "Noise",
    "NoiseShape",
    "OneTurnFeedback",
    "Optics",
    "PhaseFilter",
    "PhaseLoop",
    "PhaseWindow",
    "PiFeedback",
    "Plot",
    "Presets",
    "Probe",
    "ProfileHalf",
    "ProfileShape",
    "RadialLoop",
    "Radiation",
    "Ramp",
    "Read",
    "ResistiveWall",
    "Resonator",
    "ResonatorFit",
    "RfProgram",
    "RfSystem",
    "Ring",
    "RingState",
    "Scattering",
    "Simulation",
    "SimulationOptions",
    "Solver",
    "SpaceCharge",
    "Species",
    "Station",
    "StationProbe",
    "SynchroFilter",
    "SynchroLoop",
    "Table",
    "TransferFunction",
    "Transverse",
    "TravellingWaveCavity",
    "TunedResonator",
    "Tuner",
    "Tuning",
    "Twiss",
    "TwoBeams",
    "Units",
    "WakeTable",
    "Wakefield",
    "Warning",
]


class Analysis(Wrapper):
    """Growth rates, frequencies, envelopes and spectra of a recorded signal. Times are in s and must rise; their
    steps may change slowly, as in a ramp.
    """

    @staticmethod
    def growth_rate(times: Iterable[float], signal: Iterable[float]) -> float:
        """The growth rate of the amplitude in 1/s; negative for damping. See `Analysis.fit_growth_rate`."""
        return call("Analysis.GrowthRate", times, signal)

    @staticmethod
    def fit_growth_rate(times: Iterable[float], signal: Iterable[float]) -> Estimate:
        """The growth rate of the amplitude in 1/s, from a straight line through the logarithm of the
        `Analysis.envelope`. A positive signal that only rises or only falls, by a factor of 1.5 or more, is taken
        to be an amplitude already.

        Throws `InputException`: The signal neither makes three oscillations nor is such an amplitude.
        """
        return call("Analysis.FitGrowthRate", times, signal)

    @staticmethod
    def envelope(times: Iterable[float], signal: Iterable[float], unit: str = "") -> Table:
        """A row for each swing from one extreme to the next: `time` in s, `amplitude` (half the swing) and `center`
        (its middle).

        `times`: The times in s.

        `signal`: An oscillation, sampled at least six times a period.

        `unit`: The unit of the signal, for the table.
        """
        return call("Analysis.Envelope", times, signal, unit)

    @staticmethod
    def frequency(times: Iterable[float], signal: Iterable[float], low: float = 0, high: float = np.inf) -> float:
        """The dominant frequency in Hz. See `Analysis.fit_frequency`."""
        return call("Analysis.Frequency", times, signal, low, high)

    @staticmethod
    def fit_frequency(
        times: Iterable[float],
        signal: Iterable[float],
        low: float = 0,
        high: float = np.inf,
    ) -> Estimate:
        """The dominant frequency in Hz, far finer than a bin of the spectrum: that of the sine which fits best under a
        Hann window.

        `times`: The times in s.

        `signal`: Two periods or more.

        `low`: The lowest frequency at which to look for a line, in Hz.

        `high`: The highest, in Hz.

        Throws `InputException`: The signal is constant, or has no line in that band.
        """
        return call("Analysis.FitFrequency", times, signal, low, high)

    @staticmethod
    def spectrum(times: Iterable[float], signal: Iterable[float], unit: str = "") -> Table:
        """The spectrum under a Hann window, without the mean: `frequency` in Hz, and `amplitude`, which peaks at the
        amplitude of a sine. It has two to four rows per bin of 1/(the time recorded), so that a peak between bins
        loses at most 4%.

        `times`: The times in s.

        `signal`: The values at those times.

        `unit`: The unit of the signal, for the table.
        """
        return call("Analysis.Spectrum", times, signal, unit)

    @staticmethod
    def spectrogram(times: Iterable[float], signal: Iterable[float], window: float, unit: str = "") -> Table:
        """The `Analysis.spectrum` of one stretch of a signal after another, for `Plot.waterfall`.

        `times`: The times in s.

        `signal`: The values at those times.

        `window`: The length of a stretch in s. Lines that are 2/window apart are told apart.

        `unit`: The unit of the signal, for the table.

        Result: The columns `time` (the middle of a stretch), `frequency` and `amplitude`. Stretches overlap by
        half.
        """
        return call("Analysis.Spectrogram", times, signal, window, unit)

    @staticmethod
    def schottky(harmonic: Table | Rows, averages: int = 15) -> Table:
        """The averaged Schottky spectrum about one revolution harmonic.

        `harmonic`: A record of `Probe.harmonic`, or any table with `time`, `real` and `imaginary`.

        `averages`: The number of stretches whose powers are averaged. More give less scatter, and a coarser
        resolution.

        Result: The columns `frequency` in Hz, counted from the harmonic, and `power_density` in 1/Hz. Its integral
        is the mean of real² + imaginary².
        """
        return call("Analysis.Schottky", harmonic, averages)

    @staticmethod
    def peak_detected(profiles: Table | Rows, averages: int = 15) -> Table:
        """The averaged spectrum of the peak line density, whose lines lie at the even multiples of the synchrotron
        frequency.

        `profiles`: Profiles with a `time`: recorded, read from a file, or seen by an `Instrument`.

        `averages`: The number of stretches whose powers are averaged. More give less scatter, and a coarser
        resolution.

        Result: The columns `frequency` in Hz and `power_density` in 1/Hz, one-sided. Its integral is the variance
        of the peak, over the square of its mean.
        """
        return call("Analysis.PeakDetected", profiles, averages)


class Aperture(Wrapper):
    """A rule by which particles are lost, as at a collimator. Rules act at the end of a turn; a lost particle
    reads NaN and counts in nothing afterwards.
    """

    @staticmethod
    def time(
        min: Curve | float | Callable[[float], float],
        max: Curve | float | Callable[[float], float],
    ) -> Aperture:
        """Loses particles whose Δt is below `min` or above `max`, in s. Either may be infinite."""
        return call("Aperture.Time", min, max)

    @staticmethod
    def energy(
        min: Curve | float | Callable[[float], float],
        max: Curve | float | Callable[[float], float],
    ) -> Aperture:
        """Loses particles whose ΔE is below `min` or above `max`, in eV. Either may be infinite."""
        return call("Aperture.Energy", min, max)

    @staticmethod
    def separatrix(every: int = 1) -> Aperture:
        """Loses particles that are in no bucket, after every turn whose number is a multiple of `every`. The buckets
        include the induced voltage.
        """
        return call("Aperture.Separatrix", every)


class Beam(Wrapper):
    """The macroparticles of a simulation, in the order that they were made. Each property gives a copy; a lost
    particle reads NaN. On `Engine.continuum` they are a sample of the density, drawn anew at each turn.
    """

    @property
    def delta_t(self) -> NDArray[np.float64]:
        """The arrival times Δt in s, relative to the design particle; positive is late."""
        return call("Beam.get_DeltaT", self)

    @property
    def delta_e(self) -> NDArray[np.float64]:
        """The energies ΔE in eV, relative to the design particle."""
        return call("Beam.get_DeltaE", self)

    @property
    def bunch(self) -> NDArray[np.int32]:
        """The number of each particle's bunch, which it keeps for good."""
        return call("Beam.get_Bunch", self)

    @property
    def count(self) -> int:
        """The number of macroparticles, lost ones included."""
        return call("Beam.get_Count", self)


class BeamLoop(Wrapper):
    """A part of the beam control. It looks at the beam once a turn and shifts the frequency of every RF system;
    the outputs of all parts in `Ring.loops` add. Derive from it to make your own. The simulation owns the
    state, so start, sampling, delay and checkpoints need no code. What is measured at turn n first acts in the
    kick of turn n + 1.
    """

    def replace(
        self,
        *,
        start_turn: int = DEFAULT,
        delay: int = DEFAULT,
        sampling_period: float | None = DEFAULT,
        harmonic: Curve | float | Callable[[float], float] | None = DEFAULT,
    ) -> Self:
        """A copy with these properties changed."""
        return replaced(self, start_turn=start_turn, delay=delay, sampling_period=sampling_period, harmonic=harmonic)

    @property
    def start_turn(self) -> int:
        """The first turn in which it measures. Before that its output is 0."""
        return call("BeamLoop.get_StartTurn", self)

    @property
    def delay(self) -> int:
        """The whole turns by which its output is held back, beyond the one that every loop takes."""
        return call("BeamLoop.get_Delay", self)

    @property
    def sampling_period(self) -> float | None:
        """The time in s between its updates, over which it holds its output. By default it updates in every turn."""
        return call("BeamLoop.get_SamplingPeriod", self)

    @property
    def harmonic(self) -> Curve | None:
        """The harmonic at which it measures the beam's phase or length. By default that is the one that holds the
        beam. While the curve passes from one of the ring's harmonics to another, the nearest counts. Its phases and
        frequencies still count in the main RF system, the ring's first.
        """
        return call("BeamLoop.get_Harmonic", self)

    @property
    def state_size(self) -> int:
        """How many numbers it remembers between updates. They start as zeros."""
        return call("BeamLoop.get_StateSize", self)

    # Not generated: beamLoop.Update(BeamSignals beam, Span<double> state) → double


class Beamstrahlung(Wrapper):
    """The radiation of a bunch in the field of a flat Gaussian bunch like itself, which it meets at the collision
    points. It adds to that bunch's I2 and I3, by its present rms length and intensity. The ring needs
    `Ring.radiation`.
    """

    def __init__(self, points: int, sigma_x: float, crossing_angle: float) -> None:
        """Makes one from the number of collision points, the beam's horizontal rms size there in m, and the full
        crossing angle in rad.
        """
        construct(self, points, sigma_x, crossing_angle)

    def replace(self, *, points: int = DEFAULT, sigma_x: float = DEFAULT, crossing_angle: float = DEFAULT) -> Self:
        """A copy with these properties changed."""
        return replaced(self, points=points, sigma_x=sigma_x, crossing_angle=crossing_angle)

    @property
    def points(self) -> int:
        """The collisions of a bunch in one turn."""
        return call("Beamstrahlung.get_Points", self)

    @property
    def sigma_x(self) -> float:
        """σ_x at a collision point, in m."""
        return call("Beamstrahlung.get_SigmaX", self)

    @property
    def crossing_angle(self) -> float:
        """θ in rad: the full angle between the two beams, and 0 for collisions head on."""
        return call("Beamstrahlung.get_CrossingAngle", self)


class Bucket(Wrapper):
    """One RF bucket in one turn, for any sum of harmonics and stations."""

    @property
    def synchrotron_frequency(self) -> float:
        """f_s0, the frequency of small oscillations, in Hz. Times the revolution period it is the synchrotron tune."""
        return call("Bucket.get_SynchrotronFrequency", self)

    @property
    def synchronous_phase(self) -> float:
        """The whole argument ω Δt + φ of the lowest harmonic at the centre, in rad, from −π/2 to below 3π/2. If
        several systems share that harmonic, φ is that of the first.
        """
        return call("Bucket.get_SynchronousPhase", self)

    @property
    def center(self) -> float:
        """Δt of the stable point, in s."""
        return call("Bucket.get_Center", self)

    @property
    def center_energy(self) -> float:
        """ΔE of the stable point, in eV: not zero when the RF is off its design frequency, or when a ramp moves the
        bucket against the clock.
        """
        return call("Bucket.get_CenterEnergy", self)

    @property
    def start(self) -> float:
        """Δt of the early end, in s."""
        return call("Bucket.get_Start", self)

    @property
    def end(self) -> float:
        """Δt of the late end, in s."""
        return call("Bucket.get_End", self)

    @property
    def area(self) -> float:
        """The bucket area (the longitudinal acceptance) inside the separatrix, in eV s."""
        return call("Bucket.get_Area", self)

    @property
    def height(self) -> float:
        """The bucket height (the energy acceptance): the largest ΔE inside, from the centre to the top, in eV."""
        return call("Bucket.get_Height", self)

    @property
    def height_below(self) -> float:
        """The height from the centre down to the bottom, in eV. The higher orders of the slip factor make it differ
        from `Bucket.height`.
        """
        return call("Bucket.get_HeightBelow", self)

    @property
    def separatrix(self) -> Table:
        """The separatrix as a closed curve: columns `dt` in s and `dE` in eV."""
        return call("Bucket.get_Separatrix", self)

    @property
    def potential(self) -> Table:
        """The potential well between the ends: columns `dt` in s and `potential` in eV, which is zero at the centre."""
        return call("Bucket.get_Potential", self)

    @property
    def orbits(self) -> Table:
        """Orbits from the centre to near the separatrix: `amplitude` (half the distance between the turning points) in
        s, `frequency` in Hz and `area` in eV s. Below an inner maximum, frequency and amplitude are those of the
        orbit around the centre, and the area is that of all sub-wells.
        """
        return call("Bucket.get_Orbits", self)

    @overload
    @staticmethod
    def of(simulation: Simulation, bunch: int = 0) -> Bucket:
        """The bucket in which a bunch now sits, with the induced voltage and its loss to beamstrahlung. That voltage
        comes from the particles, so it carries their noise.

        Throws `InputException`: There is no bucket at this turn.
        """

    @overload
    @staticmethod
    def of(ring: Ring, turn: int = 0, bucket: int = 0, drift: Drift = DEFAULT) -> Bucket:
        """A bucket of the RF alone, at a turn. Buckets count in the lowest harmonic that has voltage then. Noise is
        left out, and so are systems whose frequency slips against the first of that harmonic.

        Throws `InputException`: The RF makes no bucket at that turn.
        """

    @staticmethod
    def of(*args: Any, **kwargs: Any) -> Any:
        """of(simulation: Simulation, bunch: int = 0)

        The bucket in which a bunch now sits, with the induced voltage and its loss to beamstrahlung. That voltage
        comes from the particles, so it carries their noise.

        Throws `InputException`: There is no bucket at this turn.

        of(ring: Ring, turn: int = 0, bucket: int = 0, drift: Drift = DEFAULT)

        A bucket of the RF alone, at a turn. Buckets count in the lowest harmonic that has voltage then. Noise is
        left out, and so are systems whose frequency slips against the first of that harmonic.

        Throws `InputException`: The RF makes no bucket at that turn.
        """
        return call("Bucket.Of BucketOfSimulation.Of", *args, **kwargs)

    @staticmethod
    def over(ring: Ring, times: Iterable[float]) -> Table:
        """Bucket 0 of the RF alone at times in s, without modulation or noise.

        Result: A row per `time`: `momentum` in eV/c, the `energy_gain` that the RF must supply in eV,
        `synchronous_phase` in rad, `synchrotron_frequency` in Hz, `center` in s, `area` in eV s and `height` in eV.
        The last five are NaN where there is no bucket.
        """
        return call("BucketOverTime.Over", ring, times)


class Bunch(Wrapper):
    """One bunch, as an immutable description. A `Simulation` makes its particles."""

    def __init__(
        self,
        *,
        intensity: float,
        distribution: Distribution,
        macroparticles: int = DEFAULT,
        bucket: int = DEFAULT,
        phase_offset: float = DEFAULT,
        energy_offset: float = DEFAULT,
        matched_to: Ring | None = DEFAULT,
        transverse: Transverse | None = DEFAULT,
        quiet_start: bool = DEFAULT,
    ) -> None:
        """One bunch, as an immutable description. A `Simulation` makes its particles.

        `intensity`: The number of real particles (ions, not charges). With 0 the bunch induces no voltage. A bunch
        charge may be written `1.nC`, divided by the charge state for ions. For a beam current, see
        `Ring.intensity_for`.

        `distribution`: How the particles fill phase space.

        `macroparticles`: How many particles are tracked; 100,000 by default. A distribution of given particles sets
        it.

        `bucket`: Which bucket it fills, from 0, in the lowest harmonic that has voltage at injection.

        `phase_offset`: An injection error in rad of the lowest harmonic that has voltage; positive is late.

        `energy_offset`: An injection error in eV.

        `matched_to`: Another ring to match the bunch to, and to count its bucket in. By default, the ring that
        tracks it.

        `transverse`: Its transverse emittances, which scattering needs; none by default.

        `quiet_start`: Whether the particles are spread evenly, by Sobol's sequence, and so with far less noise than
        at random. True by default, except for a coasting beam and given particles. Set it false to study Schottky
        noise, or what grows from it.
        """
        construct(
            self,
            intensity=intensity,
            distribution=distribution,
            macroparticles=macroparticles,
            bucket=bucket,
            phase_offset=phase_offset,
            energy_offset=energy_offset,
            matched_to=matched_to,
            transverse=transverse,
            quiet_start=quiet_start,
        )

    def replace(
        self,
        *,
        intensity: float = DEFAULT,
        distribution: Distribution = DEFAULT,
        macroparticles: int = DEFAULT,
        bucket: int = DEFAULT,
        phase_offset: float = DEFAULT,
        energy_offset: float = DEFAULT,
        matched_to: Ring | None = DEFAULT,
        transverse: Transverse | None = DEFAULT,
        quiet_start: bool = DEFAULT,
    ) -> Self:
        """A copy with these properties changed."""
        return replaced(
            self,
            intensity=intensity,
            distribution=distribution,
            macroparticles=macroparticles,
            bucket=bucket,
            phase_offset=phase_offset,
            energy_offset=energy_offset,
            matched_to=matched_to,
            transverse=transverse,
            quiet_start=quiet_start,
        )

    @property
    def intensity(self) -> float:
        """The number of real particles (ions, not charges). With 0 the bunch induces no voltage. A bunch charge may be
        written `1.nC`, divided by the charge state for ions. For a beam current, see `Ring.intensity_for`.
        """
        return call("Bunch.get_Intensity", self)

    @property
    def distribution(self) -> Distribution:
        """How the particles fill phase space."""
        return call("Bunch.get_Distribution", self)

    @property
    def macroparticles(self) -> int:
        """How many particles are tracked; 100,000 by default. A distribution of given particles sets it."""
        return call("Bunch.get_Macroparticles", self)

    @property
    def bucket(self) -> int:
        """Which bucket it fills, from 0, in the lowest harmonic that has voltage at injection."""
        return call("Bunch.get_Bucket", self)

    @property
    def phase_offset(self) -> float:
        """An injection error in rad of the lowest harmonic that has voltage; positive is late."""
        return call("Bunch.get_PhaseOffset", self)

    @property
    def energy_offset(self) -> float:
        """An injection error in eV."""
        return call("Bunch.get_EnergyOffset", self)

    @property
    def matched_to(self) -> Ring | None:
        """Another ring to match the bunch to, and to count its bucket in. By default, the ring that tracks it."""
        return call("Bunch.get_MatchedTo", self)

    @property
    def transverse(self) -> Transverse | None:
        """Its transverse emittances, which scattering needs; none by default."""
        return call("Bunch.get_Transverse", self)

    @property
    def quiet_start(self) -> bool:
        """Whether the particles are spread evenly, by Sobol's sequence, and so with far less noise than at random.
        True by default, except for a coasting beam and given particles. Set it false to study Schottky noise, or
        what grows from it.
        """
        return call("Bunch.get_QuietStart", self)

    def train(self, count: int, spacing: int) -> tuple[Bunch, ...]:
        """`count` bunches like this one, `spacing` buckets apart, starting in this one's bucket."""
        return call("Bunch.Train", self, count, spacing)

    def fill(self, *buckets: int | Iterable[int]) -> tuple[Bunch, ...]:
        """A bunch like this one in each of the buckets, for any filling pattern."""
        return call("Bunch.Fill", self, *buckets)


class BunchFeedback(Wrapper):
    """A bunch-by-bunch feedback: it reads the centroid of each filled bucket, and gives each one voltage. Derive
    from it to make your own, and put it into `Station.feedbacks`. It is a description, and keeps all that it
    remembers in the state that it is handed, which joins checkpoints.
    """

    def state_size(self, buckets: int) -> int:
        """How many numbers of state it needs for so many buckets. They start as zeros, and again whenever another
        bucket is filled.
        """
        return call("BunchFeedback.StateSize", self, buckets)

    # Not generated: bunchFeedback.Update(RingState ring, ReadOnlySpan<double> centroids, Span<double> state, Span<double> volts)


class BunchSize(Wrapper):
    """The bunch length, emittance or energy spread that a matched bunch is to have, with its definition. It holds
    in the well as the bunch itself distorts it.
    """

    @staticmethod
    def full_length(length: float) -> BunchSize:
        """The distance in s between the outermost particles. A Gaussian has none."""
        return call("BunchSize.FullLength", length)

    @staticmethod
    def rms(length: float) -> BunchSize:
        """The rms length σ_t in s."""
        return call("BunchSize.Rms", length)

    @staticmethod
    def fwhm(length: float) -> BunchSize:
        """The full width at half maximum of the line density, in s."""
        return call("BunchSize.Fwhm", length)

    @staticmethod
    def emittance(area: float) -> BunchSize:
        """The area in eV s that holds all of a binomial, or about 86% of a Gaussian (4πσ_tσ_E)."""
        return call("BunchSize.Emittance", area)

    @staticmethod
    def energy_spread(spread: float) -> BunchSize:
        """The rms energy spread σ_E in eV. With a Gaussian, matching then solves Haïssinski's equation."""
        return call("BunchSize.EnergySpread", spread)


class Cavity(Wrapper):
    """The accelerating mode of one cavity, which both a generator and the beam drive. Give it to a `CavityGroup`."""

    @staticmethod
    def standing_wave(
        r_over_q: float,
        loaded_quality: float,
        detuning: Curve | float | Callable[[float], float] | None = None,
    ) -> Cavity:
        """A resonator whose walls take no power, such as a superconducting one. The beam sees R = (R/Q) Q_L.

        `rOverQ`: R/Q in Ω, circuit definition (half the linac value).

        `loaded_quality`: Q_L.

        `detuning`: Its resonance minus the design RF frequency, in Hz; zero by default.
        """
        return call("Cavity.StandingWave", r_over_q, loaded_quality, detuning)

    @staticmethod
    def normal_conducting(
        shunt_impedance: float,
        unloaded_quality: float,
        coupling: float,
        detuning: Curve | float | Callable[[float], float] | None = None,
    ) -> Cavity:
        """A resonator whose walls take power, such as one of copper. It has Q_L = Q0/(1 + β) and R/Q = R_s/Q0, and the
        beam sees R = R_s/(1 + β).

        `shunt_impedance`: R_s in Ω, circuit definition (half the linac value): the walls take V²/(2R_s).

        `unloaded_quality`: Q0.

        `coupling`: β, the coupling factor of the power coupler.

        `detuning`: Its resonance minus the design RF frequency, in Hz; zero by default.
        """
        return call("Cavity.NormalConducting", shunt_impedance, unloaded_quality, coupling, detuning)

    @staticmethod
    def travelling_wave(length: float, series_impedance: float, group_velocity: float, frequency: float) -> Cavity:
        """A structure with a backward wave, after Dôme. It fills in τ = l(1 + v_g)/(v_g c), and the beam sees R =
        ρl²/8.

        `length`: l in m.

        `series_impedance`: ρ in Ω/m².

        `group_velocity`: v_g as a share of the speed of light.

        `frequency`: The centre frequency in Hz.
        """
        return call("Cavity.TravellingWave", length, series_impedance, group_velocity, frequency)

    @staticmethod
    def sps(sections: int) -> Cavity:
        """A 200 MHz travelling-wave cavity of the SPS, of 3, 4 or 5 sections."""
        return call("Cavity.Sps", sections)


class CavityController(_extras.CavityControllerExtras):
    """Real cavities, with beam loading and low-level RF (LLRF) feedback, in place of an RF system's ideal voltage.
    That voltage becomes their set point. The controller holds their impedance too, so leave that out of the
    station's.
    """

    def __init__(
        self,
        *groups: CavityGroup | Iterable[CavityGroup],
        buckets_per_sample: int = DEFAULT,
        settling_turns: int = DEFAULT,
        pattern: Callable[[float], complex] | None = DEFAULT,
    ) -> None:
        """Makes a controller of one or more groups, whose voltages add.

        `buckets_per_sample`: The RF periods in one cell, which is the step of the loops; 1 by default. It must
        divide the harmonic number.

        `settling_turns`: How many turns it runs on the first profile before tracking; none by default. Matched
        bunches need none, since it starts loaded by them. Any other beam arrives in turn 0, as at injection.

        `pattern`: A factor on the set point along the turn, as a function of the cell's place in it from 0 to below
        1. It is read once.
        """
        construct(self, *groups, buckets_per_sample=buckets_per_sample, settling_turns=settling_turns, pattern=pattern)

    def replace(
        self,
        *,
        groups: Iterable[CavityGroup] = DEFAULT,
        buckets_per_sample: int = DEFAULT,
        settling_turns: int = DEFAULT,
        pattern: Callable[[float], complex] | None = DEFAULT,
    ) -> Self:
        """A copy with these properties changed."""
        return replaced(
            self,
            groups=groups,
            buckets_per_sample=buckets_per_sample,
            settling_turns=settling_turns,
            pattern=pattern,
        )

    @property
    def groups(self) -> tuple[CavityGroup, ...]:
        """The groups of cavities."""
        return call("CavityController.get_Groups", self)

    @property
    def buckets_per_sample(self) -> int:
        """The RF periods in one cell, which is the step of the loops; 1 by default. It must divide the harmonic
        number.
        """
        return call("CavityController.get_BucketsPerSample", self)

    @property
    def settling_turns(self) -> int:
        """How many turns it runs on the first profile before tracking; none by default. Matched bunches need none,
        since it starts loaded by them. Any other beam arrives in turn 0, as at injection.
        """
        return call("CavityController.get_SettlingTurns", self)

    @property
    def pattern(self) -> Callable[[float], complex] | None:
        """A factor on the set point along the turn, as a function of the cell's place in it from 0 to below 1. It is
        read once.
        """
        return call("CavityController.get_Pattern", self)

    def with_groups(self, change: Callable[[CavityGroup], CavityGroup]) -> CavityController:
        """A copy with each group changed, as in `with_groups(group => group with_ { power_limit = null })`."""
        return call("CavityController.WithGroups", self, change)

    # Not generated: cavityController.Without<TLoop>() → CavityController


class CavityGrid(Wrapper):
    """The cells into which a controller cuts the present turn."""

    @property
    def cells(self) -> int:
        """N, the number of cells in a turn."""
        return call("CavityGrid.get_Cells", self)

    @property
    def period(self) -> float:
        """The length of one cell in s."""
        return call("CavityGrid.get_Period", self)

    @property
    def carrier_frequency(self) -> float:
        """The RF frequency in Hz."""
        return call("CavityGrid.get_CarrierFrequency", self)


class CavityGroup(Wrapper):
    """Identical cavities, each with its generator and loops. One of them is simulated."""

    def __init__(
        self,
        cavity: Cavity,
        count: int = 1,
        *,
        loops: Iterable[CavityLoop] = DEFAULT,
        share: float | None = DEFAULT,
        power_limit: float | None = DEFAULT,
        transmitter_gain: float = DEFAULT,
    ) -> None:
        """Makes a group of `count` cavities.

        `loops`: The loops, whose currents add. Without any, the generator gives what holds the set point when there
        is no beam.

        `share`: The group's share of the system's voltage. The groups without one divide the rest by their counts.

        `power_limit`: The greatest forward (klystron) power per cavity, in W. At the limit the current keeps its
        phase.

        `transmitter_gain`: The factor by which the transmitter errs; 1 by default.
        """
        construct(
            self,
            cavity,
            count,
            loops=loops,
            share=share,
            power_limit=power_limit,
            transmitter_gain=transmitter_gain,
        )

    def replace(
        self,
        *,
        cavity: Cavity = DEFAULT,
        count: int = DEFAULT,
        loops: Iterable[CavityLoop] = DEFAULT,
        share: float | None = DEFAULT,
        power_limit: float | None = DEFAULT,
        transmitter_gain: float = DEFAULT,
    ) -> Self:
        """A copy with these properties changed."""
        return replaced(
            self,
            cavity=cavity,
            count=count,
            loops=loops,
            share=share,
            power_limit=power_limit,
            transmitter_gain=transmitter_gain,
        )

    @property
    def cavity(self) -> Cavity:
        """One of its cavities."""
        return call("CavityGroup.get_Cavity", self)

    @property
    def count(self) -> int:
        """How many there are."""
        return call("CavityGroup.get_Count", self)

    @property
    def loops(self) -> tuple[CavityLoop, ...]:
        """The loops, whose currents add. Without any, the generator gives what holds the set point when there is no
        beam.
        """
        return call("CavityGroup.get_Loops", self)

    @property
    def share(self) -> float | None:
        """The group's share of the system's voltage. The groups without one divide the rest by their counts."""
        return call("CavityGroup.get_Share", self)

    @property
    def power_limit(self) -> float | None:
        """The greatest forward (klystron) power per cavity, in W. At the limit the current keeps its phase."""
        return call("CavityGroup.get_PowerLimit", self)

    @property
    def transmitter_gain(self) -> float:
        """The factor by which the transmitter errs; 1 by default."""
        return call("CavityGroup.get_TransmitterGain", self)


class CavityLoop(Wrapper):
    """Something that adds to the generator current of a cavity, cell by cell. Derive from it to make your own; the
    simulation holds its state. Signals are complex envelopes: A stands for Im(A exp(iθ)), with θ the phase of
    the carrier. All are per cavity.
    """

    def replace(self, *, closed: Curve | float | Callable[[float], float] = DEFAULT) -> Self:
        """A copy with these properties changed."""
        return replaced(self, closed=closed)

    @property
    def closed(self) -> Curve:
        """Its switch, read at each turn. While this is 0 the loop is open: it gives no current and forgets its state.
        By default it is always closed.
        """
        return call("CavityLoop.get_Closed", self)

    def state_size(self, grid: CavityGrid) -> int:
        """How many numbers it remembers. They start as zeros."""
        return call("CavityLoop.StateSize", self, grid)

    # Not generated: cavityLoop.Update(in CavitySample sample, Span<Complex> state) → Complex


class CavityResponse(Wrapper):
    """The linear response of one cavity with its loops, against the offset from the RF frequency. It leaves out
    the power limit, the tuner and the beam's own motion.
    """

    @property
    def is_stable(self) -> bool:
        """Whether the closed loop is stable, by Nyquist's criterion."""
        return call("CavityResponse.get_IsStable", self)

    @staticmethod
    def of(ring: Ring, system: int = 0, group: int = 0, turn: int = 0) -> CavityResponse:
        """The response of a group's cavity, with the loops that are closed at that turn.

        `ring`: The ring.

        `system`: Counts the ring's RF systems that have a controller, from 0.

        `group`: Counts that controller's groups, from 0.

        `turn`: The turn whose RF frequency and detuning are taken.
        """
        return call("CavityResponse.Of", ring, system, group, turn)

    def loop_gain(self, offset: float) -> complex:
        """The gain L around the open loop, at an offset in Hz of either sign. Closing the loop divides errors by 1 +
        L. That of an integrator is infinite at the offset 0.
        """
        return call("CavityResponse.LoopGain", self, offset)

    def impedance(self, offset: float) -> complex:
        """The impedance in Ω that the loops leave to the beam, at an offset in Hz of either sign."""
        return call("CavityResponse.Impedance", self, offset)


class Column(Wrapper):
    """One named column of a `Table`."""

    @property
    def name(self) -> str:
        """The name by which the table finds it."""
        return call("Column.get_Name", self)

    @property
    def unit(self) -> str:
        """The unit, such as "s" or "eV"; empty for a pure number."""
        return call("Column.get_Unit", self)

    @property
    def kind(self) -> ColumnKind:
        """What the cells hold."""
        return call("Column.get_Kind", self)


class ColumnKind(enum.Enum):
    """What the cells of a column hold."""

    number = 0
    """Double-precision numbers."""

    whole_number = 1
    """64-bit whole numbers."""

    flag = 2
    """True or false."""

    text = 3
    """Text."""


class Constants(Wrapper):
    """Physical constants, from CODATA 2022."""

    speed_of_light: Final = 299792458
    """c in m/s."""

    elementary_charge: Final = 1.602176634E-19
    """e in C."""

    vacuum_impedance: Final = 376.730313412
    """Z0 in Ω."""


class Curve(Wrapper):
    """A quantity against time, in that quantity's unit. A number converts to a constant curve; the default is
    zero.
    """

    def __add__(self, right: Curve | float | Callable[[float], float]) -> Curve:
        """The sum at each time."""
        return call("Curve.op_Addition", self, right)

    def __radd__(self, right: Curve | float | Callable[[float], float]) -> Curve:
        """The sum at each time."""
        return call("Curve.op_Addition", right, self)

    def __sub__(self, right: Curve | float | Callable[[float], float]) -> Curve:
        """The difference at each time."""
        return call("Curve.op_Subtraction", self, right)

    def __rsub__(self, right: Curve | float | Callable[[float], float]) -> Curve:
        """The difference at each time."""
        return call("Curve.op_Subtraction", right, self)

    def __mul__(self, right: Curve | float | Callable[[float], float]) -> Curve:
        """The product at each time."""
        return call("Curve.op_Multiply", self, right)

    def __rmul__(self, right: Curve | float | Callable[[float], float]) -> Curve:
        """The product at each time."""
        return call("Curve.op_Multiply", right, self)

    def __truediv__(self, right: Curve | float | Callable[[float], float]) -> Curve:
        """The quotient at each time."""
        return call("Curve.op_Division", self, right)

    def __rtruediv__(self, right: Curve | float | Callable[[float], float]) -> Curve:
        """The quotient at each time."""
        return call("Curve.op_Division", right, self)

    def __neg__(self) -> Curve:
        """The curve with its sign reversed."""
        return call("Curve.op_UnaryNegation", self)

    @staticmethod
    def linear(times: Iterable[float], values: Iterable[float]) -> Curve:
        """Straight lines between nodes at rising `times` in s. The end values hold outside them."""
        return call("Curve.Linear", times, values)

    @staticmethod
    def smooth(times: Iterable[float], values: Iterable[float]) -> Curve:
        """A monotone cubic (PCHIP) through nodes at rising `times` in s: it keeps plateaus flat and never overshoots."""
        return call("Curve.Smooth", times, values)

    @staticmethod
    def step(start: float, end: float, from_: float, to: float) -> Curve:
        """A smooth change, 3z² − 2z³, from one value to another between two times in s, with a plateau on each side."""
        return call("Curve.Step", start, end, from_, to)

    @staticmethod
    def of(function: Callable[[float], float]) -> Curve:
        """A function of the time in s. It must be pure, since it is called ahead of the beam and more than once."""
        return call("Curve.Of", function)

    @staticmethod
    def per_turn(values: Iterable[float]) -> Curve:
        """Entry n is the value at turn n. A ramp of N turns needs N + 1 entries."""
        return call("Curve.PerTurn", values)

    @staticmethod
    def knob(name: str, initial: float) -> Curve:
        """A value that a script changes during a run, with `simulation.set(name, value)`."""
        return call("Curve.Knob", name, initial)

    @overload
    def at(self, time: float) -> float:
        """The value at `time` in s. In a loop, element, source, function or probe that a simulation calls, a knob
        gives its present value. In the script itself it gives its initial one. An action of `every` is refused if
        the two differ.
        """

    @overload
    def at(self, state: RingState) -> float:
        """The value of a curve, in its unit, at the time and turn of a state such as `simulation.state`, with the
        present values of that simulation's knobs.
        """

    def at(self, *args: Any, **kwargs: Any) -> Any:
        """at(time: float)

        The value at `time` in s. In a loop, element, source, function or probe that a simulation calls, a knob
        gives its present value. In the script itself it gives its initial one. An action of `every` is refused if
        the two differ.

        at(state: RingState)

        The value of a curve, in its unit, at the time and turn of a state such as `simulation.state`, with the
        present values of that simulation's knobs.
        """
        return call("Curve.At CurveInState.At", self, *args, **kwargs)


class Diffusion(Wrapper):
    """Damping and diffusion of the energies at given rates, as by cooling or noise. They add to the radiation's,
    and σ_E² tends to D/4α.
    """

    def __init__(
        self,
        damping_rate: Curve | float | Callable[[float], float],
        diffusion_rate: Curve | float | Callable[[float], float],
    ) -> None:
        """Makes one from α in 1/s and D in eV²/s."""
        construct(self, damping_rate, diffusion_rate)

    def replace(
        self,
        *,
        damping_rate: Curve | float | Callable[[float], float] = DEFAULT,
        diffusion_rate: Curve | float | Callable[[float], float] = DEFAULT,
    ) -> Self:
        """A copy with these properties changed."""
        return replaced(self, damping_rate=damping_rate, diffusion_rate=diffusion_rate)

    @property
    def damping_rate(self) -> Curve:
        """α in 1/s, of a bunch's amplitude."""
        return call("Diffusion.get_DampingRate", self)

    @property
    def diffusion_rate(self) -> Curve:
        """D in eV²/s, the variance that the kicks add. A bunch's σ_E grows at the rate 1/T_p for D = 4σ_E²/T_p."""
        return call("Diffusion.get_DiffusionRate", self)


class Distribution(Wrapper):
    """How a bunch fills phase space. The matched families are functions of X = H, or with `in_action` of the area
    X = ε(H) inside the orbit. They are stationary in the bucket, with the potential-well distortion by their
    own induced voltage when the ring has impedance.
    """

    haissinski: Static[Distribution] = Static("Distribution.get_Haissinski")
    """Matched: the equilibrium of a ring with radiation or diffusion, a Gaussian in H with the natural energy
    spread. With impedance it solves Haïssinski's equation. The ring's scattering and beamstrahlung add to that
    spread.
    """

    @staticmethod
    def binomial(exponent: float, size: BunchSize, in_action: bool = False) -> Distribution:
        """Matched, with the density (1 − X/X0)^exponent. An exponent of ½ gives a parabolic line density; it must be
        above −1.
        """
        return call("Distribution.Binomial", exponent, size, in_action)

    @staticmethod
    def gaussian(size: BunchSize, in_action: bool = False) -> Distribution:
        """Matched, with the density exp(−2X/X0), cut at the separatrix."""
        return call("Distribution.Gaussian", size, in_action)

    @staticmethod
    def waterbag(size: BunchSize) -> Distribution:
        """Matched, with a constant density out to an orbit."""
        return call("Distribution.Waterbag", size)

    @staticmethod
    def of(density: Callable[[float], float], size: BunchSize, in_action: bool = False) -> Distribution:
        """Matched, with your own density as a function of X/X0 from 0 to 1, in any unit. It is zero beyond, and must
        be pure.
        """
        return call("Distribution.Of", density, size, in_action)

    @overload
    @staticmethod
    def from_line_density(profiles: Table | Rows, turn: int) -> Distribution:
        """Matched, from one frame of measured or recorded profiles, as from a line density at its times.

        `profiles`: A table with the columns `turn`, `dt` and `density`.

        `turn`: The frame's turn.
        """

    @overload
    @staticmethod
    def from_line_density(
        times: Iterable[float],
        density: Iterable[float],
        half: ProfileHalf = DEFAULT,
    ) -> Distribution:
        """Matched, from a measured line density in any unit at rising times in s, by Abel inversion. Its peak is moved
        to the centre of the well. One half of a profile fixes the distribution; by default the results of both
        halves are averaged. Smooth a noisy profile first.
        """

    @staticmethod
    def from_line_density(*args: Any, **kwargs: Any) -> Any:
        """from_line_density(profiles: Table | Rows, turn: int)

        Matched, from one frame of measured or recorded profiles, as from a line density at its times.

        `profiles`: A table with the columns `turn`, `dt` and `density`.

        `turn`: The frame's turn.

        from_line_density(times: Iterable[float], density: Iterable[float], half: ProfileHalf = DEFAULT)

        Matched, from a measured line density in any unit at rising times in s, by Abel inversion. Its peak is moved
        to the centre of the well. One half of a profile fixes the distribution; by default the results of both
        halves are averaged. Smooth a noisy profile first.
        """
        return call("Distribution.FromLineDensity", *args, **kwargs)

    @staticmethod
    def bi_gaussian(sigma_t: float, sigma_e: float | None = None, inside_bucket: bool = False) -> Distribution:
        """Not matched: independent normal distributions about the bucket's centre.

        `sigma_t`: σ_t in s.

        `sigma_e`: σ_E in eV; by default that of the orbit through ±σ_t.

        `inside_bucket`: Whether particles outside the separatrix are drawn again, which lowers both spreads.
        """
        return call("Distribution.BiGaussian", sigma_t, sigma_e, inside_bucket)

    @staticmethod
    def coasting(
        sigma_e: float,
        parabolic: bool = False,
        start: float = 0,
        end: float | None = None,
    ) -> Distribution:
        """Not matched: a debunched beam, uniform in time around the ring.

        `sigma_e`: σ_E in eV, which may be 0.

        `parabolic`: Whether ΔE follows a parabola, of half-width √5 σ_E, instead of a normal distribution.

        `start`: The earliest Δt in s.

        `end`: The latest Δt in s; by default a revolution period after the start.
        """
        return call("Distribution.Coasting", sigma_e, parabolic, start, end)

    @staticmethod
    def from_density(times: Iterable[float], energies: Iterable[float], density: ArrayLike) -> Distribution:
        """Not matched: a density in phase space, such as a tomogram from tomography, uniform within each cell.

        `times`: The evenly spaced centres of the cells, as absolute Δt in s.

        `energies`: Their evenly spaced centres in ΔE, in eV.

        `density`: The weights, as `density[time, energy]`, in any unit. Negative ones count as zero, and are
        refused above 1% of the total.
        """
        return call("Distribution.FromDensity", times, energies, density)

    @staticmethod
    def particles(delta_t: Iterable[float], delta_e: Iterable[float]) -> Distribution:
        """Not matched: these particles, with absolute Δt in s and ΔE in eV. They set the number of macroparticles."""
        return call("Distribution.Particles", delta_t, delta_e)

    @staticmethod
    def from_(simulation: Simulation, bunch: int = 0) -> Distribution:
        """The live particles of a bunch, relative to the centre of its RF bucket: a start for the next machine. A
        bunch that has been split, or that covers a double well, arrives centred in the buckets of the new ring.
        """
        return call("DistributionFromSimulation.From", simulation, bunch)


class Drift(enum.Enum):
    """How the arrival time follows from the energy."""

    exact = 0
    """The exact path length and velocity, with α0, α1 and α2."""

    linear = 1
    """Δt += T η ΔE/(β²E), with α0 alone."""


class Engine(Wrapper):
    """What moves the particles."""

    def replace(self, *, threads: int | None = DEFAULT) -> Self:
        """A copy with these properties changed."""
        return replaced(self, threads=threads)

    cpu: Static[Engine] = Static("Engine.get_Cpu")
    """The default: vector instructions, on several cores. Its results do not depend on the number of threads."""

    scalar: Static[Engine] = Static("Engine.get_Scalar")
    """The equations as written, one particle at a time on one thread. Slow, and meant to check the others against."""

    continuum: Static[ContinuumEngine] = Static("Engine.get_Continuum")
    """Each bunch as a density on a mesh, without any noise: for a few radiating bunches, and for small signals in
    smooth ones.
    """

    @property
    def threads(self) -> int | None:
        """The most threads to use. By default, what `--threads` says, or else every core."""
        return call("Engine.get_Threads", self)

    gpu: Static[GpuEngine] = Static("GpuEngines.get_Gpu")
    """A GPU, through CUDA or OpenCL. Its results agree with the CPU's within a tolerance, not to the bit."""

    gpu_emulated: Static[Engine] = Static("GpuEngines.get_GpuEmulated")
    """The GPU's kernels on ILGPU's CPU accelerator. Hundreds of times slower than `Engine.cpu`, and meant for
    trying a study without a GPU.
    """


class Equilibrium(Wrapper):
    """Where radiation, with any diffusion, takes a beam: the continuous formulas, and beside them the values of
    the discrete map, at which tracking settles. Impedance is ignored.
    """

    @property
    def energy_loss(self) -> float:
        """U0, the energy radiated in a turn, in eV."""
        return call("Equilibrium.get_EnergyLoss", self)

    @property
    def damping_partition(self) -> float:
        """j = 2 + I4/I2, a pure number."""
        return call("Equilibrium.get_DampingPartition", self)

    @property
    def damping_turns(self) -> float:
        """The damping time of the amplitude, in turns. Variances relax twice as fast."""
        return call("Equilibrium.get_DampingTurns", self)

    @property
    def damping_time(self) -> float:
        """The damping time of the amplitude, in s."""
        return call("Equilibrium.get_DampingTime", self)

    @property
    def sigma_e(self) -> float:
        """The equilibrium energy spread of the continuous theory, in eV."""
        return call("Equilibrium.get_SigmaE", self)

    @property
    def sigma_t(self) -> float:
        """The natural bunch length of the continuous theory in a linear RF, in s. In a flat well it is that of the
        matched bunch, and the map's spreads are NaN.
        """
        return call("Equilibrium.get_SigmaT", self)

    @property
    def map_sigma_e(self) -> float:
        """The energy spread of the linearised map before the first station, in eV."""
        return call("Equilibrium.get_MapSigmaE", self)

    @property
    def map_sigma_t(self) -> float:
        """The bunch length of the linearised map before the first station, in s."""
        return call("Equilibrium.get_MapSigmaT", self)

    @property
    def map_correlation(self) -> float:
        """The correlation of Δt and ΔE there, from −1 to 1."""
        return call("Equilibrium.get_MapCorrelation", self)

    @property
    def map_tune(self) -> float:
        """The synchrotron tune of the linearised map, in oscillations per turn."""
        return call("Equilibrium.get_MapTune", self)

    @property
    def orbit_delta_e(self) -> float:
        """ΔE of the closed orbit before the first station, in eV."""
        return call("Equilibrium.get_OrbitDeltaE", self)

    @property
    def orbit_delta_t(self) -> float:
        """Δt of the closed orbit before the first station, in s."""
        return call("Equilibrium.get_OrbitDeltaT", self)

    @staticmethod
    def of(ring: Ring, turn: int = 0, drift: Drift = DEFAULT) -> Equilibrium:
        """The equilibrium of a ring held still at a turn. The spreads are those with quantum excitation, even if the
        ring has it switched off.

        Throws `InputException`: The ring has no radiation, no bucket or an unstable map, or it has scattering or
        beamstrahlung.
        """
        return call("Equilibrium.Of", ring, turn, drift)


class Estimate(Wrapper):
    """A fitted number.

    `value`: The best estimate.

    `uncertainty`: One standard deviation, judged from how far the signal departs from the fit. It does not know
    how another seed would differ.
    """

    def __init__(self, value: float, uncertainty: float) -> None:
        """A fitted number.

        `value`: The best estimate.

        `uncertainty`: One standard deviation, judged from how far the signal departs from the fit. It does not know
        how another seed would differ.
        """
        construct(self, value, uncertainty)

    def replace(self, *, value: float = DEFAULT, uncertainty: float = DEFAULT) -> Self:
        """A copy with these properties changed."""
        return replaced(self, value=value, uncertainty=uncertainty)

    @property
    def value(self) -> float:
        """The best estimate."""
        return call("Estimate.get_Value", self)

    @property
    def uncertainty(self) -> float:
        """One standard deviation, judged from how far the signal departs from the fit. It does not know how another
        seed would differ.
        """
        return call("Estimate.get_Uncertainty", self)


class Figure(Wrapper):
    """A plot, made by `Plot`. `show` puts it into the report, and `save` into a file. A figure keeps the data as
    they were when it was made. Each `with_…` method gives a changed copy.
    """

    # Not generated: Charts.ToChart(this Figure figure) → GenericChart

    @property
    def title(self) -> str:
        """The text above the plot; may be empty."""
        return call("Figure.get_Title", self)

    def with_x_axis(
        self,
        label: str | None = None,
        from_: float | None = None,
        to: float | None = None,
        log: bool | None = None,
        panel: int | None = None,
    ) -> Figure:
        """A copy with another label, range (limits) or scale of the horizontal axis. What is left out stays.

        `label`: Text, with TeX between dollar signs. The unit is added, unless the label ends in one, as "Time
        [ms]" does.

        `from_`: The lowest value to show, in the data's unit, such as `0.5.ns`.

        `to`: The highest value to show, in the data's unit.

        `log`: Whether the scale is logarithmic.

        `panel`: The one panel to change, counted from 0; by default all.
        """
        return call("Figure.WithXAxis", self, label, from_, to, log, panel)

    def with_y_axis(
        self,
        label: str | None = None,
        from_: float | None = None,
        to: float | None = None,
        log: bool | None = None,
        panel: int | None = None,
    ) -> Figure:
        """A copy with another label, range (limits) or scale of the vertical axis. What is left out stays.

        `label`: Text, with TeX between dollar signs. The unit is added, unless the label ends in one, as "Time
        [ms]" does.

        `from_`: The lowest value to show, in the data's unit.

        `to`: The highest value to show, in the data's unit.

        `log`: Whether the scale is logarithmic.

        `panel`: The one panel to change, counted from 0; by default all.
        """
        return call("Figure.WithYAxis", self, label, from_, to, log, panel)

    def with_right_axis(
        self,
        label: str | None = None,
        from_: float | None = None,
        to: float | None = None,
        log: bool | None = None,
        panel: int | None = None,
    ) -> Figure:
        """A copy with another label, range or scale of the second vertical axis, on the right.

        `label`: Text, with TeX between dollar signs. The unit is added, unless the label ends in one, as "Time
        [ms]" does.

        `from_`: The lowest value to show, in the data's unit.

        `to`: The highest value to show, in the data's unit.

        `log`: Whether the scale is logarithmic.

        `panel`: The one panel to change, counted from 0; by default all.
        """
        return call("Figure.WithRightAxis", self, label, from_, to, log, panel)

    def with_color_scale(
        self,
        label: str | None = None,
        from_: float | None = None,
        to: float | None = None,
        log: bool | None = None,
        panel: int | None = None,
    ) -> Figure:
        """A copy with another label, range or scale of the colour bar, such as a logarithmic colour scale.

        `label`: Text, with TeX between dollar signs. The unit is added, unless the label ends in one, as "Time
        [ms]" does.

        `from_`: The lowest value to show, in the data's unit.

        `to`: The highest value to show, in the data's unit.

        `log`: Whether the scale is logarithmic.

        `panel`: The one panel to change, counted from 0; by default all.
        """
        return call("Figure.WithColorScale", self, label, from_, to, log, panel)

    def with_vertical_line(self, x: float, panel: int | None = None) -> Figure:
        """A copy with a dashed vertical line, which marks a value such as a threshold.

        `x`: In the data's unit.

        `panel`: The one panel to draw it in, counted from 0; by default all.
        """
        return call("Figure.WithVerticalLine", self, x, panel)

    def with_horizontal_line(self, y: float, panel: int | None = None) -> Figure:
        """A copy with a dashed horizontal line, which marks a value on the left axis.

        `y`: In the data's unit.

        `panel`: The one panel to draw it in, counted from 0; by default all.
        """
        return call("Figure.WithHorizontalLine", self, y, panel)

    def with_title(self, title: str) -> Figure:
        """A copy with another title. `""` removes the title, as a journal wants.

        `title`: Text, with TeX between dollar signs.
        """
        return call("Figure.WithTitle", self, title)

    def with_legend(self, *names: str | Iterable[str]) -> Figure:
        """A copy with other names in the legend. Without any names, the legend is removed.

        `names`: One for each entry, in the legend's order, with TeX between dollar signs. `""` removes that entry.
        """
        return call("Figure.WithLegend", self, *names)

    @overload
    def save(self, path: os.PathLike[str] | str, width: int | None = None, height: int | None = None) -> str:
        """Writes the figure to a file, and replaces any file of that name. PDF, SVG and PNG are drawn by Chromium,
        Chrome or Edge. Without such a browser the figure is written as HTML, with the warning `figure-as_-html`.

        `path`: Ends in .pdf, .svg, .png or .html; relative to the script.

        `width`: In pixels, 960 by default. A PDF has 5 pixels to the millimetre, and by default 430, which is a
        journal's column. A PNG gets three dots for each pixel.

        `height`: In pixels; by default what the panels need.

        Result: The full path of the file that was written.
        """

    @overload
    def save(self, path: os.PathLike[str] | str, width: int | None, height: int | None, scale: float) -> str:
        """Writes the figure to a file, with a chosen resolution for a PNG.

        `path`: Ends in .pdf, .svg, .png or .html; relative to the script.

        `width`: In pixels; null for the default.

        `height`: In pixels; null for the default.

        `scale`: The dots of a PNG for each pixel. With 1, the picture is exactly as large as the figure.

        Result: The full path of the file that was written.
        """

    def save(self, *args: Any, **kwargs: Any) -> Any:
        """save(path: os.PathLike[str] | str, width: int | None = None, height: int | None = None)

        Writes the figure to a file, and replaces any file of that name. PDF, SVG and PNG are drawn by Chromium,
        Chrome or Edge. Without such a browser the figure is written as HTML, with the warning `figure-as_-html`.

        `path`: Ends in .pdf, .svg, .png or .html; relative to the script.

        `width`: In pixels, 960 by default. A PDF has 5 pixels to the millimetre, and by default 430, which is a
        journal's column. A PNG gets three dots for each pixel.

        `height`: In pixels; by default what the panels need.

        Result: The full path of the file that was written.

        save(path: os.PathLike[str] | str, width: int | None, height: int | None, scale: float)

        Writes the figure to a file, with a chosen resolution for a PNG.

        `path`: Ends in .pdf, .svg, .png or .html; relative to the script.

        `width`: In pixels; null for the default.

        `height`: In pixels; null for the default.

        `scale`: The dots of a PNG for each pixel. With 1, the picture is exactly as large as the figure.

        Result: The full path of the file that was written.
        """
        return call("Figure.Save", self, *args, **kwargs)

    def to_string(self) -> str:
        """One line that says what is drawn."""
        return call("Figure.ToString", self)


class FileColumn(Wrapper):
    """A column of a file: its number, counted from 1, or its name in the header. Write either; it converts."""


class Grid(Wrapper):
    """The bins (slices) on which the profile, a histogram of Δt, and the induced voltage are computed. Set it only
    to override the default.
    """

    @staticmethod
    def per_bucket(bins: int) -> Grid:
        """A window of `bins` bins on each filled bucket. The bins follow the RF period, and the windows follow the
        beam.
        """
        return call("Grid.PerBucket", bins)

    @staticmethod
    def uniform(start: float, end: float, bins: int) -> Grid:
        """One fixed window of `bins` bins from Δt = `start` to `end`, in s. A window that comes within a bin of a
        whole turn is closed around the ring instead, and then follows the revolution period.
        """
        return call("Grid.Uniform", start, end, bins)


class IElement(Wrapper):
    """Your own action on the particles. Put it in `Station.elements`; it acts after that station's kick."""

    # Not generated: element.Apply(ParticleBlock block)

    # Not generated: element.BeginTurn(BeamSignals beam)


class IImpedance(Wrapper):
    """A source of longitudinal impedance. Implement `IImpedance.impedance` to make your own. Fields go as
    exp(+jωt), so an inductance has Im Z > 0.
    """

    @property
    def solver(self) -> Solver | None:
        """The solver to use, or null to let the library choose."""
        return call("IImpedance.get_Solver", self)

    @overload
    def impedance(self, frequency: float) -> complex:
        """Z in Ω at `frequency` in Hz. The library asks for frequencies of zero and above only."""

    @overload
    def impedance(self, frequency: float, ring: RingState) -> complex:
        """Z in Ω at `frequency` in Hz, for a source that depends on the state of the ring."""

    def impedance(self, *args: Any, **kwargs: Any) -> Any:
        """impedance(frequency: float)

        Z in Ω at `frequency` in Hz. The library asks for frequencies of zero and above only.

        impedance(frequency: float, ring: RingState)

        Z in Ω at `frequency` in Hz, for a source that depends on the state of the ring.
        """
        return call("IImpedance.Impedance", self, *args, **kwargs)

    def scaled(self, factor: Curve | float | Callable[[float], float]) -> IImpedance:
        """The source times a pure number, which may change with time. It keeps its solver. A resonator with a negative
        factor is a notch. Each turn multiplies the whole voltage by the present factor, that of earlier turns too.
        Theory reads the factor at turn 0.
        """
        return call("Scaling.Scaled", self, factor)


class IProbe(Wrapper):
    """Something that looks at a simulation between turns. Implement it to make your own; it must change nothing."""

    def measure(self, simulation: Simulation) -> Table:
        """The rows for this turn, with the same columns every time. `turn` and `time` are added in front of them."""
        return call("IProbe.Measure", self, simulation)


class Instrument(Wrapper):
    """A pick-up with its cable and oscilloscope, which turns simulated profiles into those that would be measured."""

    def __init__(
        self,
        *,
        sample_rate: float,
        response: Iterable[TransferFunction] = DEFAULT,
        from_: float | None = DEFAULT,
        to: float | None = DEFAULT,
        noise: float = DEFAULT,
        seed: int = DEFAULT,
    ) -> None:
        """A pick-up with its cable and oscilloscope, which turns simulated profiles into those that would be measured.

        `sample_rate`: The samples per second, in Hz.

        `response`: The stages that the signal passes; none by default.

        `from_`: Δt of the first sample in s; by default the earliest in the profiles.

        `to`: The latest Δt to sample, in s; by default the latest in the profiles.

        `noise`: The rms of white noise on each sample, as a share of the highest sample of all frames; none by
        default.

        `seed`: Chooses that noise.
        """
        construct(self, sample_rate=sample_rate, response=response, from_=from_, to=to, noise=noise, seed=seed)

    def replace(
        self,
        *,
        sample_rate: float = DEFAULT,
        response: Iterable[TransferFunction] = DEFAULT,
        from_: float | None = DEFAULT,
        to: float | None = DEFAULT,
        noise: float = DEFAULT,
        seed: int = DEFAULT,
    ) -> Self:
        """A copy with these properties changed."""
        return replaced(self, sample_rate=sample_rate, response=response, from_=from_, to=to, noise=noise, seed=seed)

    @property
    def sample_rate(self) -> float:
        """The samples per second, in Hz."""
        return call("Instrument.get_SampleRate", self)

    @property
    def response(self) -> tuple[TransferFunction, ...]:
        """The stages that the signal passes; none by default."""
        return call("Instrument.get_Response", self)

    @property
    def from_(self) -> float | None:
        """Δt of the first sample in s; by default the earliest in the profiles."""
        return call("Instrument.get_From", self)

    @property
    def to(self) -> float | None:
        """The latest Δt to sample, in s; by default the latest in the profiles."""
        return call("Instrument.get_To", self)

    @property
    def noise(self) -> float:
        """The rms of white noise on each sample, as a share of the highest sample of all frames; none by default."""
        return call("Instrument.get_Noise", self)

    @property
    def seed(self) -> int:
        """Chooses that noise."""
        return call("Instrument.get_Seed", self)

    def see(self, profiles: Table | Rows) -> Table:
        """The profiles as this instrument sees them: a row for each sample, at the same `dt` in every frame. Each
        frame is one passage of the beam, so earlier turns leave no tail in it.

        `profiles`: The columns `dt` and `density`, and for several frames `turn` or `time`.
        """
        return call("Instrument.See", self, profiles)


class LoopPoles(Wrapper):
    """The linear theory of the beam loops: how a short bunch in bucket 0 returns to rest, without impedance or
    radiation damping.
    """

    @staticmethod
    def of(ring: Ring, turn: int = 0) -> Table:
        """A row per pole of the closed loop, slowest first: `damping_rate` of the amplitude in 1/s, negative if it is
        unstable, and `frequency` in Hz, of either sign.

        `ring`: The ring with its loops.

        `turn`: Where its programs are read. Parts that start later do not count.

        Throws `InputException`: There is no bucket, or a loop has no linear model.
        """
        return call("LoopPoles.Of", ring, turn)


class Markdown(Wrapper):
    """Formatted text for `show`, as in a notebook's Markdown cell: headings, lists, tables, links, and TeX between
    dollar signs.
    """

    def __init__(self, text: str) -> None:
        """Keeps the text. HTML in it stays text."""
        construct(self, text)

    @property
    def text(self) -> str:
        """The text as it was written."""
        return call("Markdown.get_Text", self)

    def to_string(self) -> str:
        """The text as it was written."""
        return call("Markdown.ToString", self)


class Matching(Wrapper):
    """The smooth beam that a simulation would start from, without particles. It turns one size of a bunch into the
    others.
    """

    @overload
    @staticmethod
    def of(ring: Ring, bunch: Bunch, grid: Grid | None = None) -> Table:
        """Matches bunches at turn 0, with the voltage that they induce in impedances and controlled cavities. Their
        offsets are left out.

        Result: A row per `bunch`: `position` (the mean Δt), `sigma_dt`, `fwhm`, `full_length` (NaN for a Gaussian)
        and `effective_length` in s, `sigma_dE` in eV, `emittance` in eV s, and `filling`, √(H/H_sep) of the orbit
        that holds that emittance.
        """

    @overload
    @staticmethod
    def of(ring: Ring, bunches: Iterable[Bunch], grid: Grid | None = None) -> Table:
        """Matches bunches at turn 0, with the voltage that they induce in impedances and controlled cavities. Their
        offsets are left out.

        Result: A row per `bunch`: `position` (the mean Δt), `sigma_dt`, `fwhm`, `full_length` (NaN for a Gaussian)
        and `effective_length` in s, `sigma_dE` in eV, `emittance` in eV s, and `filling`, √(H/H_sep) of the orbit
        that holds that emittance.
        """

    @staticmethod
    def of(*args: Any, **kwargs: Any) -> Any:
        """of(ring: Ring, bunch: Bunch, grid: Grid | None = None)

        Matches bunches at turn 0, with the voltage that they induce in impedances and controlled cavities. Their
        offsets are left out.

        Result: A row per `bunch`: `position` (the mean Δt), `sigma_dt`, `fwhm`, `full_length` (NaN for a Gaussian)
        and `effective_length` in s, `sigma_dE` in eV, `emittance` in eV s, and `filling`, √(H/H_sep) of the orbit
        that holds that emittance.

        of(ring: Ring, bunches: Iterable[Bunch], grid: Grid | None = None)

        Matches bunches at turn 0, with the voltage that they induce in impedances and controlled cavities. Their
        offsets are left out.

        Result: A row per `bunch`: `position` (the mean Δt), `sigma_dt`, `fwhm`, `full_length` (NaN for a Gaussian)
        and `effective_length` in s, `sigma_dE` in eV, `emittance` in eV s, and `filling`, √(H/H_sep) of the orbit
        that holds that emittance.
        """
        return call("Matching.Of", *args, **kwargs)


class Mode(Wrapper):
    """One coherent mode of a bunch."""

    @property
    def frequency(self) -> float:
        """In Hz, of the smooth motion. A ring of one station, tracked, shows asin(πfT)/(πT)."""
        return call("Mode.get_Frequency", self)

    @property
    def growth_rate(self) -> float:
        """Of the amplitude, in 1/s. A mode outside the band neither grows nor decays, so this is 0 for
        `ModeSolution.dipole`; growing modes are in `ModeSolution.spectrum`.
        """
        return call("Mode.get_GrowthRate", self)

    @property
    def residual(self) -> float:
        """The amplitude that the centroid keeps in this mode after a small rigid offset, over the offset."""
        return call("Mode.get_Residual", self)


class ModeOptions(Wrapper):
    """The mesh of the mode solver, and the turn at which it holds the ring still. `Modes.stability` and
    `Modes.instability_threshold` start from this mesh, and refine it.
    """

    def __init__(
        self,
        *,
        orbits: int = DEFAULT,
        azimuthal: int = DEFAULT,
        max_frequency: float | None = DEFAULT,
        min_growth_rate: float | None = DEFAULT,
        turn: int = DEFAULT,
    ) -> None:
        """The mesh of the mode solver, and the turn at which it holds the ring still. `Modes.stability` and
        `Modes.instability_threshold` start from this mesh, and refine it.

        `orbits`: The number of orbits that stand for the bunch; 48 by default.

        `azimuthal`: The highest azimuthal number, where 1 is the dipole and 2 the quadrupole; 6 by default.

        `max_frequency`: The frequency in Hz above which the impedance is ignored. `solve` and `landau_threshold`
        need it for any source but resonators and impedance tables. `stability` reads the impedance as far as its
        mesh resolves, and matches the beam with all of it.

        `min_growth_rate`: The slowest growth in 1/s that `stability` and `instability_threshold` count. By default
        it is 1e-4 of the bunch's mean angular synchrotron frequency. Without radiation, thresholds depend on it.

        `turn`: The turn whose energy, optics and RF are taken.
        """
        construct(
            self,
            orbits=orbits,
            azimuthal=azimuthal,
            max_frequency=max_frequency,
            min_growth_rate=min_growth_rate,
            turn=turn,
        )

    def replace(
        self,
        *,
        orbits: int = DEFAULT,
        azimuthal: int = DEFAULT,
        max_frequency: float | None = DEFAULT,
        min_growth_rate: float | None = DEFAULT,
        turn: int = DEFAULT,
    ) -> Self:
        """A copy with these properties changed."""
        return replaced(
            self,
            orbits=orbits,
            azimuthal=azimuthal,
            max_frequency=max_frequency,
            min_growth_rate=min_growth_rate,
            turn=turn,
        )

    @property
    def orbits(self) -> int:
        """The number of orbits that stand for the bunch; 48 by default."""
        return call("ModeOptions.get_Orbits", self)

    @property
    def azimuthal(self) -> int:
        """The highest azimuthal number, where 1 is the dipole and 2 the quadrupole; 6 by default."""
        return call("ModeOptions.get_Azimuthal", self)

    @property
    def max_frequency(self) -> float | None:
        """The frequency in Hz above which the impedance is ignored. `solve` and `landau_threshold` need it for any
        source but resonators and impedance tables. `stability` reads the impedance as far as its mesh resolves, and
        matches the beam with all of it.
        """
        return call("ModeOptions.get_MaxFrequency", self)

    @property
    def min_growth_rate(self) -> float | None:
        """The slowest growth in 1/s that `stability` and `instability_threshold` count. By default it is 1e-4 of the
        bunch's mean angular synchrotron frequency. Without radiation, thresholds depend on it.
        """
        return call("ModeOptions.get_MinGrowthRate", self)

    @property
    def turn(self) -> int:
        """The turn whose energy, optics and RF are taken."""
        return call("ModeOptions.get_Turn", self)


class ModeSolution(Wrapper):
    """The coherent modes of a bunch, and the stationary bunch that they are modes of. `Modes.solve` makes it."""

    @property
    def incoherent_min(self) -> float:
        """The lowest synchrotron frequency in the bunch, in Hz."""
        return call("ModeSolution.get_IncoherentMin", self)

    @property
    def incoherent_max(self) -> float:
        """The highest synchrotron frequency in the bunch, in Hz."""
        return call("ModeSolution.get_IncoherentMax", self)

    @property
    def gain(self) -> float:
        """Below 1 for a bunch that is Landau damped, and 1 at the threshold. NaN, with a warning, if an edge of the
        band lies at an inner orbit.
        """
        return call("ModeSolution.get_Gain", self)

    @property
    def dipole(self) -> Mode | None:
        """The undamped dipole mode, outside the band; null if there is none."""
        return call("ModeSolution.get_Dipole", self)

    @property
    def spectrum(self) -> Table:
        """Every mode by rising `frequency`, with `growth_rate`, `residual`, `discrete` (0 or 1) and `azimuthal`. Modes
        that are not discrete stand for the continuum. Believe a growth rate only if it survives a doubled mesh.
        """
        return call("ModeSolution.get_Spectrum", self)

    @property
    def orbits(self) -> Table:
        """For each orbit of the mesh, the `area` inside it and its synchrotron `frequency`."""
        return call("ModeSolution.get_Orbits", self)

    @property
    def profile(self) -> Table:
        """The stationary line `density` against `dt`, with an integral of 1."""
        return call("ModeSolution.get_Profile", self)

    @property
    def mean_delta_t(self) -> float:
        """The mean Δt of the stationary bunch, in s."""
        return call("ModeSolution.get_MeanDeltaT", self)

    @property
    def sigma_t(self) -> float:
        """Its rms length in s."""
        return call("ModeSolution.get_SigmaT", self)

    @property
    def emittance(self) -> float:
        """Its emittance in eV s, as `BunchSize.emittance` defines it."""
        return call("ModeSolution.get_Emittance", self)

    @property
    def warnings(self) -> tuple[Warning, ...]:
        """What is doubtful about this solution."""
        return call("ModeSolution.get_Warnings", self)

    def centroid(self, turns: int) -> NDArray[np.float64]:
        """The centroid's distance from `ModeSolution.mean_delta_t` after a small rigid offset in time, over that
        offset, at the states 0 to `turns`. A mesh has a finite number of frequencies, so a damped motion comes back
        after about the inverse of their spacing.
        """
        return call("ModeSolution.Centroid", self, turns)


class Modes(Wrapper):
    """Coherent modes by theory, for the same rings and bunches that a `Simulation` tracks."""

    @staticmethod
    def coupled_bunch(ring: Ring, bunch: Bunch, count: int = 1) -> Table:
        """The dipole modes of `count` equal bunches, evenly spaced, at turn 0. With one bunch it is Robinson's
        instability. In mode μ, bunch b moves as exp j(Ωt + 2πμb/count). Bunches count as rigid Gaussians of the
        same rms length σ, so ωσ should be below about 1 on the lines that matter. A `Damper` counts, with its gain
        at turn 0, and so does the damping of radiation and diffusion. Loops are left out. Only this model gives the
        rates of damped modes. Where it fails, as in a flat well, the modes that grow are taken from `stability`,
        with a warning.

        Result: A row per μ: `mode`; `growth_rate` of the amplitude in 1/s and `frequency` in Hz, with the impedance
        read at the mode's own complex frequency; Sacherer's `first_order_rate`, which leaves out radiation; and
        `rate_with_spread`, the rate by `stability`, which is NaN if nothing grows.

        Throws `InputException`: The count does not divide the harmonic number, or the beam has no steady state to
        oscillate about.
        """
        return call("Modes.CoupledBunch", ring, bunch, count)

    @overload
    @staticmethod
    def stability(ring: Ring, bunch: Bunch, options: ModeOptions | None = None) -> Table:
        """Every growing mode of a matched beam, with Landau and radiation damping, in any well and any fill. It takes
        the impedances, the controlled cavities and the dampers of all stations, and refines its own mesh. Beam
        loops, offsets and the number of macroparticles are left out.

        Result: A row per bunch. `mode` is μ, in which bunch b of M moves as exp j(Ωt + 2πμb/M); in an uneven fill
        it names a root's strongest part. `growth_rate` in 1/s is that of the fastest root, net of all damping, and
        0 if none grows. That root has a `frequency` in Hz, and a `dipole_share` that is near 1 for a dipole.
        `roots` says how many grow, and `uncertainty` is the rate's last change with the mesh, in 1/s.

        Throws `InputException`: There is no stationary beam, a cavity loop is unstable, or an uneven fill has a
        wake that outlasts its longest gap and is no sum of resonances.
        """

    @overload
    @staticmethod
    def stability(ring: Ring, bunches: Iterable[Bunch], options: ModeOptions | None = None) -> Table:
        """Every growing mode of a matched beam, with Landau and radiation damping, in any well and any fill. It takes
        the impedances, the controlled cavities and the dampers of all stations, and refines its own mesh. Beam
        loops, offsets and the number of macroparticles are left out.

        Result: A row per bunch. `mode` is μ, in which bunch b of M moves as exp j(Ωt + 2πμb/M); in an uneven fill
        it names a root's strongest part. `growth_rate` in 1/s is that of the fastest root, net of all damping, and
        0 if none grows. That root has a `frequency` in Hz, and a `dipole_share` that is near 1 for a dipole.
        `roots` says how many grow, and `uncertainty` is the rate's last change with the mesh, in 1/s.

        Throws `InputException`: There is no stationary beam, a cavity loop is unstable, or an uneven fill has a
        wake that outlasts its longest gap and is no sum of resonances.
        """

    @staticmethod
    def stability(*args: Any, **kwargs: Any) -> Any:
        """stability(ring: Ring, bunch: Bunch, options: ModeOptions | None = None)

        Every growing mode of a matched beam, with Landau and radiation damping, in any well and any fill. It takes
        the impedances, the controlled cavities and the dampers of all stations, and refines its own mesh. Beam
        loops, offsets and the number of macroparticles are left out.

        Result: A row per bunch. `mode` is μ, in which bunch b of M moves as exp j(Ωt + 2πμb/M); in an uneven fill
        it names a root's strongest part. `growth_rate` in 1/s is that of the fastest root, net of all damping, and
        0 if none grows. That root has a `frequency` in Hz, and a `dipole_share` that is near 1 for a dipole.
        `roots` says how many grow, and `uncertainty` is the rate's last change with the mesh, in 1/s.

        Throws `InputException`: There is no stationary beam, a cavity loop is unstable, or an uneven fill has a
        wake that outlasts its longest gap and is no sum of resonances.

        stability(ring: Ring, bunches: Iterable[Bunch], options: ModeOptions | None = None)

        Every growing mode of a matched beam, with Landau and radiation damping, in any well and any fill. It takes
        the impedances, the controlled cavities and the dampers of all stations, and refines its own mesh. Beam
        loops, offsets and the number of macroparticles are left out.

        Result: A row per bunch. `mode` is μ, in which bunch b of M moves as exp j(Ωt + 2πμb/M); in an uneven fill
        it names a root's strongest part. `growth_rate` in 1/s is that of the fastest root, net of all damping, and
        0 if none grows. That root has a `frequency` in Hz, and a `dipole_share` that is near 1 for a dipole.
        `roots` says how many grow, and `uncertainty` is the rate's last change with the mesh, in 1/s.

        Throws `InputException`: There is no stationary beam, a cavity loop is unstable, or an uneven fill has a
        wake that outlasts its longest gap and is no sum of resonances.
        """
        return call("Modes.Stability", *args, **kwargs)

    @staticmethod
    def instability_threshold(
        beam: Callable[[float], tuple[Ring, Iterable[Bunch]]],
        low: float,
        high: float,
        options: ModeOptions | None = None,
    ) -> Estimate:
        """The value of any parameter, such as the current or a detuning, at which a matched beam becomes unstable.

        `beam`: Gives the ring and its bunches for a value of the parameter.

        `low`: One end of the range to search.

        `high`: The other end. The beam must be stable at just one of the two.

        `options`: The first mesh, and the slowest growth that counts.

        Result: The threshold, in the unit of the parameter. Its uncertainty is its last change with the mesh.

        Throws `InputException`: The beam is stable at both ends or at neither, or `stability` refuses it.
        """
        return call("Modes.InstabilityThreshold", beam, low, high, options)

    @staticmethod
    def solve(ring: Ring, bunch: Bunch, options: ModeOptions | None = None) -> ModeSolution:
        """The coherent modes of one bunch in the well that it distorts, from the linearised Vlasov equation. The bunch
        is of a matched family, in a well with one minimum. Loops, radiation damping, offsets and the number of
        macroparticles are ignored.

        Throws `InputException`: The solver cannot treat this ring or bunch, or there is no stationary bunch.
        """
        return call("Modes.Solve", ring, bunch, options)

    @staticmethod
    def landau_threshold(ring: Ring, bunch: Bunch, options: ModeOptions | None = None) -> float:
        """The number of particles at which a dipole mode leaves the band of synchrotron frequencies, which is the loss
        of Landau damping (LLD). The bunch keeps its size at every intensity, and its own intensity does not matter.
        A study prints and stores the warnings.

        Throws `InputException`: The solver cannot treat this ring or bunch, or finds no threshold.
        """
        return call("Modes.LandauThreshold", ring, bunch, options)


class Modulation(Wrapper):
    """A modulation A sin θ + o of an RF phase, where θ gains 2πfT at each turn. Its slope also shifts the
    frequency along the turn.
    """

    def __init__(
        self,
        amplitude: Curve | float | Callable[[float], float],
        frequency: Curve | float | Callable[[float], float],
        offset: Curve | float | Callable[[float], float] = DEFAULT,
    ) -> None:
        """Makes a modulation from its amplitude in rad, its frequency in Hz and its offset in rad."""
        construct(self, amplitude, frequency, offset)

    def replace(
        self,
        *,
        amplitude: Curve | float | Callable[[float], float] = DEFAULT,
        frequency: Curve | float | Callable[[float], float] = DEFAULT,
        offset: Curve | float | Callable[[float], float] = DEFAULT,
    ) -> Self:
        """A copy with these properties changed."""
        return replaced(self, amplitude=amplitude, frequency=frequency, offset=offset)

    @property
    def amplitude(self) -> Curve:
        """A in rad."""
        return call("Modulation.get_Amplitude", self)

    @property
    def frequency(self) -> Curve:
        """f in Hz."""
        return call("Modulation.get_Frequency", self)

    @property
    def offset(self) -> Curve:
        """o in rad."""
        return call("Modulation.get_Offset", self)


class Noise(Wrapper):
    """RF phase noise in rad, as for controlled emittance blow-up, or amplitude noise as a share of the voltage:
    one value for each turn.
    """

    def replace(self, *, gain: Curve | float | Callable[[float], float] = DEFAULT) -> Self:
        """A copy with these properties changed."""
        return replaced(self, gain=gain)

    @property
    def gain(self) -> Curve:
        """A factor on the noise, a pure number; 1 by default. Use it to switch the noise on and off."""
        return call("Noise.get_Gain", self)

    @staticmethod
    def band(low: float, high: float, rms: float, shape: NoiseShape = DEFAULT) -> Noise:
        """Gaussian noise in a band that follows the synchrotron frequency f_s0 through a ramp, at a constant rms.

        `low`: The lower edge, in multiples of f_s0.

        `high`: The upper edge, in multiples of f_s0.

        `rms`: In rad on a phase; a pure number on an amplitude.

        `shape`: How the density changes across the band.
        """
        return call("Noise.Band", low, high, rms, shape)

    @staticmethod
    def spectrum(density: Callable[[float], float], resolution: float) -> Noise:
        """Gaussian noise of your own spectrum, which stays at the same frequencies through a ramp.

        `density`: The one-sided density in rad²/Hz (1/Hz on an amplitude) as a function of the frequency in Hz. Its
        integral is the variance.

        `resolution`: The width in Hz of its finest detail.
        """
        return call("Noise.Spectrum", density, resolution)

    @staticmethod
    def samples(phases: Iterable[float]) -> Noise:
        """Your own series: entry n is the noise at turn n, in rad on a phase."""
        return call("Noise.Samples", phases)


class NoiseShape(enum.Enum):
    """The density of a band of noise, against y, which runs from 0 at its lower edge to 1 at its upper edge."""

    flat = 0
    """Constant."""

    linear = 1
    """Proportional to y."""

    exponential = 2
    """Proportional to 100^y."""


class OneTurnFeedback(Wrapper):
    """A comb filter that raises the analog gain of a `DirectFeedback` at the revolution harmonics, by 1 + G. The
    defaults are the LHC's.
    """

    def __init__(
        self,
        delay: float,
        *,
        gain: float = DEFAULT,
        memory: float = DEFAULT,
        coupling_time: float = DEFAULT,
        bandwidth: float = DEFAULT,
        taps: int = DEFAULT,
    ) -> None:
        """Makes the filter from the delay in s that it makes up for.

        `gain`: G.

        `memory`: The share of its output that the comb keeps from turn to turn.

        `coupling_time`: The time constant in s of the AC couplings at its input and its output.

        `bandwidth`: The edge of its low-pass in Hz.

        `taps`: The number of taps of the low-pass, which must be odd.
        """
        construct(self, delay, gain=gain, memory=memory, coupling_time=coupling_time, bandwidth=bandwidth, taps=taps)

    def replace(
        self,
        *,
        delay: float = DEFAULT,
        gain: float = DEFAULT,
        memory: float = DEFAULT,
        coupling_time: float = DEFAULT,
        bandwidth: float = DEFAULT,
        taps: int = DEFAULT,
    ) -> Self:
        """A copy with these properties changed."""
        return replaced(
            self,
            delay=delay,
            gain=gain,
            memory=memory,
            coupling_time=coupling_time,
            bandwidth=bandwidth,
            taps=taps,
        )

    @property
    def delay(self) -> float:
        """By how much less than a turn it delays, in s, apart from its low-pass. About twice the direct loop's delay
        is right.
        """
        return call("OneTurnFeedback.get_Delay", self)

    @property
    def gain(self) -> float:
        """G."""
        return call("OneTurnFeedback.get_Gain", self)

    @property
    def memory(self) -> float:
        """The share of its output that the comb keeps from turn to turn."""
        return call("OneTurnFeedback.get_Memory", self)

    @property
    def coupling_time(self) -> float:
        """The time constant in s of the AC couplings at its input and its output."""
        return call("OneTurnFeedback.get_CouplingTime", self)

    @property
    def bandwidth(self) -> float:
        """The edge of its low-pass in Hz."""
        return call("OneTurnFeedback.get_Bandwidth", self)

    @property
    def taps(self) -> int:
        """The number of taps of the low-pass, which must be odd."""
        return call("OneTurnFeedback.get_Taps", self)


class Optics(Wrapper):
    """Momentum compaction: an orbit of relative momentum δ is longer by ΔC/C = α0 δ + α1 δ² + α2 δ³."""

    def __init__(
        self,
        alpha0: Curve | float | Callable[[float], float],
        alpha1: Curve | float | Callable[[float], float] = DEFAULT,
        alpha2: Curve | float | Callable[[float], float] = DEFAULT,
    ) -> None:
        """Makes the optics from its three coefficients, which are pure numbers."""
        construct(self, alpha0, alpha1, alpha2)

    def replace(
        self,
        *,
        alpha0: Curve | float | Callable[[float], float] = DEFAULT,
        alpha1: Curve | float | Callable[[float], float] = DEFAULT,
        alpha2: Curve | float | Callable[[float], float] = DEFAULT,
    ) -> Self:
        """A copy with these properties changed."""
        return replaced(self, alpha0=alpha0, alpha1=alpha1, alpha2=alpha2)

    @property
    def alpha0(self) -> Curve:
        """α0 = 1/γ_t², a pure number."""
        return call("Optics.get_Alpha0", self)

    @property
    def alpha1(self) -> Curve:
        """α1, a pure number."""
        return call("Optics.get_Alpha1", self)

    @property
    def alpha2(self) -> Curve:
        """α2, a pure number."""
        return call("Optics.get_Alpha2", self)

    @staticmethod
    def from_gamma_transition(gamma: Curve | float | Callable[[float], float]) -> Optics:
        """The optics with the momentum compaction α0 = 1/γ_t², from the γ_t of the transition energy."""
        return call("Optics.FromGammaTransition", gamma)


class PhaseFilter(Wrapper):
    """The filter u_k = a1 u_{k−1} − g (b0 ε_k + b1 ε_{k−1}) of a phase loop, stepped at each update k."""

    def __init__(self, b0: float, b1: float, a1: float) -> None:
        """Makes a filter from its coefficients, which are pure numbers."""
        construct(self, b0, b1, a1)

    def replace(self, *, b0: float = DEFAULT, b1: float = DEFAULT, a1: float = DEFAULT) -> Self:
        """A copy with these properties changed."""
        return replaced(self, b0=b0, b1=b1, a1=a1)

    @property
    def b0(self) -> float:
        """The weight of the present error."""
        return call("PhaseFilter.get_B0", self)

    @property
    def b1(self) -> float:
        """The weight of the error before."""
        return call("PhaseFilter.get_B1", self)

    @property
    def a1(self) -> float:
        """The weight of the output before."""
        return call("PhaseFilter.get_A1", self)


class PhaseWindow(Wrapper):
    """The weight exp(rate · Δt) from a start to an end, and 0 outside, with which a phase loop sees the beam."""

    def __init__(self, start: float, end: float, rate: float = 0) -> None:
        """Makes a window from its ends in s, which may be infinite, and its rate in 1/s."""
        construct(self, start, end, rate)

    def replace(self, *, start: float = DEFAULT, end: float = DEFAULT, rate: float = DEFAULT) -> Self:
        """A copy with these properties changed."""
        return replaced(self, start=start, end=end, rate=rate)

    @property
    def start(self) -> float:
        """The earliest Δt in s."""
        return call("PhaseWindow.get_Start", self)

    @property
    def end(self) -> float:
        """The latest Δt in s."""
        return call("PhaseWindow.get_End", self)

    @property
    def rate(self) -> float:
        """κ in 1/s. A negative one favours the first bunches."""
        return call("PhaseWindow.get_Rate", self)


class Plot(Wrapper):
    """Figures of tables, impedances and simulations. Axes carry the names and units of their data."""

    @staticmethod
    def cavity_signals(
        simulation: Simulation,
        system: int = 0,
        group: int = 0,
        from_: float | None = None,
        to: float | None = None,
        title: str | None = None,
    ) -> Figure:
        """One cavity along the turn just tracked, in four panels: the antenna's voltage and phase, the generator and
        beam currents as I and Q, and the forward power.

        `simulation`: The simulation, at its present turn.

        `system`: Counts the ring's RF systems that have a controller, from 0.

        `group`: Counts that controller's groups, from 0.

        `from_`: The earliest Δt to show, in s. If it is before the first cell, the end of the turn stands in for
        the time before.

        `to`: The latest Δt to show, in s.

        `title`: The text above the plot; by default it gives the turn.
        """
        return call("Plot.CavitySignals", simulation, system, group, from_, to, title)

    @staticmethod
    def line(
        table: Table | Rows,
        x: str,
        y: str,
        group: str | None = None,
        title: str | None = None,
        log_x: bool = False,
        log_y: bool = False,
    ) -> Figure:
        """Column `y` against column `x`, joined in the order of the rows. NaN leaves a gap.

        `table`: The data.

        `x`: The name of the horizontal column.

        `y`: The name of the vertical column.

        `group`: A column with a line for each of its values. By default a probe's table is split by particle,
        bunch, RF system, mode, source or turn; "" draws one line.

        `title`: The text above the plot.

        `log_x`: Whether the horizontal axis is logarithmic.

        `log_y`: Whether the vertical axis is logarithmic.
        """
        return call("Plot.Line", table, x, y, group, title, log_x, log_y)

    @staticmethod
    def scatter(
        table: Table | Rows,
        x: str,
        y: str,
        group: str | None = None,
        title: str | None = None,
        log_x: bool = False,
        log_y: bool = False,
    ) -> Figure:
        """A marker for each row.

        `table`: The data.

        `x`: The name of the horizontal column.

        `y`: The name of the vertical column.

        `group`: A column with a colour for each of its values; by default the bunch, if there are several.

        `title`: The text above the plot.

        `log_x`: Whether the horizontal axis is logarithmic.

        `log_y`: Whether the vertical axis is logarithmic.
        """
        return call("Plot.Scatter", table, x, y, group, title, log_x, log_y)

    @staticmethod
    def error_bars(
        table: Table | Rows,
        x: str,
        y: str,
        y_error: str | None = None,
        x_error: str | None = None,
        group: str | None = None,
        title: str | None = None,
        log_x: bool = False,
        log_y: bool = False,
    ) -> Figure:
        """A marker for each row, with error bars that reach one uncertainty to either side.

        `table`: The data.

        `x`: The name of the horizontal column.

        `y`: The name of the vertical column.

        `yError`: The column with the uncertainty of y, in the unit of y. NaN leaves out that bar.

        `xError`: The column with the uncertainty of x, in the unit of x.

        `group`: A column with a colour for each of its values; by default the bunch, if there are several.

        `title`: The text above the plot.

        `log_x`: Whether the horizontal axis is logarithmic.

        `log_y`: Whether the vertical axis is logarithmic.
        """
        return call("Plot.ErrorBars", table, x, y, y_error, x_error, group, title, log_x, log_y)

    @staticmethod
    def heatmap(
        table: Table | Rows,
        x: str,
        y: str,
        z: str,
        title: str | None = None,
        log_x: bool = False,
        log_y: bool = False,
    ) -> Figure:
        """A colour map with a cell for each pair of x and y, as in a scan of two parameters. A cell without a value,
        such as a failed point, is grey and crossed out.

        `table`: The data, with at most one row for each cell.

        `x`: The name of the horizontal column.

        `y`: The name of the vertical column.

        `z`: The column to draw as colour. `Figure.with_color_scale` makes its scale logarithmic.

        `title`: The text above the plot.

        `log_x`: Whether the horizontal axis is logarithmic.

        `log_y`: Whether the vertical axis is logarithmic.
        """
        return call("Plot.Heatmap", table, x, y, z, title, log_x, log_y)

    @staticmethod
    def waterfall(
        table: Table | Rows,
        x: str | None = None,
        y: str | None = None,
        z: str | None = None,
        from_: float | None = None,
        to: float | None = None,
        title: str | None = None,
    ) -> Figure:
        """Recorded profiles, voltages or spectra, stacked in time and drawn as colour.

        `table`: A table with a row for each bin of each recorded turn.

        `x`: The column of bins; by default `dt` or `frequency`.

        `y`: The column that tells the records apart; by default `time` or `turn`.

        `z`: The column to draw as colour; by default `density`, `voltage` or `amplitude`.

        `from_`: The lowest x to show.

        `to`: The highest x to show; for spectra, by default twice the frequency at which they last pass a tenth of
        their peak.

        `title`: The text above the plot.
        """
        return call("Plot.Waterfall", table, x, y, z, from_, to, title)

    @staticmethod
    def mountain_range(
        table: Table | Rows,
        x: str | None = None,
        y: str | None = None,
        z: str | None = None,
        from_: float | None = None,
        to: float | None = None,
        traces: int = 50,
        height: float = 0.15,
        title: str | None = None,
    ) -> Figure:
        """Recorded profiles, voltages or spectra as stacked traces, each rising from the time at which it was taken.

        `table`: A table with a row for each bin of each recorded turn.

        `x`: The column of bins; by default `dt` or `frequency`.

        `y`: The column that tells the records apart; by default `time` or `turn`.

        `z`: The column that the traces show; by default `density`, `voltage` or `amplitude`.

        `from_`: The lowest x to show.

        `to`: The highest x to show; for spectra, by default twice the frequency at which they last pass a tenth of
        their peak.

        `traces`: The most traces to draw. Of a longer record, every second or third is taken, and so on.

        `height`: The height of the highest peak, as a share of the distance from the first trace to the last.

        `title`: The text above the plot.
        """
        return call("Plot.MountainRange", table, x, y, z, from_, to, traces, height, title)

    @overload
    @staticmethod
    def panels(*figures: Figure | Iterable[Figure]) -> Figure:
        """Figures as panels, one above the other. Neighbours against the same quantity share their horizontal axis.

        `figures`: From the top. Each one's title stands above its panel.
        """

    @overload
    @staticmethod
    def panels(figures: Iterable[Figure], title: str | None = None, columns: int = 1) -> Figure:
        """Figures as panels (subplots) in a grid, with one legend. Neighbours that show the same quantity share that
        axis.

        `figures`: Row by row, from the top left. Each one's title stands above its panel.

        `title`: The text above all the panels.

        `columns`: How many panels stand side by side.
        """

    @staticmethod
    def panels(*args: Any, **kwargs: Any) -> Any:
        """panels(*figures: Figure | Iterable[Figure])

        Figures as panels, one above the other. Neighbours against the same quantity share their horizontal axis.

        `figures`: From the top. Each one's title stands above its panel.

        panels(figures: Iterable[Figure], title: str | None = None, columns: int = 1)

        Figures as panels (subplots) in a grid, with one legend. Neighbours that show the same quantity share that
        axis.

        `figures`: Row by row, from the top left. Each one's title stands above its panel.

        `title`: The text above all the panels.

        `columns`: How many panels stand side by side.
        """
        return call("Plot.Panels", *args, **kwargs)

    @overload
    @staticmethod
    def overlay(*figures: Figure | Iterable[Figure]) -> Figure:
        """Several figures on the same axes. A second vertical unit gets an axis on the right."""

    @overload
    @staticmethod
    def overlay(
        figures: Iterable[Figure],
        title: str | None = None,
        x_label: str | None = None,
        y_label: str | None = None,
    ) -> Figure:
        """Several figures on the same axes, each named in the legend by its own title. A second vertical unit gets an
        axis on the right.

        `figures`: They share the unit of their horizontal axis.

        `title`: The text above the plot.

        `xLabel`: The label of the horizontal axis, as for `Figure.with_x_axis`; by default what the figures' names
        have in common.

        `yLabel`: The same for the axis on the left.
        """

    @staticmethod
    def overlay(*args: Any, **kwargs: Any) -> Any:
        """overlay(*figures: Figure | Iterable[Figure])

        Several figures on the same axes. A second vertical unit gets an axis on the right.

        overlay(figures: Iterable[Figure], title: str | None = None, x_label: str | None = None, y_label: str | None
        = None)

        Several figures on the same axes, each named in the legend by its own title. A second vertical unit gets an
        axis on the right.

        `figures`: They share the unit of their horizontal axis.

        `title`: The text above the plot.

        `xLabel`: The label of the horizontal axis, as for `Figure.with_x_axis`; by default what the figures' names
        have in common.

        `yLabel`: The same for the axis on the left.
        """
        return call("Plot.Overlay", *args, **kwargs)

    @staticmethod
    def loops(table: Table | Rows, title: str | None = None) -> Figure:
        """What the beam loops see and do, a panel for each column over one time axis. A column that never changes is
        left out.

        `table`: A record of `Probe.loops` or `Probe.loop_parts`.

        `title`: The text above the plot.
        """
        return call("Plot.Loops", table, title)

    @staticmethod
    def animation(
        particles: Table | Rows,
        separatrices: Table | Rows | None = None,
        from_: float | None = None,
        to: float | None = None,
        title: str | None = None,
    ) -> Figure:
        """Phase space turn after turn, with a play button and a slider. It keeps at most 120 of the recorded turns,
        and 2500 to 5000 particles.

        `particles`: A record of `Probe.particles`.

        `separatrices`: A record of `Probe.separatrix` at the same turns.

        `from_`: The earliest Δt to show, in s.

        `to`: The latest Δt to show, in s.

        `title`: The text above the plot.
        """
        return call("Plot.Animation", particles, separatrices, from_, to, title)

    @overload
    @staticmethod
    def spectrum(
        simulation: Simulation,
        from_: float = 0,
        to: float | None = None,
        title: str | None = None,
        log_y: bool = False,
    ) -> Figure:
        """The beam's spectrum, and on a second axis Re Z of all the ring's sources, if it has any.

        `simulation`: The simulation, at its present turn.

        `from_`: The lowest frequency to show, in Hz.

        `to`: The highest frequency to show, in Hz; by default twice that at which the spectrum has died away.

        `title`: The text above the plot; by default it gives the turn.

        `log_y`: Whether the spectrum's axis is logarithmic.
        """

    @overload
    @staticmethod
    def spectrum(
        table: Table | Rows,
        column: str,
        from_: float = 0,
        to: float | None = None,
        title: str | None = None,
        log_y: bool = False,
    ) -> Figure:
        """The amplitude spectrum of a recorded column against `time`, as from `Analysis.spectrum`, with a line for
        each particle, bunch, bucket, RF system, mode or source.

        `table`: The record.

        `column`: The signal, such as `mean_dt`, or the `phase` of `Probe.rf`, which holds its noise.

        `from_`: The lowest frequency to show, in Hz.

        `to`: The highest frequency to show, in Hz; by default twice that at which the spectrum has died away.

        `title`: The text above the plot.

        `log_y`: Whether the vertical axis is logarithmic.
        """

    @staticmethod
    def spectrum(*args: Any, **kwargs: Any) -> Any:
        """spectrum(simulation: Simulation, from_: float = 0, to: float | None = None, title: str | None = None, log_y:
        bool = False)

        The beam's spectrum, and on a second axis Re Z of all the ring's sources, if it has any.

        `simulation`: The simulation, at its present turn.

        `from_`: The lowest frequency to show, in Hz.

        `to`: The highest frequency to show, in Hz; by default twice that at which the spectrum has died away.

        `title`: The text above the plot; by default it gives the turn.

        `log_y`: Whether the spectrum's axis is logarithmic.

        spectrum(table: Table | Rows, column: str, from_: float = 0, to: float | None = None, title: str | None =
        None, log_y: bool = False)

        The amplitude spectrum of a recorded column against `time`, as from `Analysis.spectrum`, with a line for
        each particle, bunch, bucket, RF system, mode or source.

        `table`: The record.

        `column`: The signal, such as `mean_dt`, or the `phase` of `Probe.rf`, which holds its noise.

        `from_`: The lowest frequency to show, in Hz.

        `to`: The highest frequency to show, in Hz; by default twice that at which the spectrum has died away.

        `title`: The text above the plot.

        `log_y`: Whether the vertical axis is logarithmic.
        """
        return call("Plot.Spectrum", *args, **kwargs)

    @staticmethod
    def programs(ring: Ring, until: float, from_: float | None = None, title: str | None = None) -> Figure:
        """The momentum, and each RF system's voltage, phase and frequency offset Δf, against time. A panel that would
        be all zero is left out.

        `ring`: The ring. Knobs have their initial values; slip, modulation and noise are not in the phase.

        `until`: The last time on the ring's clock, in s.

        `from_`: The first time in s; by default the ring's start.

        `title`: The text above the plot.
        """
        return call("Plot.Programs", ring, until, from_, title)

    @staticmethod
    def buckets(ring: Ring, times: Iterable[float], title: str | None = None) -> Figure:
        """The area, height, synchrotron frequency and synchronous phase of `Bucket.over(ring, times)`, in panels over
        one time axis. The times are in s.
        """
        return call("Plot.Buckets", ring, times, title)

    @overload
    @staticmethod
    def synchrotron_frequency(ring: Ring, turn: int = 0, title: str | None = None) -> Figure:
        """The synchrotron frequency against amplitude, which is half the distance between an orbit's turning points,
        in bucket 0 of the RF alone.

        Throws `InputException`: The RF makes no bucket at that turn.
        """

    @overload
    @staticmethod
    def synchrotron_frequency(simulation: Simulation, bunch: int = 0, title: str | None = None) -> Figure:
        """The synchrotron frequency against amplitude in a bunch's bucket: of the RF alone and, if the ring has
        impedance, with the induced voltage.

        Throws `InputException`: The RF makes no bucket at this turn.
        """

    @staticmethod
    def synchrotron_frequency(*args: Any, **kwargs: Any) -> Any:
        """synchrotron_frequency(ring: Ring, turn: int = 0, title: str | None = None)

        The synchrotron frequency against amplitude, which is half the distance between an orbit's turning points,
        in bucket 0 of the RF alone.

        Throws `InputException`: The RF makes no bucket at that turn.

        synchrotron_frequency(simulation: Simulation, bunch: int = 0, title: str | None = None)

        The synchrotron frequency against amplitude in a bunch's bucket: of the RF alone and, if the ring has
        impedance, with the induced voltage.

        Throws `InputException`: The RF makes no bucket at this turn.
        """
        return call("Plot.SynchrotronFrequency", *args, **kwargs)

    @staticmethod
    def phase_space(
        simulation: Simulation,
        bunch: int | None = None,
        from_: float | None = None,
        to: float | None = None,
        title: str | None = None,
    ) -> Figure:
        """The density of the live particles in Δt and ΔE, with the separatrices as the beam meets them before the
        first station. They include the induced voltage.

        `simulation`: The simulation, at its present turn.

        `bunch`: The bunch to draw. By default all are drawn; but of a train longer than 32 buckets only the first,
        unless a range is given.

        `from_`: The earliest Δt to show, in s.

        `to`: The latest Δt to show, in s.

        `title`: The text above the plot; by default it gives the turn.
        """
        return call("Plot.PhaseSpace", simulation, bunch, from_, to, title)

    @staticmethod
    def profile(
        simulation: Simulation,
        from_: float | None = None,
        to: float | None = None,
        station: int = 0,
        title: str | None = None,
    ) -> Figure:
        """The line density, and on a second axis the induced voltage if the station has an impedance or a cavity
        controller.

        `simulation`: The simulation, at its present turn.

        `from_`: The earliest Δt to show, in s.

        `to`: The latest Δt to show, in s.

        `station`: The station to look at, counted from 0.

        `title`: The text above the plot; by default it gives the turn.
        """
        return call("Plot.Profile", simulation, from_, to, station, title)

    @staticmethod
    def potential_well(simulation: Simulation, bunch: int = 0, title: str | None = None) -> Figure:
        """The potential well of a bunch's bucket: of the RF alone and, if the ring has impedance, with the induced
        voltage. Each is zero at its own centre.

        Throws `InputException`: The RF makes no bucket at this turn.
        """
        return call("Plot.PotentialWell", simulation, bunch, title)

    @overload
    @staticmethod
    def impedance(
        source: IImpedance | Callable[[float], complex],
        from_: float,
        to: float,
        title: str | None = None,
        log_x: bool = False,
        log_y: bool = False,
        ring: RingState | None = None,
    ) -> Figure:
        """Re Z and Im Z of a source between two frequencies. Resonances are resolved, however narrow.

        `source`: The impedance.

        `from_`: The lowest frequency in Hz.

        `to`: The highest frequency in Hz.

        `title`: The text above the plot.

        `log_x`: Whether the frequency axis is logarithmic.

        `log_y`: Whether to draw |Re Z| and |Im Z| on a logarithmic axis.

        `ring`: The state of the ring, from `ring.at(turn)`, for a source that depends on it.
        """

    @overload
    @staticmethod
    def impedance(
        sources: Iterable[IImpedance | Callable[[float], complex]],
        from_: float,
        to: float,
        title: str | None = None,
        log_x: bool = False,
        log_y: bool = False,
        ring: RingState | None = None,
    ) -> Figure:
        """Re Z and Im Z of the sum of several sources, between two frequencies in Hz."""

    @staticmethod
    def impedance(*args: Any, **kwargs: Any) -> Any:
        """impedance(source: IImpedance | Callable[[float], complex], from_: float, to: float, title: str | None =
        None, log_x: bool = False, log_y: bool = False, ring: RingState | None = None)

        Re Z and Im Z of a source between two frequencies. Resonances are resolved, however narrow.

        `source`: The impedance.

        `from_`: The lowest frequency in Hz.

        `to`: The highest frequency in Hz.

        `title`: The text above the plot.

        `log_x`: Whether the frequency axis is logarithmic.

        `log_y`: Whether to draw |Re Z| and |Im Z| on a logarithmic axis.

        `ring`: The state of the ring, from `ring.at(turn)`, for a source that depends on it.

        impedance(sources: Iterable[IImpedance | Callable[[float], complex]], from_: float, to: float, title: str |
        None = None, log_x: bool = False, log_y: bool = False, ring: RingState | None = None)

        Re Z and Im Z of the sum of several sources, between two frequencies in Hz.
        """
        return call("Plot.Impedance", *args, **kwargs)

    @overload
    @staticmethod
    def wake(
        source: IWake,
        from_: float,
        to: float,
        title: str | None = None,
        log_x: bool = False,
        log_y: bool = False,
    ) -> Figure:
        """The wake function of a source, positive for a loss, between two delays in s. With `log_y` its magnitude is
        drawn.
        """

    @overload
    @staticmethod
    def wake(
        sources: Iterable[IWake],
        from_: float,
        to: float,
        title: str | None = None,
        log_x: bool = False,
        log_y: bool = False,
    ) -> Figure:
        """The sum of the wake functions of several sources, between two delays in s."""

    @staticmethod
    def wake(*args: Any, **kwargs: Any) -> Any:
        """wake(source: IWake, from_: float, to: float, title: str | None = None, log_x: bool = False, log_y: bool =
        False)

        The wake function of a source, positive for a loss, between two delays in s. With `log_y` its magnitude is
        drawn.

        wake(sources: Iterable[IWake], from_: float, to: float, title: str | None = None, log_x: bool = False,
        log_y: bool = False)

        The sum of the wake functions of several sources, between two delays in s.
        """
        return call("Plot.Wake", *args, **kwargs)


class Presets(Wrapper):
    """Known machines at a constant energy, without impedance. Their values never change; the manual gives their
    sources.
    """

    lhc_cavities: Static[CavityController] = Static("Presets.get_LhcCavities")
    """The eight cavities of one LHC beam at injection, on tune: R/Q = 45 Ω, Q_L = 20 000, 300 kW each, with direct
    and one-turn feedback.
    """

    sps_cavities: Static[CavityController] = Static("Presets.get_SpsCavities")
    """The 200 MHz cavities of the SPS since 2021: four of 3 sections and two of 4, with one-turn-delay feedback
    and feedforward.
    """

    sps_cavities2018: Static[CavityController] = Static("Presets.get_SpsCavities2018")
    """The same until 2018: two of 4 sections and two of 5, with one-turn-delay feedback alone."""

    lhc_injection: Static[Ring] = Static("Presets.get_LhcInjection")
    """The LHC at 450 GeV/c: γ_t = 55.759505, h = 35640, 6 MV."""

    sps_injection: Static[Ring] = Static("Presets.get_SpsInjection")
    """The SPS at 25.92 GeV/c with the Q20 optics: γ_t = 17.95, h = 4620, 4.5 MV."""

    ps_injection: Static[Ring] = Static("Presets.get_PsInjection")
    """The PS at a kinetic energy of 2 GeV: γ_t = 6.1, h = 9, 80 kV."""

    psb_injection: Static[Ring] = Static("Presets.get_PsbInjection")
    """The PS Booster at a kinetic energy of 160 MeV: γ_t = 4.1, h = 1, 8 kV at a phase of π, which centres the
    bucket in the turn.
    """

    fcc_ee_top: Static[Ring] = Static("Presets.get_FccEeTop")
    """FCC-ee at 182.5 GeV: positrons that radiate 9.2 GeV a turn, and eight stations, two of them with RF at 400
    and 800 MHz.
    """

    lhc_loops: Static[tuple[BeamLoop, ...]] = Static("Presets.get_LhcLoops")
    """The LHC's phase loop, g = 1/(5T) = 2249 /s, and its synchro loop, with a tenth of that gain and
    `SynchroFilter.lhc`.
    """

    sps_loops: Static[tuple[BeamLoop, ...]] = Static("Presets.get_SpsLoops")
    """A phase loop of 5000 /s and a radial loop of 31.8 MHz on a pick-up. They damp well at SPS injection, but are
    not that machine's settings.
    """

    psb_loops: Static[tuple[BeamLoop, ...]] = Static("Presets.get_PsbLoops")
    """The PS Booster's filtered phase loop, g = 1/(25 µs), and its radial loop from the frequency. Both are
    sampled every 10 µs.
    """

    @staticmethod
    def lhc_blow_up(target: Curve | float | Callable[[float], float]) -> BunchLengthLoop:
        """The LHC's bunch-length loop: it measures every 1.1 s, and updates every second with a length that is at
        least a second old.

        `target`: The scaled FWHM in s.
        """
        return call("Presets.LhcBlowUp", target)


class ProfileHalf(enum.Enum):
    """Which part of a measured profile is inverted."""

    both = 0
    """The mean of the distributions from the two halves."""

    early = 1
    """The head of the bunch, before the peak."""

    late = 2
    """The tail of the bunch, after the peak."""


class ProfileShape(Wrapper):
    """Positions, lengths and fits of the profile of one bunch, measured or simulated. Times are in s. A measure
    that is undefined is NaN.
    """

    @property
    def mean(self) -> float:
        """The centre of charge."""
        return call("ProfileShape.get_Mean", self)

    @property
    def rms(self) -> float:
        """The standard deviation about `ProfileShape.mean`."""
        return call("ProfileShape.get_Rms", self)

    @property
    def effective_length(self) -> float:
        """1/(2√π ∫λ² dt) for a λ of unit area, which is σ for a Gaussian. The Touschek lifetime is proportional to it."""
        return call("ProfileShape.get_EffectiveLength", self)

    @property
    def position(self) -> float:
        """The middle between the outermost points at half the maximum."""
        return call("ProfileShape.get_Position", self)

    @property
    def fwhm(self) -> float:
        """The distance between the outermost points at half the maximum, each interpolated linearly. It is undefined
        if the profile ends above half its maximum.
        """
        return call("ProfileShape.get_Fwhm", self)

    @property
    def scaled_fwhm(self) -> float:
        """FWHM · √(2/ln 2), which is 4σ for a Gaussian."""
        return call("ProfileShape.get_ScaledFwhm", self)

    @property
    def gaussian_peak(self) -> float:
        """y₀ of the least-squares fit of y₀ exp(−(t − t₀)²/2σ²), in the profile's unit."""
        return call("ProfileShape.get_GaussianPeak", self)

    @property
    def gaussian_position(self) -> float:
        """t₀ of the Gaussian fit."""
        return call("ProfileShape.get_GaussianPosition", self)

    @property
    def gaussian_sigma(self) -> float:
        """σ of the Gaussian fit."""
        return call("ProfileShape.get_GaussianSigma", self)

    @property
    def binomial_peak(self) -> float:
        """y₀ of the least-squares fit of y₀ [1 − 4(t − t₀)²/τ²]^(μ + ½), in the profile's unit. There is none if the
        tails are Gaussian or heavier.
        """
        return call("ProfileShape.get_BinomialPeak", self)

    @property
    def binomial_position(self) -> float:
        """t₀ of the binomial fit."""
        return call("ProfileShape.get_BinomialPosition", self)

    @property
    def full_length(self) -> float:
        """τ of the binomial fit."""
        return call("ProfileShape.get_FullLength", self)

    @property
    def exponent(self) -> float:
        """μ of the binomial fit, as in `Distribution.binomial`."""
        return call("ProfileShape.get_Exponent", self)

    @overload
    @staticmethod
    def of(profile: Table | Rows) -> ProfileShape:
        """Measures a table with the columns `dt` and `density`, such as `simulation.profile` or one from
        `Read.profile`.
        """

    @overload
    @staticmethod
    def of(times: Iterable[float], density: Iterable[float]) -> ProfileShape:
        """Measures samples of a line density, in any unit, at rising times in s."""

    @staticmethod
    def of(*args: Any, **kwargs: Any) -> Any:
        """of(profile: Table | Rows)

        Measures a table with the columns `dt` and `density`, such as `simulation.profile` or one from
        `Read.profile`.

        of(times: Iterable[float], density: Iterable[float])

        Measures samples of a line density, in any unit, at rising times in s.
        """
        return call("ProfileShape.Of", *args, **kwargs)


class Radiation(Wrapper):
    """Incoherent synchrotron radiation: energy loss, radiation damping and quantum excitation, shared among the
    arcs by length. The formulas assume β ≈ 1 and many photons in each arc.
    """

    def replace(self, *, quantum_excitation: bool = DEFAULT, i5: float | None = DEFAULT) -> Self:
        """A copy with these properties changed."""
        return replaced(self, quantum_excitation=quantum_excitation, i5=i5)

    @property
    def quantum_excitation(self) -> bool:
        """Whether the photons' randomness heats the beam; true by default. Without it the beam damps to a point."""
        return call("Radiation.get_QuantumExcitation", self)

    @property
    def i5(self) -> float | None:
        """The radiation integral I5 in 1/m, which sets the natural emittance. Only transverse emittances need it."""
        return call("Radiation.get_I5", self)

    @staticmethod
    def isomagnetic(bending_radius: float) -> Radiation:
        """For a ring whose bends all have one radius, in m."""
        return call("Radiation.Isomagnetic", bending_radius)

    @staticmethod
    def from_integrals(i2: float, i3: float, i4: float) -> Radiation:
        """From the radiation integrals I2 in 1/m, I3 in 1/m² and I4 in 1/m."""
        return call("Radiation.FromIntegrals", i2, i3, i4)

    @staticmethod
    def from_parameters(energy_loss: float, damping_time: float, energy_spread: float) -> Radiation:
        """From the values that a light source publishes, which hold at turn 0. They fix the integrals, and so follow a
        ramp.

        `energy_loss`: U0 in eV per turn.

        `damping_time`: That of the longitudinal amplitude, in s.

        `energy_spread`: σ_E/E, a pure number.
        """
        return call("Radiation.FromParameters", energy_loss, damping_time, energy_spread)


class Ramp(Wrapper):
    """The momentum or energy program of the design (synchronous) particle, which sets the acceleration. The curve
    is evaluated in its own quantity, and then converted.
    """

    @staticmethod
    def momentum(momentum: Curve | float | Callable[[float], float]) -> Ramp:
        """By the momentum in eV/c."""
        return call("Ramp.Momentum", momentum)

    @staticmethod
    def total_energy(energy: Curve | float | Callable[[float], float]) -> Ramp:
        """By the total energy in eV, which includes the mass."""
        return call("Ramp.TotalEnergy", energy)

    @staticmethod
    def kinetic_energy(energy: Curve | float | Callable[[float], float]) -> Ramp:
        """By the kinetic energy in eV."""
        return call("Ramp.KineticEnergy", energy)

    @staticmethod
    def field(field: Curve | float | Callable[[float], float], bending_radius: float) -> Ramp:
        """By the magnetic bending field in T and the bending radius in m: p = |q|cρB."""
        return call("Ramp.Field", field, bending_radius)


class Read(Wrapper):
    """Users' files, converted to the library's units. Paths are relative to the script. Units and columns come
    from the header, and arguments override it. Where neither settles one, the file is refused with the argument
    to add.
    """

    @staticmethod
    def impedance(
        path: os.PathLike[str] | str,
        frequency_unit: str | None = None,
        unit: str | None = None,
        frequency_column: FileColumn | int | str = DEFAULT,
        real_column: FileColumn | int | str = DEFAULT,
        imaginary_column: FileColumn | int | str = DEFAULT,
        magnitude_column: FileColumn | int | str = DEFAULT,
        phase_column: FileColumn | int | str = DEFAULT,
        phase_unit: str | None = None,
        imaginary_path: os.PathLike[str] | str | None = None,
        real_only: bool = False,
        scale: float = 1,
        skip_lines: int = 0,
        decimal_mark: str | None = None,
        dataset: str | None = None,
        last_line: int | None = None,
        page: int | None = None,
        revolution_frequency: float | None = None,
    ) -> ImpedanceTable:
        """A longitudinal impedance against frequency, with Im Z positive if inductive. The rows are not resampled.

        `path`: A table in text, TFS, SDDS, Parquet or HDF5, or a NumPy or MATLAB 7.3 file.

        `frequency_unit`: The unit of the frequencies, such as "MHz".

        `unit`: The unit of the impedance, such as "Ohm" or "kOhm".

        `frequency_column`: The column of frequencies: its number from 1, or its name.

        `real_column`: The column of Re Z, or of complex numbers.

        `imaginary_column`: The column of Im Z.

        `magnitude_column`: The column of |Z|, which goes with `phase_column`.

        `phase_column`: The column of arg Z.

        `phase_unit`: "deg" or "rad".

        `imaginary_path`: A second file that holds Im Z at the same frequencies.

        `real_only`: Takes Im Z to be zero.

        `scale`: A factor on Z, such as a length in m or a number of elements.

        `skip_lines`: The number of lines to ignore at the top of the file.

        `decimal_mark`: '.' or ',', for a file that leaves it open or that groups thousands.

        `dataset`: The array or group to read from an HDF5 or `.npz` file; by default all its arrays.

        `last_line`: The last line to read, counted from the top, in a text file of several tables.

        `page`: The page to read from an SDDS file of several, counted from 1.

        `revolution_frequency`: f_rev in Hz, for a file of Z/n. Its values are multiplied by n = f/f_rev.
        """
        return call(
            "Read.Impedance",
            path,
            frequency_unit,
            unit,
            frequency_column,
            real_column,
            imaginary_column,
            magnitude_column,
            phase_column,
            phase_unit,
            imaginary_path,
            real_only,
            scale,
            skip_lines,
            decimal_mark,
            dataset,
            last_line,
            page,
            revolution_frequency,
        )

    @staticmethod
    def wake(
        path: os.PathLike[str] | str,
        time_unit: str | None = None,
        unit: str | None = None,
        column: FileColumn | int | str = DEFAULT,
        time_column: FileColumn | int | str = DEFAULT,
        scale: float = 1,
        skip_lines: int = 0,
        decimal_mark: str | None = None,
        dataset: str | None = None,
        last_line: int | None = None,
        page: int | None = None,
        drive_sigma: float | None = None,
        loss_sign: int | None = None,
    ) -> WakeTable:
        """A longitudinal wake function, positive for a loss, against the delay or the distance behind the source. A
        distance s becomes the delay s/c.

        `path`: A table in text, TFS, SDDS, Parquet or HDF5, or a NumPy or MATLAB 7.3 file.

        `time_unit`: The unit of the delays, such as "ns", or of the distances, such as "mm".

        `unit`: The unit of the wake, such as "V/pC".

        `column`: The column of the wake: its number from 1, or its name.

        `time_column`: The column of delays or distances; the first, unless the header names another.

        `scale`: A factor on the wake, such as a length in m.

        `skip_lines`: The number of lines to ignore at the top of the file.

        `decimal_mark`: '.' or ',', for a file that leaves it open or that groups thousands.

        `dataset`: The array or group to read from an HDF5 or `.npz` file; by default all its arrays.

        `last_line`: The last line to read, counted from the top, in a text file of several tables.

        `page`: The page to read from an SDDS file of several, counted from 1.

        `drive_sigma`: For a wake potential, the rms length in s of the Gaussian bunch that drove it, centred at
        zero delay. That bunch is taken out, and the result holds for bunches no shorter than it. Zero says that the
        table is the wake of a point charge, whatever it looks like.

        `loss_sign`: 1 if the file counts a loss positive, and −1 if negative. A wake potential needs it.
        """
        return call(
            "Read.Wake",
            path,
            time_unit,
            unit,
            column,
            time_column,
            scale,
            skip_lines,
            decimal_mark,
            dataset,
            last_line,
            page,
            drive_sigma,
            loss_sign,
        )

    @staticmethod
    def resonators(
        path: os.PathLike[str] | str,
        frequency_unit: str | None = None,
        unit: str | None = None,
        frequency_column: FileColumn | int | str = DEFAULT,
        shunt_impedance_column: FileColumn | int | str = DEFAULT,
        quality_column: FileColumn | int | str = DEFAULT,
        scale: float = 1,
        skip_lines: int = 0,
        decimal_mark: str | None = None,
        dataset: str | None = None,
        last_line: int | None = None,
        page: int | None = None,
        resonators_only: bool = False,
    ) -> tuple[Resonator, ...]:
        """A resonator for each row, in the file's order. Rows are never merged.

        `path`: A table in text, TFS, SDDS, Parquet or HDF5, or a NumPy or MATLAB 7.3 file.

        `frequency_unit`: The unit of the resonant frequencies, such as "GHz".

        `unit`: The unit of the shunt impedances, such as "kOhm".

        `frequency_column`: The column of f_r: its number from 1, or its name.

        `shunt_impedance_column`: The column of R, by the circuit definition.

        `quality_column`: The column of Q.

        `scale`: A factor on every R, such as 0.5 for values by the linac definition.

        `skip_lines`: The number of lines to ignore at the top of the file.

        `decimal_mark`: '.' or ',', for a file that leaves it open or that groups thousands.

        `dataset`: The array or group to read from an HDF5 or `.npz` file; by default all its arrays.

        `last_line`: The last line to read, counted from the top, in a text file of several tables.

        `page`: The page to read from an SDDS file of several, counted from 1.

        `resonators_only`: Ignores a further column that changes the impedance, such as Im Z/f or a number of
        elements.
        """
        return call(
            "Read.Resonators",
            path,
            frequency_unit,
            unit,
            frequency_column,
            shunt_impedance_column,
            quality_column,
            scale,
            skip_lines,
            decimal_mark,
            dataset,
            last_line,
            page,
            resonators_only,
        )

    @staticmethod
    def curve(
        path: os.PathLike[str] | str,
        time_unit: str | None = None,
        unit: str | None = None,
        column: FileColumn | int | str = DEFAULT,
        time_column: FileColumn | int | str = DEFAULT,
        smooth: bool = False,
        scale: float = 1,
        skip_lines: int = 0,
        decimal_mark: str | None = None,
        dataset: str | None = None,
        last_line: int | None = None,
        page: int | None = None,
    ) -> Curve:
        """A program against time, such as a momentum, a voltage or a phase. Two values at one time are a step.

        `path`: A table in text, TFS, SDDS, Parquet or HDF5, or a NumPy or MATLAB 7.3 file.

        `time_unit`: The unit of the times, such as "ms".

        `unit`: The unit of the values, such as "GeV/c", "kV" or "deg"; "1" takes the numbers as they are.

        `column`: The column of values: its number from 1, or its name.

        `time_column`: The column of times; the first, unless the header names another.

        `smooth`: Joins the rows as `Curve.smooth` does, and not by straight lines.

        `scale`: A factor on the values.

        `skip_lines`: The number of lines to ignore at the top of the file.

        `decimal_mark`: '.' or ',', for a file that leaves it open or that groups thousands.

        `dataset`: The array or group to read from an HDF5 or `.npz` file; by default all its arrays.

        `last_line`: The last line to read, counted from the top, in a text file of several tables.

        `page`: The page to read from an SDDS file of several, counted from 1.
        """
        return call(
            "Read.Curve",
            path,
            time_unit,
            unit,
            column,
            time_column,
            smooth,
            scale,
            skip_lines,
            decimal_mark,
            dataset,
            last_line,
            page,
        )

    @staticmethod
    def profile(
        path: os.PathLike[str] | str,
        step: float | None = None,
        time_unit: str | None = None,
        column: FileColumn | int | str = DEFAULT,
        time_column: FileColumn | int | str = DEFAULT,
        baseline: float = 0,
        inverted: bool = False,
        skip_lines: int = 0,
        decimal_mark: str | None = None,
        dataset: str | None = None,
        last_line: int | None = None,
        page: int | None = None,
    ) -> Table:
        """A measured line density, as the columns `dt` in s and `density` in 1/s, with unit area. Samples below the
        baseline become zero.

        `path`: A table in text, TFS, SDDS, Parquet or HDF5, or a NumPy or MATLAB 7.3 file.

        `step`: The time between samples in s, for a file without times.

        `time_unit`: The unit of the times, such as "ns".

        `column`: The column of the signal: its number from 1, or its name.

        `time_column`: The column of times; the first, unless the header names another.

        `baseline`: The signal without beam, in the file's own numbers.

        `inverted`: Whether the bunch is a pulse downwards from the baseline.

        `skip_lines`: The number of lines to ignore at the top of the file.

        `decimal_mark`: '.' or ',', for a file that leaves it open or that groups thousands.

        `dataset`: The array or group to read from an HDF5 or `.npz` file; by default all its arrays.

        `last_line`: The last line to read, counted from the top, in a text file of several tables.

        `page`: The page to read from an SDDS file of several, counted from 1.
        """
        return call(
            "Read.Profile",
            path,
            step,
            time_unit,
            column,
            time_column,
            baseline,
            inverted,
            skip_lines,
            decimal_mark,
            dataset,
            last_line,
            page,
        )

    @staticmethod
    def profiles(
        path: os.PathLike[str] | str,
        step: float | None = None,
        every: int | None = None,
        revolution_period: float | None = None,
        baseline: float | None = None,
        inverted: bool = False,
        transposed: bool = False,
        samples: int | None = None,
        turn_column: FileColumn | int | str = DEFAULT,
        time_column: FileColumn | int | str = DEFAULT,
        time_unit: str | None = None,
        skip_lines: int = 0,
        decimal_mark: str | None = None,
        dataset: str | None = None,
        last_line: int | None = None,
    ) -> Table:
        """A measured mountain range, as the columns of `Probe.profile`: `turn`, `time` in s if it is known, `dt` in s
        and `density` in 1/s. The fullest frame has unit area, and noise below the baseline is kept.

        `path`: A matrix of turns × samples in text, HDF5, NumPy or MATLAB 7.3, or an input file of the tomoscope.

        `step`: The time between samples in s, for a file that does not give it.

        `every`: The turns from one frame to the next, for a file that does not give them; 1 by default.

        `revolution_period`: In s. It gives the column `time` to a file without one.

        `baseline`: The signal without beam, in the file's own numbers; by default 0, or the tomoscope's choice.

        `inverted`: Whether the bunch is a pulse downwards from the baseline.

        `transposed`: Whether each column is a frame, and not each row.

        `samples`: The length of a frame, for a file that has all frames in one series.

        `turn_column`: The column with each frame's turn: its number from 1, or its name.

        `time_column`: The column with each frame's time or, if transposed, with each sample's.

        `time_unit`: The unit of that column, such as "ns".

        `skip_lines`: The number of lines to ignore at the top of a text table.

        `decimal_mark`: '.' or ',', for a file that leaves it open or that groups thousands.

        `dataset`: The array to read from an HDF5 or `.npz` file; by default its only matrix.

        `last_line`: The last line to read, counted from the top, in a text file of several tables.
        """
        return call(
            "Read.Profiles",
            path,
            step,
            every,
            revolution_period,
            baseline,
            inverted,
            transposed,
            samples,
            turn_column,
            time_column,
            time_unit,
            skip_lines,
            decimal_mark,
            dataset,
            last_line,
        )

    @staticmethod
    def particles(
        path: os.PathLike[str] | str,
        turn: int | None = None,
        bunch: int | None = None,
        time_unit: str | None = None,
        unit: str | None = None,
        skip_lines: int = 0,
        decimal_mark: str | None = None,
        dataset: str | None = None,
        last_line: int | None = None,
        page: int | None = None,
    ) -> Distribution:
        """The particles that `Probe.particles` recorded or BLonD saved, at their absolute Δt, without those that were
        lost.

        `path`: A table with the columns `dt` and `dE`, or with two columns without names, in that order.

        `turn`: The recorded turn to take; the last by default.

        `bunch`: The bunch to take; by default all, as one.

        `time_unit`: The unit of Δt, such as "ns", for a file that states none.

        `unit`: That of ΔE, such as "MeV".

        `skip_lines`: The number of lines to ignore at the top of a text file.

        `decimal_mark`: '.' or ',', for a file that leaves it open or that groups thousands.

        `dataset`: The group to read from an HDF5 file; by default all its arrays.

        `last_line`: The last line to read, counted from the top, in a text file of several tables.

        `page`: The page to read from an SDDS file of several, counted from 1.
        """
        return call(
            "Read.Particles",
            path,
            turn,
            bunch,
            time_unit,
            unit,
            skip_lines,
            decimal_mark,
            dataset,
            last_line,
            page,
        )

    @staticmethod
    def ring(
        path: os.PathLike[str] | str,
        species: Species | None = None,
        momentum: float | None = None,
        alpha0: float | None = None,
        periods: int = 1,
        dispersion_per_pt: bool | None = None,
        skip_lines: int = 0,
        decimal_mark: str | None = None,
        dataset: str | None = None,
        last_line: int | None = None,
        page: int | None = None,
    ) -> Ring:
        """A ring with one empty station, its radiation and its `Twiss`, from a lattice file.

        `path`: A Twiss table of MAD-X or elegant, or any other table with named columns of optics.

        `species`: What circulates, in place of the file's. A plain table needs it.

        `momentum`: p in eV/c, in place of the file's. A plain table needs it.

        `alpha0`: The momentum compaction, in place of the file's. A plain table needs it.

        `periods`: How many times the file's lattice goes into the ring.

        `dispersion_per_pt`: Whether the dispersion is per PT = ΔE/pc, and not per δ. By default it is in a TFS file
        alone.

        `skip_lines`: The number of lines to ignore at the top of a text file.

        `decimal_mark`: '.' or ',', for a file that leaves it open or that groups thousands.

        `dataset`: The group to read from an HDF5 file; by default all its arrays.

        `last_line`: The last line to read, counted from the top, in a text file of several tables.

        `page`: The page to read from an SDDS file of several, counted from 1.
        """
        return call(
            "Read.Ring",
            path,
            species,
            momentum,
            alpha0,
            periods,
            dispersion_per_pt,
            skip_lines,
            decimal_mark,
            dataset,
            last_line,
            page,
        )

    @staticmethod
    def table(
        path: os.PathLike[str] | str,
        skip_lines: int = 0,
        decimal_mark: str | None = None,
        dataset: str | None = None,
        last_line: int | None = None,
        page: int | None = None,
    ) -> Table:
        """A table that a study saved, another Parquet file, every column of a text table, or the arrays of an HDF5 or
        NumPy file. Known units in a text header are converted to the library's.

        `path`: A table in text, TFS, SDDS, Parquet or HDF5, or a NumPy or MATLAB 7.3 file, or the folder of a
        recording that is under way.

        `skip_lines`: The number of lines to ignore at the top of a text file.

        `decimal_mark`: '.' or ',', for a file that leaves it open or that groups thousands.

        `dataset`: The array or group to read from an HDF5 or `.npz` file; by default all its arrays.

        `last_line`: The last line to read, counted from the top, in a text file of several tables.

        `page`: The page to read from an SDDS file of several, counted from 1.
        """
        return call("Read.Table", path, skip_lines, decimal_mark, dataset, last_line, page)

    @staticmethod
    def header(path: os.PathLike[str] | str, page: int | None = None) -> Table:
        """The header values of a MAD-X table or of a tomoscope's input file, or the parameters of an SDDS page, as a
        table of one row with a column for each. Known units of SDDS are converted to the library's. MAD-X states
        none, so its values stay as they are written.

        `path`: A TFS, SDDS or tomoscope file.

        `page`: The page to read from an SDDS file of several, counted from 1.
        """
        return call("Read.Header", path, page)


class ResonatorFit(Wrapper):
    """What `Wakefield.fit_resonators` has found."""

    @property
    def resonators(self) -> tuple[Resonator, ...]:
        """By rising frequency."""
        return call("ResonatorFit.get_Resonators", self)

    @property
    def residual(self) -> float:
        """The weighted rms of what they leave of the table, as a share of the table's own."""
        return call("ResonatorFit.get_Residual", self)


class RfProgram(Wrapper):
    """Designs RF programs before anything is tracked. The main system is the lowest harmonic, summed over the
    stations; impedance, modulation and noise are ignored.
    """

    @staticmethod
    def voltage_for_area(
        ring: Ring,
        area: Curve | float | Callable[[float], float],
        times: Iterable[float],
        second: Callable[[Ring], RfSystem] | None = None,
    ) -> Curve:
        """The main voltage in V that gives the bucket an area, linear between the times.

        `ring`: Its other systems stay as they are.

        `area`: In eV s.

        `times`: Rising, in s, and on one side of transition.

        `second`: Makes a further system for each trial ring, as in `trial => RfProgram.lengthening(trial, 2, 0.3)`.

        Throws `InputException`: No voltage gives that area. The message names the nearest.
        """
        return call("RfProgram.VoltageForArea", ring, area, times, second)

    @staticmethod
    def voltage_for_filling(
        ring: Ring,
        emittance: Curve | float | Callable[[float], float],
        filling: Curve | float | Callable[[float], float],
        times: Iterable[float],
        second: Callable[[Ring], RfSystem] | None = None,
    ) -> Curve:
        """The main voltage in V with which a bunch fills a share of the bucket's height, linear between the times.

        `ring`: Its other systems stay as they are.

        `emittance`: The area of the bunch's outermost orbit, in eV s.

        `filling`: √(H/H_sep) of that orbit, up to 1.

        `times`: Rising, in s, and on one side of transition.

        `second`: Makes a further system for each trial ring.
        """
        return call("RfProgram.VoltageForFilling", ring, emittance, filling, times, second)

    @staticmethod
    def lengthening(ring: Ring, multiple: int, ratio: Curve | float | Callable[[float], float]) -> RfSystem:
        """A system at a `multiple` of the main harmonic, with a `ratio` of its voltage, that defocuses at the
        synchronous phase. Above |cos φ_s|/multiple the well is double.
        """
        return call("RfProgram.Lengthening", ring, multiple, ratio)

    @staticmethod
    def shortening(ring: Ring, multiple: int, ratio: Curve | float | Callable[[float], float]) -> RfSystem:
        """A system at a `multiple` of the main harmonic, with a `ratio` of its voltage, that focuses at the
        synchronous phase.
        """
        return call("RfProgram.Shortening", ring, multiple, ratio)

    @staticmethod
    def flat_potential(ring: Ring, multiple: int) -> RfSystem:
        """The system at a `multiple` of the main harmonic that leaves the well quartic, with no focusing at its
        centre.
        """
        return call("RfProgram.FlatPotential", ring, multiple)

    @staticmethod
    def iso_adiabatic(from_: float, to: float, start: float, duration: float) -> Curve:
        """A voltage that keeps d(1/ω_s)/dt constant, as for capture. It is constant before and after.

        `from_`: The first voltage in V, which cannot be 0.

        `to`: The last voltage in V, of the same sign.

        `start`: In s.

        `duration`: In s.
        """
        return call("RfProgram.IsoAdiabatic", from_, to, start, duration)


class RfSystem(Wrapper):
    """One RF harmonic. Its kick is ΔE += qV sin(ω Δt + φ), with ω = 2πh/T unless a frequency is given. With φ = 0
    and qV > 0, a stationary bunch sits at Δt = 0 below transition and half a period later above it. The RF
    phase is continuous in time, so off the design frequency it slips against the clock, and keeps that slip
    when the offset ends.
    """

    def __init__(
        self,
        harmonic: int,
        voltage: Curve | float | Callable[[float], float],
        phase: Curve | float | Callable[[float], float] = DEFAULT,
        *,
        frequency: Curve | float | Callable[[float], float] | None = DEFAULT,
        frequency_offset: Curve | float | Callable[[float], float] = DEFAULT,
        modulation: Modulation | None = DEFAULT,
        noise: Noise | None = DEFAULT,
        amplitude_noise: Noise | None = DEFAULT,
        controller: CavityController | None = DEFAULT,
        parity: int = DEFAULT,
    ) -> None:
        """Makes a system from its harmonic number, its peak voltage in V and its phase in rad.

        `frequency`: A frequency in Hz that replaces the design value h/T.

        `frequency_offset`: What is added to the frequency, in Hz, as for slip stacking.

        `modulation`: A sinusoidal modulation of the phase.

        `noise`: Noise on the phase. Each system draws numbers of its own.

        `amplitude_noise`: Noise a on the voltage, which becomes V(1 + a). Its values are relative, where those of
        phase noise are in rad.

        `controller`: The cavities and loops that make its voltage, which is then their set point. Without one the
        voltage is ideal.

        `parity`: For `TwoBeams`: +1, the default, if its field is even about the centre of the cavity, and −1 if it
        is odd. The first system of a station sets the second beam's delay there: whole RF periods, or for an odd
        field whole periods and a half.
        """
        construct(
            self,
            harmonic,
            voltage,
            phase,
            frequency=frequency,
            frequency_offset=frequency_offset,
            modulation=modulation,
            noise=noise,
            amplitude_noise=amplitude_noise,
            controller=controller,
            parity=parity,
        )

    def replace(
        self,
        *,
        harmonic: int = DEFAULT,
        voltage: Curve | float | Callable[[float], float] = DEFAULT,
        phase: Curve | float | Callable[[float], float] = DEFAULT,
        frequency: Curve | float | Callable[[float], float] | None = DEFAULT,
        frequency_offset: Curve | float | Callable[[float], float] = DEFAULT,
        modulation: Modulation | None = DEFAULT,
        noise: Noise | None = DEFAULT,
        amplitude_noise: Noise | None = DEFAULT,
        controller: CavityController | None = DEFAULT,
        parity: int = DEFAULT,
    ) -> Self:
        """A copy with these properties changed."""
        return replaced(
            self,
            harmonic=harmonic,
            voltage=voltage,
            phase=phase,
            frequency=frequency,
            frequency_offset=frequency_offset,
            modulation=modulation,
            noise=noise,
            amplitude_noise=amplitude_noise,
            controller=controller,
            parity=parity,
        )

    @property
    def harmonic(self) -> int:
        """h, the number of RF periods in a turn."""
        return call("RfSystem.get_Harmonic", self)

    @property
    def voltage(self) -> Curve:
        """The peak RF voltage V in V, of either sign."""
        return call("RfSystem.get_Voltage", self)

    @property
    def phase(self) -> Curve:
        """φ in rad."""
        return call("RfSystem.get_Phase", self)

    @property
    def frequency(self) -> Curve | None:
        """A frequency in Hz that replaces the design value h/T."""
        return call("RfSystem.get_Frequency", self)

    @property
    def frequency_offset(self) -> Curve:
        """What is added to the frequency, in Hz, as for slip stacking."""
        return call("RfSystem.get_FrequencyOffset", self)

    @property
    def modulation(self) -> Modulation | None:
        """A sinusoidal modulation of the phase."""
        return call("RfSystem.get_Modulation", self)

    @property
    def noise(self) -> Noise | None:
        """Noise on the phase. Each system draws numbers of its own."""
        return call("RfSystem.get_Noise", self)

    @property
    def amplitude_noise(self) -> Noise | None:
        """Noise a on the voltage, which becomes V(1 + a). Its values are relative, where those of phase noise are in
        rad.
        """
        return call("RfSystem.get_AmplitudeNoise", self)

    @property
    def controller(self) -> CavityController | None:
        """The cavities and loops that make its voltage, which is then their set point. Without one the voltage is
        ideal.
        """
        return call("RfSystem.get_Controller", self)

    @property
    def parity(self) -> int:
        """For `TwoBeams`: +1, the default, if its field is even about the centre of the cavity, and −1 if it is odd.
        The first system of a station sets the second beam's delay there: whole RF periods, or for an odd field
        whole periods and a half.
        """
        return call("RfSystem.get_Parity", self)

    @staticmethod
    def barrier(
        voltage: Curve | float | Callable[[float], float],
        center: float,
        width: float,
        harmonics: int,
    ) -> tuple[RfSystem, ...]:
        """The harmonics of a barrier V sin(2π(Δt − center)/width), one period wide. They follow the revolution period,
        and are tapered to calm the ripple.

        `voltage`: V in V, at which their sum peaks. The barrier repels when qVη is positive.

        `center`: Δt of its middle, in s.

        `width`: Its whole width in s.

        `harmonics`: The highest harmonic used; about three times T/width gives a clean shape.
        """
        return call("RfSystem.Barrier", voltage, center, width, harmonics)

    @staticmethod
    def waveform(
        voltage: Curve | float | Callable[[float], float],
        shape: Callable[[float], float],
        harmonics: int,
    ) -> tuple[RfSystem, ...]:
        """The harmonics of any voltage that repeats every turn: its Fourier series, cut after `harmonics` terms.

        `voltage`: The factor in V by which the shape is multiplied.

        `shape`: A pure number, as a function of Δt/T from 0 to 1. Its mean must be zero.

        `harmonics`: The highest harmonic used.
        """
        return call("RfSystem.Waveform", voltage, shape, harmonics)


class Ring(Wrapper):
    """A synchrotron: an immutable description that any number of simulations can share. Vary it with `with_`."""

    def __init__(
        self,
        *,
        species: Species,
        circumference: float,
        ramp: Ramp,
        optics: Optics,
        stations: Iterable[Station],
        radiation: Radiation | None = DEFAULT,
        diffusion: Diffusion | None = DEFAULT,
        twiss: Twiss | None = DEFAULT,
        scattering: Scattering | None = DEFAULT,
        beamstrahlung: Beamstrahlung | None = DEFAULT,
        loops: Iterable[BeamLoop] = DEFAULT,
        apertures: Iterable[Aperture] = DEFAULT,
        start_time: float = DEFAULT,
    ) -> None:
        """A synchrotron: an immutable description that any number of simulations can share. Vary it with `with_`.

        `species`: What circulates.

        `circumference`: C in m.

        `ramp`: The program of the design particle.

        `optics`: The momentum compaction.

        `stations`: The stations, in the order that the beam meets them.

        `radiation`: Its synchrotron radiation; none by default.

        `diffusion`: Damping and diffusion besides the radiation's; none by default.

        `twiss`: The transverse optics, which only scattering needs; none by default.

        `scattering`: Intra-beam scattering, in tracking and in `Distribution.haissinski`; none by default.

        `beamstrahlung`: The radiation in collisions, in tracking and in `Distribution.haissinski`; none by default.

        `loops`: The beam loops, whose outputs add; none by default.

        `apertures`: Where particles are lost; nowhere by default.

        `start_time`: The time in s at turn 0, at which every curve is first read.
        """
        construct(
            self,
            species=species,
            circumference=circumference,
            ramp=ramp,
            optics=optics,
            stations=stations,
            radiation=radiation,
            diffusion=diffusion,
            twiss=twiss,
            scattering=scattering,
            beamstrahlung=beamstrahlung,
            loops=loops,
            apertures=apertures,
            start_time=start_time,
        )

    def replace(
        self,
        *,
        species: Species = DEFAULT,
        circumference: float = DEFAULT,
        ramp: Ramp = DEFAULT,
        optics: Optics = DEFAULT,
        stations: Iterable[Station] = DEFAULT,
        radiation: Radiation | None = DEFAULT,
        diffusion: Diffusion | None = DEFAULT,
        twiss: Twiss | None = DEFAULT,
        scattering: Scattering | None = DEFAULT,
        beamstrahlung: Beamstrahlung | None = DEFAULT,
        loops: Iterable[BeamLoop] = DEFAULT,
        apertures: Iterable[Aperture] = DEFAULT,
        start_time: float = DEFAULT,
    ) -> Self:
        """A copy with these properties changed."""
        return replaced(
            self,
            species=species,
            circumference=circumference,
            ramp=ramp,
            optics=optics,
            stations=stations,
            radiation=radiation,
            diffusion=diffusion,
            twiss=twiss,
            scattering=scattering,
            beamstrahlung=beamstrahlung,
            loops=loops,
            apertures=apertures,
            start_time=start_time,
        )

    @property
    def species(self) -> Species:
        """What circulates."""
        return call("Ring.get_Species", self)

    @property
    def circumference(self) -> float:
        """C in m."""
        return call("Ring.get_Circumference", self)

    @property
    def ramp(self) -> Ramp:
        """The program of the design particle."""
        return call("Ring.get_Ramp", self)

    @property
    def optics(self) -> Optics:
        """The momentum compaction."""
        return call("Ring.get_Optics", self)

    @property
    def stations(self) -> tuple[Station, ...]:
        """The stations, in the order that the beam meets them."""
        return call("Ring.get_Stations", self)

    @property
    def radiation(self) -> Radiation | None:
        """Its synchrotron radiation; none by default."""
        return call("Ring.get_Radiation", self)

    @property
    def diffusion(self) -> Diffusion | None:
        """Damping and diffusion besides the radiation's; none by default."""
        return call("Ring.get_Diffusion", self)

    @property
    def twiss(self) -> Twiss | None:
        """The transverse optics, which only scattering needs; none by default."""
        return call("Ring.get_Twiss", self)

    @property
    def scattering(self) -> Scattering | None:
        """Intra-beam scattering, in tracking and in `Distribution.haissinski`; none by default."""
        return call("Ring.get_Scattering", self)

    @property
    def beamstrahlung(self) -> Beamstrahlung | None:
        """The radiation in collisions, in tracking and in `Distribution.haissinski`; none by default."""
        return call("Ring.get_Beamstrahlung", self)

    @property
    def loops(self) -> tuple[BeamLoop, ...]:
        """The beam loops, whose outputs add; none by default."""
        return call("Ring.get_Loops", self)

    @property
    def apertures(self) -> tuple[Aperture, ...]:
        """Where particles are lost; nowhere by default."""
        return call("Ring.get_Apertures", self)

    @property
    def start_time(self) -> float:
        """The time in s at turn 0, at which every curve is first read."""
        return call("Ring.get_StartTime", self)

    def with_rf(self, *systems: RfSystem | Iterable[RfSystem]) -> Ring:
        """A copy of a one-station ring with these RF systems in place of its own."""
        return call("Ring.WithRf", self, *systems)

    def with_impedances(
        self,
        *sources: IImpedance | Callable[[float], complex] | Iterable[IImpedance | Callable[[float], complex]],
    ) -> Ring:
        """A copy of a one-station ring with these impedances in place of its own."""
        return call("Ring.WithImpedances", self, *sources)

    def with_controller(self, controller: CavityController | None) -> Ring:
        """A copy in which the first RF system has this controller, or with null the ideal voltage."""
        return call("Ring.WithController", self, controller)

    def reversed(self) -> Ring:
        """This ring as the antiparticle meets it, running the other way: station 0, and then the others backwards. The
        RF voltages change sign with the charge, so qV and the phases stay. An `Station.arc_energy_offset` stays
        with its arc.
        """
        return call("Ring.Reversed", self)

    def at(self, turn: int) -> RingState:
        """The design particle after `turn` turns."""
        return call("Ring.At", self, turn)

    def turn_at(self, time: float) -> int:
        """The first turn at which the ring's clock has reached `time` in s."""
        return call("Ring.TurnAt", self, time)

    def intensity_for(self, current: float, count: int) -> float:
        """The particles in each of `count` equal bunches that make a beam `current` in A at turn 0."""
        return call("Ring.IntensityFor", self, current, count)


class RingState(Wrapper):
    """The design particle after a number of turns, just before the first station."""

    @property
    def turn(self) -> int:
        """The number of turns made."""
        return call("RingState.get_Turn", self)

    @property
    def time(self) -> float:
        """The time on the ring's clock in s."""
        return call("RingState.get_Time", self)

    @property
    def momentum(self) -> float:
        """p in eV/c."""
        return call("RingState.get_Momentum", self)

    @property
    def energy(self) -> float:
        """The total energy E in eV."""
        return call("RingState.get_Energy", self)

    @property
    def beta(self) -> float:
        """β = v/c."""
        return call("RingState.get_Beta", self)

    @property
    def gamma(self) -> float:
        """γ = E/m."""
        return call("RingState.get_Gamma", self)

    @property
    def revolution_period(self) -> float:
        """T in s, which is 1 over the revolution frequency."""
        return call("RingState.get_RevolutionPeriod", self)

    @property
    def slip_factor(self) -> float:
        """The phase slip factor η = α0 − 1/γ², positive above transition."""
        return call("RingState.get_SlipFactor", self)

    @property
    def slip_factor1(self) -> float:
        """η1, of Δf_rev/f_rev = −δ(η + η1 δ + η2 δ²)."""
        return call("RingState.get_SlipFactor1", self)

    @property
    def slip_factor2(self) -> float:
        """η2, of Δf_rev/f_rev = −δ(η + η1 δ + η2 δ²)."""
        return call("RingState.get_SlipFactor2", self)


class Scattering(Wrapper):
    """Intra-beam scattering (IBS) after Bjorken and Mtingwa, and the Touschek lifetime after Piwinski. It needs
    the ring's `Ring.twiss` and each bunch's `Transverse`. Bunches do not scatter on each other.
    """

    def __init__(self, *, coulomb_log: float | None = DEFAULT) -> None:
        """Intra-beam scattering (IBS) after Bjorken and Mtingwa, and the Touschek lifetime after Piwinski. It needs
        the ring's `Ring.twiss` and each bunch's `Transverse`. Bunches do not scatter on each other.

        `coulomb_log`: The Coulomb logarithm Λ, to which the rates are proportional. By default it follows each
        bunch, as in MAD-X.
        """
        construct(self, coulomb_log=coulomb_log)

    def replace(self, *, coulomb_log: float | None = DEFAULT) -> Self:
        """A copy with these properties changed."""
        return replaced(self, coulomb_log=coulomb_log)

    @property
    def coulomb_log(self) -> float | None:
        """The Coulomb logarithm Λ, to which the rates are proportional. By default it follows each bunch, as in MAD-X."""
        return call("Scattering.get_CoulombLog", self)

    @overload
    @staticmethod
    def of(
        ring: Ring,
        bunch: Bunch,
        acceptance: Curve | float | Callable[[float], float] | None = None,
        grid: Grid | None = None,
    ) -> Table:
        """The growth rates and the Touschek lifetime of bunches at turn 0, without tracking.

        `ring`: It needs a `Ring.twiss`. Its `Ring.scattering` decides whether equilibria include scattering.

        `bunches`: Matched bunches get their induced voltage. A bi-Gaussian or a coasting beam is taken as given.

        `acceptance`: The largest |δ| that the lattice holds, as a number or a curve of s in m. The bucket may allow
        less.

        `grid`: The bins for matching.

        Result: A row per `bunch`: `emittance_x` and `emittance_y` in m, `sigma_dE` in eV, `effective_length` in s,
        `coulomb_log`, the amplitudes' `rate_x`, `rate_y` and `rate_z` in 1/s, the smallest `acceptance`, and
        `touschek_lifetime` in s, which is NaN without RF or an acceptance.
        """

    @overload
    @staticmethod
    def of(
        ring: Ring,
        bunches: Iterable[Bunch],
        acceptance: Curve | float | Callable[[float], float] | None = None,
        grid: Grid | None = None,
    ) -> Table:
        """The growth rates and the Touschek lifetime of bunches at turn 0, without tracking.

        `ring`: It needs a `Ring.twiss`. Its `Ring.scattering` decides whether equilibria include scattering.

        `bunches`: Matched bunches get their induced voltage. A bi-Gaussian or a coasting beam is taken as given.

        `acceptance`: The largest |δ| that the lattice holds, as a number or a curve of s in m. The bucket may allow
        less.

        `grid`: The bins for matching.

        Result: A row per `bunch`: `emittance_x` and `emittance_y` in m, `sigma_dE` in eV, `effective_length` in s,
        `coulomb_log`, the amplitudes' `rate_x`, `rate_y` and `rate_z` in 1/s, the smallest `acceptance`, and
        `touschek_lifetime` in s, which is NaN without RF or an acceptance.
        """

    @staticmethod
    def of(*args: Any, **kwargs: Any) -> Any:
        """of(ring: Ring, bunch: Bunch, acceptance: Curve | float | Callable[[float], float] | None = None, grid: Grid
        | None = None)

        The growth rates and the Touschek lifetime of bunches at turn 0, without tracking.

        `ring`: It needs a `Ring.twiss`. Its `Ring.scattering` decides whether equilibria include scattering.

        `bunches`: Matched bunches get their induced voltage. A bi-Gaussian or a coasting beam is taken as given.

        `acceptance`: The largest |δ| that the lattice holds, as a number or a curve of s in m. The bucket may allow
        less.

        `grid`: The bins for matching.

        Result: A row per `bunch`: `emittance_x` and `emittance_y` in m, `sigma_dE` in eV, `effective_length` in s,
        `coulomb_log`, the amplitudes' `rate_x`, `rate_y` and `rate_z` in 1/s, the smallest `acceptance`, and
        `touschek_lifetime` in s, which is NaN without RF or an acceptance.

        of(ring: Ring, bunches: Iterable[Bunch], acceptance: Curve | float | Callable[[float], float] | None = None,
        grid: Grid | None = None)

        The growth rates and the Touschek lifetime of bunches at turn 0, without tracking.

        `ring`: It needs a `Ring.twiss`. Its `Ring.scattering` decides whether equilibria include scattering.

        `bunches`: Matched bunches get their induced voltage. A bi-Gaussian or a coasting beam is taken as given.

        `acceptance`: The largest |δ| that the lattice holds, as a number or a curve of s in m. The bucket may allow
        less.

        `grid`: The bins for matching.

        Result: A row per `bunch`: `emittance_x` and `emittance_y` in m, `sigma_dE` in eV, `effective_length` in s,
        `coulomb_log`, the amplitudes' `rate_x`, `rate_y` and `rate_z` in 1/s, the smallest `acceptance`, and
        `touschek_lifetime` in s, which is NaN without RF or an acceptance.
        """
        return call("Scattering.Of", *args, **kwargs)


class Simulation(Wrapper):
    """A beam in a ring, turn by turn. It matches the bunches, chooses grids and solvers, and holds all the state
    of a run.
    """

    @overload
    def __init__(self, ring: Ring, bunch: Bunch, options: SimulationOptions | None = None) -> None:
        """Makes the particles of one bunch.

        Throws `InputException`: A description is impossible.
        """

    @overload
    def __init__(self, ring: Ring, bunches: Iterable[Bunch], options: SimulationOptions | None = None) -> None:
        """Makes the particles of several bunches, which are matched together and numbered in this order.

        Throws `InputException`: A description is impossible.
        """

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        """__init__(ring: Ring, bunch: Bunch, options: SimulationOptions | None = None)

        Makes the particles of one bunch.

        Throws `InputException`: A description is impossible.

        __init__(ring: Ring, bunches: Iterable[Bunch], options: SimulationOptions | None = None)

        Makes the particles of several bunches, which are matched together and numbered in this order.

        Throws `InputException`: A description is impossible.
        """
        construct(self, *args, **kwargs)

    def save_checkpoint(self, path: os.PathLike[str] | str) -> None:
        """Writes the beam and everything that it remembers to a file to restart from, or replaces that file. Recorded
        tables are not part of it.

        `path`: Relative to the script.
        """
        call("CheckpointFiles.SaveCheckpoint", self, path)

    def load_checkpoint(self, path: os.PathLike[str] | str) -> None:
        """Takes the turn, the time, the particles and the memories from a checkpoint. The ring may be another one:
        what it cannot take over starts from the beam as it is.

        `path`: Relative to the script.

        Throws `InputException`: The file is damaged, its bunches have other numbers of macroparticles, or its ring
        had another energy at that time.
        """
        call("CheckpointFiles.LoadCheckpoint", self, path)

    @property
    def ring(self) -> Ring:
        """The ring."""
        return call("Simulation.get_Ring", self)

    @property
    def options(self) -> SimulationOptions:
        """The options."""
        return call("Simulation.get_Options", self)

    @property
    def turn(self) -> int:
        """The number of turns made."""
        return call("Simulation.get_Turn", self)

    @property
    def time(self) -> float:
        """The time on the ring's clock, in s."""
        return call("Simulation.get_Time", self)

    @property
    def state(self) -> RingState:
        """The design particle now."""
        return call("Simulation.get_State", self)

    @property
    def beam(self) -> Beam:
        """The macroparticles."""
        return call("Simulation.get_Beam", self)

    @property
    def profile(self) -> Table:
        """The line density now, as from `Probe.profile`."""
        return call("Simulation.get_Profile", self)

    @property
    def induced_voltage(self) -> Table:
        """The induced voltage now, as from `Probe.induced_voltage`."""
        return call("Simulation.get_InducedVoltage", self)

    @property
    def warnings(self) -> tuple[Warning, ...]:
        """What has been found doubtful so far."""
        return call("Simulation.get_Warnings", self)

    def run(self, turns: int) -> None:
        """Tracks this many more turns, unless `Simulation.stop` is called."""
        call("Simulation.Run", self, turns)

    def run_until(self, time: float) -> None:
        """Tracks to the first turn at which the clock has reached `time` in s."""
        call("Simulation.RunUntil", self, time)

    def record(
        self,
        probe: IProbe | Callable[[Simulation], Table | Rows],
        every: int = 1,
        from_: int = 0,
        until: int | None = None,
    ) -> Table:
        """A table that gets the probe's rows at the turns `from_`, from + `every` and so on, up to and including
        `until`. If the present turn is one of them, its rows are taken at once: at turn 0 they show the beam before
        tracking.
        """
        return call("Simulation.Record", self, probe, every, from_, until)

    def measure(self, probe: IProbe | Callable[[Simulation], Table | Rows]) -> Table:
        """The probe's rows for the present turn. One that is `IStateful` is copied first, and does not change."""
        return call("Simulation.Measure", self, probe)

    def cavity_signals(self, system: int = 0, group: int = 0) -> Table:
        """One cavity along the turn just tracked, as from `Probe.cavity_signals`."""
        return call("Simulation.CavitySignals", self, system, group)

    def every(self, turns: int, action: Callable[[Simulation], object], stateless: bool = False) -> None:
        """Calls an action after every turn whose number is a multiple of `turns`, once the recorders have their rows.

        `turns`: The turns between two calls.

        `action`: It may read the simulation, and call `Simulation.set`, `Simulation.set_coordinates`,
        `Simulation.inject` and `Simulation.stop`.

        `stateless`: Promises that the action changes nothing but the simulation, and no variable of the script.
        Only then can the run be resumed from a checkpoint.
        """
        call("Simulation.Every", self, turns, action, stateless)

    def stop(self) -> None:
        """Ends the present run after this turn. It is meant for an action given to `Simulation.every`."""
        call("Simulation.Stop", self)

    def set(self, name: str, value: float) -> None:
        """Gives a knob a new value, which acts from the next turn tracked."""
        call("Simulation.Set", self, name, value)

    def get(self, name: str) -> float:
        """The present value of a knob."""
        return call("Simulation.Get", self, name)

    # Not generated: simulation.CopyOf<T>(T original) → T

    def inject(self, *bunches: Bunch | Iterable[Bunch]) -> None:
        """Adds bunches, which are matched to the ring as it is now, with the voltage of the beam in it, and numbered
        after those that are there. They bring no wake history.
        """
        call("Simulation.Inject", self, *bunches)

    def extract(self, harmonic: int, to: Ring, bucket: int = 0) -> tuple[Bunch, ...]:
        """The beam as bunches for the next ring: one for each occupied bucket of a harmonic, with its own particles
        and intensity. The first is centred in `bucket`, and the others keep their distance in time. This simulation
        does not change. Particles that are uncaptured, or in a nearly empty bucket, go along with the nearest
        bunch.

        `harmonic`: Counts the buckets here, as for `Probe.buckets`.

        `to`: The next ring, at its turn 0.

        `bucket`: The bucket there that takes the first bunch.

        Throws `InputException`: The momentum or the spacing does not fit that ring.
        """
        return call("Simulation.Extract", self, harmonic, to, bucket)

    def set_coordinates(self, delta_t: Iterable[float], delta_e: Iterable[float]) -> None:
        """Moves the macroparticles, between two runs or from an action. The wakes that they have left behind stay.

        `delta_t`: Δt in s of all of them, in the order of `Beam.delta_t`. A lost one keeps its NaN.

        `delta_e`: ΔE in eV, in the same order.

        Throws `InputException`: The lists do not fit the beam, which then stays as it was.
        """
        call("Simulation.SetCoordinates", self, delta_t, delta_e)


class SimulationOptions(Wrapper):
    """Numerical choices. Every one has a sound default."""

    def __init__(
        self,
        *,
        seed: int | None = DEFAULT,
        grid: Grid | None = DEFAULT,
        drift: Drift = DEFAULT,
        periodic: bool = DEFAULT,
        single_precision: bool = DEFAULT,
        engine: Engine | None = DEFAULT,
        renew_wakes_every: int = DEFAULT,
        checkpoint_every: float = DEFAULT,
    ) -> None:
        """Numerical choices. Every one has a sound default.

        `seed`: The seed of all random numbers. Null means a fixed one, or in a scan that of the point, so that a
        script gives the same results every time.

        `grid`: The bins of the profile and the induced voltage. By default they are chosen from the beam and the
        impedances.

        `drift`: The drift equation; exact by default.

        `periodic`: Whether Δt wraps around the turn. By default it does if the beam starts coasting. Only for a
        ring of one station.

        `single_precision`: Whether particles are kept and moved in 32-bit floats: faster, in half the memory, with
        seven digits within each bunch. Profiles, wakes and statistics stay in doubles.

        `engine`: What moves the particles. Null means that of `--engine`, or else `Engine.cpu`.

        `renew_wakes_every`: The turns between two solutions of the wakes that die within a turn; 1 by default. More
        is an approximation for many nodes, which spares the profile and its message, and warns.

        `checkpoint_every`: The wall time in s of tracking between two checkpoints of a study; 600 by default. With
        infinity, only a signal causes one.
        """
        construct(
            self,
            seed=seed,
            grid=grid,
            drift=drift,
            periodic=periodic,
            single_precision=single_precision,
            engine=engine,
            renew_wakes_every=renew_wakes_every,
            checkpoint_every=checkpoint_every,
        )

    def replace(
        self,
        *,
        seed: int | None = DEFAULT,
        grid: Grid | None = DEFAULT,
        drift: Drift = DEFAULT,
        periodic: bool = DEFAULT,
        single_precision: bool = DEFAULT,
        engine: Engine | None = DEFAULT,
        renew_wakes_every: int = DEFAULT,
        checkpoint_every: float = DEFAULT,
    ) -> Self:
        """A copy with these properties changed."""
        return replaced(
            self,
            seed=seed,
            grid=grid,
            drift=drift,
            periodic=periodic,
            single_precision=single_precision,
            engine=engine,
            renew_wakes_every=renew_wakes_every,
            checkpoint_every=checkpoint_every,
        )

    @property
    def seed(self) -> int | None:
        """The seed of all random numbers. Null means a fixed one, or in a scan that of the point, so that a script
        gives the same results every time.
        """
        return call("SimulationOptions.get_Seed", self)

    @property
    def grid(self) -> Grid | None:
        """The bins of the profile and the induced voltage. By default they are chosen from the beam and the
        impedances.
        """
        return call("SimulationOptions.get_Grid", self)

    @property
    def drift(self) -> Drift:
        """The drift equation; exact by default."""
        return call("SimulationOptions.get_Drift", self)

    @property
    def periodic(self) -> bool:
        """Whether Δt wraps around the turn. By default it does if the beam starts coasting. Only for a ring of one
        station.
        """
        return call("SimulationOptions.get_Periodic", self)

    @property
    def single_precision(self) -> bool:
        """Whether particles are kept and moved in 32-bit floats: faster, in half the memory, with seven digits within
        each bunch. Profiles, wakes and statistics stay in doubles.
        """
        return call("SimulationOptions.get_SinglePrecision", self)

    @property
    def engine(self) -> Engine | None:
        """What moves the particles. Null means that of `--engine`, or else `Engine.cpu`."""
        return call("SimulationOptions.get_Engine", self)

    @property
    def renew_wakes_every(self) -> int:
        """The turns between two solutions of the wakes that die within a turn; 1 by default. More is an approximation
        for many nodes, which spares the profile and its message, and warns.
        """
        return call("SimulationOptions.get_RenewWakesEvery", self)

    @property
    def checkpoint_every(self) -> float:
        """The wall time in s of tracking between two checkpoints of a study; 600 by default. With infinity, only a
        signal causes one.
        """
        return call("SimulationOptions.get_CheckpointEvery", self)


class Solver(Wrapper):
    """How the profile of the beam is turned into the induced voltage of one source. Set it only to override the
    default, which keeps the multi-turn wake where it matters.
    """

    phasor: Static[Solver] = Static("Solver.get_Phasor")
    """For resonators: an exact recursion over the bins, with the whole multi-turn wake, at a cost that does not
    depend on Q.
    """

    derivative: Static[Solver] = Static("Solver.get_Derivative")
    """For a constant Z/n and space charge: the central difference of the profile."""

    music: Static[Solver] = Static("Solver.get_Music")
    """For resonators: particle by particle, without bins (MuSiC). Serial and slow, so meant as a cross-check."""

    periodic: Static[Solver] = Static("Solver.get_Periodic")
    """Z at the revolution harmonics only: the steady state of a beam that never changes. It gives no Robinson or
    coupled-bunch growth.
    """

    semi_analytic: Static[Solver] = Static("Solver.get_SemiAnalytic")
    """For resonators: the exact voltage of a current that is linear between the bin centres."""

    @staticmethod
    def time_domain(turns: int | None = None) -> Solver:
        """For any source with a wake: convolution with the wake, averaged over the bins.

        `turns`: The number of earlier turns kept for the multi-turn wake; by default as many as matter.
        """
        return call("Solver.TimeDomain", turns)

    @staticmethod
    def frequency_domain(resolution: float | None = None, turns: int | None = None) -> Solver:
        """For any source: the product of Z and the beam's spectrum.

        `resolution`: The largest frequency step allowed, in Hz; by default refined until the voltage settles.

        `turns`: The number of earlier turns kept for the multi-turn wake; by default as many as matter.
        """
        return call("Solver.FrequencyDomain", resolution, turns)


class Species(Wrapper):
    """What circulates. For an ion, mass and charge are those of the whole ion, as are momenta and energies
    everywhere.
    """

    def __init__(self, name: str, mass: float, charge: float, *, lifetime: float = DEFAULT) -> None:
        """Makes a species from its mass in eV/c² and its signed charge in e.

        `lifetime`: The mean lifetime τ at rest, in s. By default it is infinite, and nothing decays. In an arc of
        length L the intensity falls by exp(−Lm/(pcτ)). The macroparticles get lighter, and none is lost.
        """
        construct(self, name, mass, charge, lifetime=lifetime)

    def replace(
        self,
        *,
        name: str = DEFAULT,
        mass: float = DEFAULT,
        charge: float = DEFAULT,
        lifetime: float = DEFAULT,
    ) -> Self:
        """A copy with these properties changed."""
        return replaced(self, name=name, mass=mass, charge=charge, lifetime=lifetime)

    proton: Static[Species] = Static("Species.get_Proton")
    """The proton, with its mass from CODATA 2022."""

    antiproton: Static[Species] = Static("Species.get_Antiproton")
    """The antiproton."""

    electron: Static[Species] = Static("Species.get_Electron")
    """The electron, with its mass from CODATA 2022."""

    positron: Static[Species] = Static("Species.get_Positron")
    """The positron."""

    muon: Static[Species] = Static("Species.get_Muon")
    """The negative muon, which decays. Its mass is from CODATA 2022, and its lifetime from the Particle Data
    Group.
    """

    antimuon: Static[Species] = Static("Species.get_Antimuon")
    """The positive muon."""

    @property
    def name(self) -> str:
        """A label for reports."""
        return call("Species.get_Name", self)

    @property
    def mass(self) -> float:
        """m in eV/c²."""
        return call("Species.get_Mass", self)

    @property
    def charge(self) -> float:
        """q in e, with its sign."""
        return call("Species.get_Charge", self)

    @property
    def lifetime(self) -> float:
        """The mean lifetime τ at rest, in s. By default it is infinite, and nothing decays. In an arc of length L the
        intensity falls by exp(−Lm/(pcτ)). The macroparticles get lighter, and none is lost.
        """
        return call("Species.get_Lifetime", self)


class Station(Wrapper):
    """A place that kicks the beam, and the arc that follows it. `new Station()` is empty: it only divides the
    ring.
    """

    def __init__(
        self,
        *,
        rf: Iterable[RfSystem] = DEFAULT,
        impedances: Iterable[IImpedance | Callable[[float], complex]] = DEFAULT,
        feedbacks: Iterable[BunchFeedback] = DEFAULT,
        elements: Iterable[IElement | Callable[[ParticleBlock], None]] = DEFAULT,
        position: float | None = DEFAULT,
        arc_energy_offset: Curve | float | Callable[[float], float] = DEFAULT,
    ) -> None:
        """A place that kicks the beam, and the arc that follows it. `new Station()` is empty: it only divides the
        ring.

        `rf`: The RF systems, whose kicks add. Give several for a double RF system, or for bunch splitting and
        merging.

        `impedances`: The impedances that act here, once a turn and at full strength.

        `feedbacks`: The bunch-by-bunch feedbacks, such as a `Damper`, whose voltages add.

        `elements`: Your own actions on the particles, applied in this order after the kick.

        `position`: Where it stands, as a fraction of the turn from 0 to below 1. By default station k of K stands
        at k/K.

        `arc_energy_offset`: What is added to the design energy in the arc after this station, in eV, as for tapered
        magnets.
        """
        construct(
            self,
            rf=rf,
            impedances=impedances,
            feedbacks=feedbacks,
            elements=elements,
            position=position,
            arc_energy_offset=arc_energy_offset,
        )

    def replace(
        self,
        *,
        rf: Iterable[RfSystem] = DEFAULT,
        impedances: Iterable[IImpedance | Callable[[float], complex]] = DEFAULT,
        feedbacks: Iterable[BunchFeedback] = DEFAULT,
        elements: Iterable[IElement | Callable[[ParticleBlock], None]] = DEFAULT,
        position: float | None = DEFAULT,
        arc_energy_offset: Curve | float | Callable[[float], float] = DEFAULT,
    ) -> Self:
        """A copy with these properties changed."""
        return replaced(
            self,
            rf=rf,
            impedances=impedances,
            feedbacks=feedbacks,
            elements=elements,
            position=position,
            arc_energy_offset=arc_energy_offset,
        )

    @property
    def rf(self) -> tuple[RfSystem, ...]:
        """The RF systems, whose kicks add. Give several for a double RF system, or for bunch splitting and merging."""
        return call("Station.get_Rf", self)

    @property
    def impedances(self) -> tuple[IImpedance, ...]:
        """The impedances that act here, once a turn and at full strength."""
        return call("Station.get_Impedances", self)

    @property
    def feedbacks(self) -> tuple[BunchFeedback, ...]:
        """The bunch-by-bunch feedbacks, such as a `Damper`, whose voltages add."""
        return call("Station.get_Feedbacks", self)

    @property
    def elements(self) -> tuple[IElement, ...]:
        """Your own actions on the particles, applied in this order after the kick."""
        return call("Station.get_Elements", self)

    @property
    def position(self) -> float | None:
        """Where it stands, as a fraction of the turn from 0 to below 1. By default station k of K stands at k/K."""
        return call("Station.get_Position", self)

    @property
    def arc_energy_offset(self) -> Curve:
        """What is added to the design energy in the arc after this station, in eV, as for tapered magnets."""
        return call("Station.get_ArcEnergyOffset", self)


class SynchroFilter(Wrapper):
    """The lead filter of a synchro loop. Its gain is 1 for slow changes and a for fast ones."""

    lhc: Static[SynchroFilter] = Static("SynchroFilter.get_Lhc")
    """The LHC's, which follows the synchrotron frequency: a = 5.25 − f_s0/20 Hz and r = 2πQ_s √(a/(1 + g/(g_s
    √a))). It needs f_s0 below 105 Hz.
    """

    @staticmethod
    def lead(
        ratio: Curve | float | Callable[[float], float],
        corner: Curve | float | Callable[[float], float],
    ) -> SynchroFilter:
        """A filter of your own settings.

        `ratio`: a, a pure number.

        `corner`: r, in rad per update.
        """
        return call("SynchroFilter.Lead", ratio, corner)


class Table(_extras.TableExtras):
    """Named columns with units. A table from `record` grows as the run goes on; every method here gives a copy."""

    @property
    def columns(self) -> tuple[Column, ...]:
        """The columns, in order."""
        return call("Table.get_Columns", self)

    @property
    def row_count(self) -> int:
        """The number of rows."""
        return call("Table.get_RowCount", self)

    @property
    def description(self) -> str:
        """What the table holds, in a sentence that is stored with it; may be empty."""
        return call("Table.get_Description", self)

    # Not generated: table[string column] → double[]

    # Not generated: Table.From<T>(IEnumerable<T> rows) → Table

    def text(self, column: str) -> tuple[str, ...]:
        """A copy of a column as text."""
        return call("Table.Text", self, column)

    @overload
    def where(self, column: str, value: bool) -> Table:
        """The rows in which a column of flags has this value."""

    @overload
    def where(self, column: str, value: float) -> Table:
        """The rows in which a column has exactly this value."""

    @overload
    def where(self, column: str, test: Callable[[float], bool]) -> Table:
        """The rows in which a column's number passes a test, as in `where("turn", turn => turn > 5000)`."""

    @overload
    def where(self, column: str, value: str) -> Table:
        """The rows in which a column has exactly this text."""

    def where(self, *args: Any, **kwargs: Any) -> Any:
        """where(column: str, value: bool)

        The rows in which a column of flags has this value.

        where(column: str, value: float)

        The rows in which a column has exactly this value.

        where(column: str, test: Callable[[float], bool])

        The rows in which a column's number passes a test, as in `where("turn", turn => turn > 5000)`.

        where(column: str, value: str)

        The rows in which a column has exactly this text.
        """
        return call("Table.Where", self, *args, **kwargs)

    def with_(self, name: str, values: Iterable[float], unit: str = "") -> Table:
        """A copy with one more column of numbers, or with the column of that name replaced."""
        return call("Table.With", self, name, values, unit)

    def to_string(self) -> str:
        """The header and the first and last rows, aligned."""
        return call("Table.ToString", self)


class TransferFunction(Wrapper):
    """The complex gain H(f) of a pick-up, a cable, a filter or an oscilloscope, for an `Instrument`. Signals go as
    exp(+jωt), so a delay τ is exp(−jωτ).
    """

    @staticmethod
    def of(gain: Callable[[float], complex]) -> TransferFunction:
        """Your own formula for H, against the frequency in Hz from 0 upwards."""
        return call("TransferFunction.Of", gain)

    @staticmethod
    def from_table(
        frequencies: Iterable[float],
        magnitudes: Iterable[float],
        phases: Iterable[float] | None = None,
    ) -> TransferFunction:
        """A measured response. Magnitude and phase are linear between the rows.

        `frequencies`: Rising, in Hz. Below the first the magnitude holds, and after the last it is zero.

        `magnitudes`: |H| as a factor on amplitudes, not in dB.

        `phases`: In rad, wrapped or not, with steps under π; by default 0. Below the first row the phase goes
        linearly to 0.
        """
        return call("TransferFunction.FromTable", frequencies, magnitudes, phases)

    @staticmethod
    def low_pass(cutoff: float, order: int = 1) -> TransferFunction:
        """A Butterworth filter, with |H|² = 1/(1 + (f/f_c)^(2 order)). The first order is an RC circuit.

        `cutoff`: f_c in Hz, where the gain is −3 dB.

        `order`: The number of poles.
        """
        return call("TransferFunction.LowPass", cutoff, order)

    @staticmethod
    def high_pass(cutoff: float) -> TransferFunction:
        """H = jf/(f_c + jf): the droop of a wall-current monitor or a capacitive pick-up.

        `cutoff`: f_c in Hz, where the gain is −3 dB.
        """
        return call("TransferFunction.HighPass", cutoff)

    @staticmethod
    def gaussian(bandwidth: float) -> TransferFunction:
        """An oscilloscope with a Gaussian response and no delay. It smears a bunch by σ = √(ln 2)/(2π bandwidth).

        `bandwidth`: In Hz, where the gain is −3 dB.
        """
        return call("TransferFunction.Gaussian", bandwidth)

    @staticmethod
    def cable(decibels: float, frequency: float) -> TransferFunction:
        """A coaxial cable with the skin effect, without its transit time: H = exp(−(1 + j) a √(f/f₀)). It gives a
        bunch a long tail.

        `decibels`: The loss of the whole cable at f₀, in dB. That is 8.686 a.

        `frequency`: f₀ in Hz.
        """
        return call("TransferFunction.Cable", decibels, frequency)

    def at(self, frequency: float) -> complex:
        """H at a frequency in Hz, of either sign."""
        return call("TransferFunction.At", self, frequency)


class Transverse(Wrapper):
    """The transverse emittances with which a bunch starts. They are rms values, without π. In tracking they follow
    the ramp, the radiation and the scattering, and `Probe.transverse` shows them.
    """

    def replace(self, *, coupling: float | None = DEFAULT) -> Self:
        """A copy with these properties changed."""
        return replaced(self, coupling=coupling)

    @property
    def coupling(self) -> float | None:
        """κ. If it is given, the sum of the two emittances is shared after every turn so that ε_y = κε_x."""
        return call("Transverse.get_Coupling", self)

    @staticmethod
    def geometric(x: float, y: float) -> Transverse:
        """From ε_x and ε_y in m."""
        return call("Transverse.Geometric", x, y)

    @staticmethod
    def normalized(x: float, y: float) -> Transverse:
        """From βγε_x and βγε_y in m."""
        return call("Transverse.Normalized", x, y)

    @staticmethod
    def equilibrium(coupling: float) -> Transverse:
        """Those at which the ring's radiation and scattering balance, with ε_y/ε_x as the coupling."""
        return call("Transverse.Equilibrium", coupling)


class Tuning(Wrapper):
    """Tunes cavities for a ring that is evenly filled, at turn 0. The bunches are matched with all of the ring's
    impedance and cavity controllers.
    """

    @staticmethod
    def passive_cavity(
        ring: Ring,
        bunch: Bunch,
        count: int,
        cavity: TunedResonator,
        voltage: float | None = None,
    ) -> TunedResonator:
        """The passive harmonic cavity (Landau cavity) with the detuning at which the beam builds up a voltage in it,
        on the side that lengthens the bunches.

        `ring`: The ring, without this cavity.

        `bunch`: Each of the bunches.

        `count`: How many; it must divide the harmonic number.

        `cavity`: Its harmonic counts revolutions: 3h for a third-harmonic cavity.

        `voltage`: In V; by default that of `RfProgram.flat_potential`.

        Throws `InputException`: The beam cannot build up that voltage. The message names the current that would.
        """
        return call("Tuning.PassiveCavity", ring, bunch, count, cavity, voltage)

    @staticmethod
    def optimum_detuning(ring: Ring, bunch: Bunch, count: int, r_over_q: float) -> float:
        """The detuning in Hz of the main cavities at which they need the least power: −sgn η · f_rf (R/Q) I |⟨cos(ωΔt
        + φ)⟩|/|V|.

        `ring`: The ring, with any passive cavity.

        `bunch`: Each of the bunches.

        `count`: How many; it must divide the harmonic number.

        `rOverQ`: R/Q in Ω of all main cavities together, by the circuit definition.
        """
        return call("Tuning.OptimumDetuning", ring, bunch, count, r_over_q)


class Twiss(Wrapper):
    """The transverse optics round a ring, from which scattering is worked out. `Read.ring` takes them from a file.
    Rows hold the values at the ends of elements. Between two rows, β and D follow the cubics that have their
    slopes.
    """

    def __init__(self, table: Table | Rows) -> None:
        """Takes the columns of `Twiss.table`, in m and with the dispersion per δ. They may also have the names of
        MAD-X or elegant, in any case. Vertical dispersion that is left out is zero.
        """
        construct(self, table)

    @property
    def table(self) -> Table:
        """The columns `s`, `beta_x` and `dispersion_x` in m, `alpha_x`, and `slope_x`, which is D′; and the same for
        y. The dispersion is per δ = Δp/p.
        """
        return call("Twiss.get_Table", self)


class TwoBeams(Wrapper):
    """Two beams that run against each other in one ring, and share the resonators that have a `Resonator.parity`.
    The second beam is the antiparticle in `Ring.reversed`. Both start each turn together at station 0. At a
    station with a shared resonator, one beam must have passed whole before the other begins. Beam loops, cavity
    controllers, bunch feedbacks and RF noise are refused.
    """

    def __init__(
        self,
        ring: Ring,
        first: Iterable[Bunch],
        second: Iterable[Bunch],
        options: SimulationOptions | None = None,
    ) -> None:
        """Makes the particles of both beams, which are matched to each other's voltage.

        `ring`: The ring as the first beam meets it.

        `first`: The bunches of the first beam.

        `second`: The bunches of the second beam, whose buckets count from its own design particle.

        `options`: For both beams. They draw different random numbers from the one seed.

        Throws `InputException`: A description is impossible, or the beams overlap at a shared resonator.
        """
        construct(self, ring, first, second, options)

    def save_checkpoint(self, path: os.PathLike[str] | str) -> None:
        """Writes both beams and everything that they remember to one file. Either beam's own method does the same.

        `path`: Relative to the script.
        """
        call("TwoBeamCheckpoints.SaveCheckpoint", self, path)

    def load_checkpoint(self, path: os.PathLike[str] | str) -> None:
        """Takes both beams from a checkpoint of two beams. Either beam's own method does the same.

        `path`: Relative to the script.
        """
        call("TwoBeamCheckpoints.LoadCheckpoint", self, path)

    @property
    def first(self) -> Simulation:
        """The first beam, to record, read and change like any simulation. It refuses its own `run`."""
        return call("TwoBeams.get_First", self)

    @property
    def second(self) -> Simulation:
        """The second beam. It numbers the stations in the order in which it meets them."""
        return call("TwoBeams.get_Second", self)

    @property
    def turn(self) -> int:
        """The number of turns made."""
        return call("TwoBeams.get_Turn", self)

    @property
    def time(self) -> float:
        """The time on the ring's clock, in s."""
        return call("TwoBeams.get_Time", self)

    def run(self, turns: int) -> None:
        """Tracks both beams for this many more turns, unless the `Simulation.stop` of either is called."""
        call("TwoBeams.Run", self, turns)

    def run_until(self, time: float) -> None:
        """Tracks both beams to the first turn at which the clock has reached `time` in s."""
        call("TwoBeams.RunUntil", self, time)

    def set(self, name: str, value: float) -> None:
        """Gives a knob a new value for both beams, as the `Simulation.set` of either does."""
        call("TwoBeams.Set", self, name, value)


class Units(Wrapper):
    """Unit suffixes for any number: `450.GeV`, `1.2.ns`. Each gives a `double` in the library's units. Those are
    SI, but energy is in eV and charge in e: multiply a charge by `Constants.elementary_charge` for coulombs.
    Small units divide by an exact power of ten, so that `3.ns == 3e-9`.
    """

    @staticmethod
    def eV(value: float) -> float:
        """Energy in eV, momentum in eV/c or mass in eV/c²."""
        return call("Units.get_eV", value)

    @staticmethod
    def keV(value: float) -> float:
        """Energy in eV, momentum in eV/c or mass in eV/c², from a number of keV."""
        return call("Units.get_keV", value)

    @staticmethod
    def MeV(value: float) -> float:
        """Energy in eV, momentum in eV/c or mass in eV/c², from a number of MeV."""
        return call("Units.get_MeV", value)

    @staticmethod
    def GeV(value: float) -> float:
        """Energy in eV, momentum in eV/c or mass in eV/c², from a number of GeV."""
        return call("Units.get_GeV", value)

    @staticmethod
    def TeV(value: float) -> float:
        """Energy in eV, momentum in eV/c or mass in eV/c², from a number of TeV."""
        return call("Units.get_TeV", value)

    @staticmethod
    def mV(value: float) -> float:
        """Voltage in V, from a number of mV."""
        return call("Units.get_mV", value)

    @staticmethod
    def V(value: float) -> float:
        """Voltage in V."""
        return call("Units.get_V", value)

    @staticmethod
    def kV(value: float) -> float:
        """Voltage in V, from a number of kV."""
        return call("Units.get_kV", value)

    @staticmethod
    def MV(value: float) -> float:
        """Voltage in V, from a number of MV."""
        return call("Units.get_MV", value)

    @staticmethod
    def GV(value: float) -> float:
        """Voltage in V, from a number of GV."""
        return call("Units.get_GV", value)

    @staticmethod
    def s(value: float) -> float:
        """Time in s."""
        return call("Units.get_s", value)

    @staticmethod
    def ms(value: float) -> float:
        """Time in s, from a number of ms."""
        return call("Units.get_ms", value)

    @staticmethod
    def us(value: float) -> float:
        """Time in s, from a number of µs."""
        return call("Units.get_us", value)

    @staticmethod
    def ns(value: float) -> float:
        """Time in s, from a number of ns."""
        return call("Units.get_ns", value)

    @staticmethod
    def ps(value: float) -> float:
        """Time in s, from a number of ps."""
        return call("Units.get_ps", value)

    @staticmethod
    def fs(value: float) -> float:
        """Time in s, from a number of fs."""
        return call("Units.get_fs", value)

    @staticmethod
    def Hz(value: float) -> float:
        """Frequency in Hz."""
        return call("Units.get_Hz", value)

    @staticmethod
    def kHz(value: float) -> float:
        """Frequency in Hz, from a number of kHz."""
        return call("Units.get_kHz", value)

    @staticmethod
    def MHz(value: float) -> float:
        """Frequency in Hz, from a number of MHz."""
        return call("Units.get_MHz", value)

    @staticmethod
    def GHz(value: float) -> float:
        """Frequency in Hz, from a number of GHz."""
        return call("Units.get_GHz", value)

    @staticmethod
    def THz(value: float) -> float:
        """Frequency in Hz, from a number of THz."""
        return call("Units.get_THz", value)

    @staticmethod
    def mOhm(value: float) -> float:
        """Impedance in Ω, from a number of mΩ."""
        return call("Units.get_mOhm", value)

    @staticmethod
    def Ohm(value: float) -> float:
        """Impedance in Ω."""
        return call("Units.get_Ohm", value)

    @staticmethod
    def kOhm(value: float) -> float:
        """Impedance in Ω, from a number of kΩ."""
        return call("Units.get_kOhm", value)

    @staticmethod
    def MOhm(value: float) -> float:
        """Impedance in Ω, from a number of MΩ."""
        return call("Units.get_MOhm", value)

    @staticmethod
    def GOhm(value: float) -> float:
        """Impedance in Ω, from a number of GΩ."""
        return call("Units.get_GOhm", value)

    @staticmethod
    def km(value: float) -> float:
        """Length in m, from a number of km."""
        return call("Units.get_km", value)

    @staticmethod
    def m(value: float) -> float:
        """Length in m."""
        return call("Units.get_m", value)

    @staticmethod
    def cm(value: float) -> float:
        """Length in m, from a number of cm."""
        return call("Units.get_cm", value)

    @staticmethod
    def mm(value: float) -> float:
        """Length in m, from a number of mm."""
        return call("Units.get_mm", value)

    @staticmethod
    def um(value: float) -> float:
        """Length in m, from a number of µm."""
        return call("Units.get_um", value)

    @staticmethod
    def nm(value: float) -> float:
        """Length in m, from a number of nm."""
        return call("Units.get_nm", value)

    @staticmethod
    def kA(value: float) -> float:
        """Current in A, from a number of kA."""
        return call("Units.get_kA", value)

    @staticmethod
    def A(value: float) -> float:
        """Current in A."""
        return call("Units.get_A", value)

    @staticmethod
    def mA(value: float) -> float:
        """Current in A, from a number of mA."""
        return call("Units.get_mA", value)

    @staticmethod
    def uA(value: float) -> float:
        """Current in A, from a number of µA."""
        return call("Units.get_uA", value)

    @staticmethod
    def uC(value: float) -> float:
        """Charge in e, from a number of µC."""
        return call("Units.get_uC", value)

    @staticmethod
    def nC(value: float) -> float:
        """Charge in e, from a number of nC. As a bunch charge, `intensity = 1.nC` is 6.24e9 electrons or protons."""
        return call("Units.get_nC", value)

    @staticmethod
    def pC(value: float) -> float:
        """Charge in e, from a number of pC."""
        return call("Units.get_pC", value)

    @staticmethod
    def H(value: float) -> float:
        """Inductance in H."""
        return call("Units.get_H", value)

    @staticmethod
    def mH(value: float) -> float:
        """Inductance in H, from a number of mH."""
        return call("Units.get_mH", value)

    @staticmethod
    def uH(value: float) -> float:
        """Inductance in H, from a number of µH."""
        return call("Units.get_uH", value)

    @staticmethod
    def nH(value: float) -> float:
        """Inductance in H, from a number of nH."""
        return call("Units.get_nH", value)

    @staticmethod
    def pH(value: float) -> float:
        """Inductance in H, from a number of pH."""
        return call("Units.get_pH", value)

    @staticmethod
    def uF(value: float) -> float:
        """Capacitance in F, from a number of µF."""
        return call("Units.get_uF", value)

    @staticmethod
    def nF(value: float) -> float:
        """Capacitance in F, from a number of nF."""
        return call("Units.get_nF", value)

    @staticmethod
    def pF(value: float) -> float:
        """Capacitance in F, from a number of pF."""
        return call("Units.get_pF", value)

    @staticmethod
    def mW(value: float) -> float:
        """Power in W, from a number of mW."""
        return call("Units.get_mW", value)

    @staticmethod
    def W(value: float) -> float:
        """Power in W."""
        return call("Units.get_W", value)

    @staticmethod
    def kW(value: float) -> float:
        """Power in W, from a number of kW."""
        return call("Units.get_kW", value)

    @staticmethod
    def MW(value: float) -> float:
        """Power in W, from a number of MW."""
        return call("Units.get_MW", value)

    @staticmethod
    def eVs(value: float) -> float:
        """Emittance in eV s."""
        return call("Units.get_eVs", value)

    @staticmethod
    def meVs(value: float) -> float:
        """Emittance in eV s, from a number of meV s."""
        return call("Units.get_meVs", value)

    @staticmethod
    def ueVs(value: float) -> float:
        """Emittance in eV s, from a number of µeV s."""
        return call("Units.get_ueVs", value)

    @staticmethod
    def rad(value: float) -> float:
        """Angle in rad."""
        return call("Units.get_rad", value)

    @staticmethod
    def mrad(value: float) -> float:
        """Angle in rad, from a number of mrad."""
        return call("Units.get_mrad", value)

    @staticmethod
    def urad(value: float) -> float:
        """Angle in rad, from a number of µrad."""
        return call("Units.get_urad", value)

    @staticmethod
    def deg(value: float) -> float:
        """Angle in rad, from a number of degrees."""
        return call("Units.get_deg", value)

    @staticmethod
    def T(value: float) -> float:
        """Magnetic field in T (tesla)."""
        return call("Units.get_T", value)

    @staticmethod
    def mT(value: float) -> float:
        """Magnetic field in T, from a number of mT."""
        return call("Units.get_mT", value)

    @staticmethod
    def Gauss(value: float) -> float:
        """Magnetic field in T, from a number of gauss."""
        return call("Units.get_Gauss", value)


class Wakefield(Wrapper):
    """What one passage of a beam through impedances does, without bins, particles or tracking. `ring` is needed
    only by sources that depend on the state of the ring, such as space charge: pass `ring.at(turn)`.
    """

    @overload
    @staticmethod
    def voltage(
        sources: Iterable[IImpedance | Callable[[float], complex]],
        times: Iterable[float],
        current: Iterable[float],
        ring: RingState | None = None,
    ) -> NDArray[np.float64]:
        """The induced voltage in V at rising `times` in s, of a `current` in A that is linear between them and zero
        outside. The times need not be evenly spaced. For the voltage at another time, add a node there.
        """

    @overload
    @staticmethod
    def voltage(
        source: IImpedance | Callable[[float], complex],
        times: Iterable[float],
        current: Iterable[float],
        ring: RingState | None = None,
    ) -> NDArray[np.float64]:
        """The induced voltage in V at rising `times` in s, of a `current` in A that is linear between them and zero
        outside. The times need not be evenly spaced. For the voltage at another time, add a node there.
        """

    @staticmethod
    def voltage(*args: Any, **kwargs: Any) -> Any:
        """voltage(sources: Iterable[IImpedance | Callable[[float], complex]], times: Iterable[float], current:
        Iterable[float], ring: RingState | None = None)

        The induced voltage in V at rising `times` in s, of a `current` in A that is linear between them and zero
        outside. The times need not be evenly spaced. For the voltage at another time, add a node there.

        voltage(source: IImpedance | Callable[[float], complex], times: Iterable[float], current: Iterable[float],
        ring: RingState | None = None)

        The induced voltage in V at rising `times` in s, of a `current` in A that is linear between them and zero
        outside. The times need not be evenly spaced. For the voltage at another time, add a node there.
        """
        return call("Wakefield.Voltage", *args, **kwargs)

    @overload
    @staticmethod
    def loss_factor(
        sources: Iterable[IImpedance | Callable[[float], complex]],
        sigma: float,
        ring: RingState | None = None,
    ) -> float:
        """k = (1/π)∫ Re Z exp(−ω²σ²) dω in V/C, for a Gaussian of rms length `sigma` in s. Each of N particles of
        charge q loses q²eNk eV.
        """

    @overload
    @staticmethod
    def loss_factor(
        source: IImpedance | Callable[[float], complex],
        sigma: float,
        ring: RingState | None = None,
    ) -> float:
        """k = (1/π)∫ Re Z exp(−ω²σ²) dω in V/C, for a Gaussian of rms length `sigma` in s. Each of N particles of
        charge q loses q²eNk eV.
        """

    @staticmethod
    def loss_factor(*args: Any, **kwargs: Any) -> Any:
        """loss_factor(sources: Iterable[IImpedance | Callable[[float], complex]], sigma: float, ring: RingState | None
        = None)

        k = (1/π)∫ Re Z exp(−ω²σ²) dω in V/C, for a Gaussian of rms length `sigma` in s. Each of N particles of
        charge q loses q²eNk eV.

        loss_factor(source: IImpedance | Callable[[float], complex], sigma: float, ring: RingState | None = None)

        k = (1/π)∫ Re Z exp(−ω²σ²) dω in V/C, for a Gaussian of rms length `sigma` in s. Each of N particles of
        charge q loses q²eNk eV.
        """
        return call("Wakefield.LossFactor", *args, **kwargs)

    @overload
    @staticmethod
    def effective_inductance(
        sources: Iterable[IImpedance | Callable[[float], complex]],
        sigma: float,
        ring: RingState | None = None,
    ) -> float:
        """∫ ω Im Z exp(−ω²σ²) dω / ∫ ω² exp(−ω²σ²) dω in H, for a Gaussian of rms length `sigma` in s. Times ω_rev it
        is the effective Im Z/n.
        """

    @overload
    @staticmethod
    def effective_inductance(
        source: IImpedance | Callable[[float], complex],
        sigma: float,
        ring: RingState | None = None,
    ) -> float:
        """∫ ω Im Z exp(−ω²σ²) dω / ∫ ω² exp(−ω²σ²) dω in H, for a Gaussian of rms length `sigma` in s. Times ω_rev it
        is the effective Im Z/n.
        """

    @staticmethod
    def effective_inductance(*args: Any, **kwargs: Any) -> Any:
        """effective_inductance(sources: Iterable[IImpedance | Callable[[float], complex]], sigma: float, ring:
        RingState | None = None)

        ∫ ω Im Z exp(−ω²σ²) dω / ∫ ω² exp(−ω²σ²) dω in H, for a Gaussian of rms length `sigma` in s. Times ω_rev it
        is the effective Im Z/n.

        effective_inductance(source: IImpedance | Callable[[float], complex], sigma: float, ring: RingState | None =
        None)

        ∫ ω Im Z exp(−ω²σ²) dω / ∫ ω² exp(−ω²σ²) dω in H, for a Gaussian of rms length `sigma` in s. Times ω_rev it
        is the effective Im Z/n.
        """
        return call("Wakefield.EffectiveInductance", *args, **kwargs)

    @staticmethod
    def fit_resonators(table: ImpedanceTable, count: int, sigma: float = 0) -> ResonatorFit:
        """The sum of resonators that comes closest to a table, found without a guess. A study warns if the residual is
        above 5%.

        `table`: The impedance.

        `count`: How many resonators, at most.

        `sigma`: An rms bunch length in s, whose power spectrum then weighs the rows. Without it all weigh alike,
        and the loss factor may come out far off.
        """
        return call("Wakefield.FitResonators", table, count, sigma)


class Warning(Wrapper):
    """Something doubtful that did not stop the run. Warnings are stored with the results."""

    def __init__(self, code: str, message: str, turn: int = 0) -> None:
        """A warning with its `Warning.code`, `Warning.message` and `Warning.turn`."""
        construct(self, code, message, turn)

    def replace(self, *, code: str = DEFAULT, message: str = DEFAULT, turn: int = DEFAULT) -> Self:
        """A copy with these properties changed."""
        return replaced(self, code=code, message=message, turn=turn)

    @property
    def code(self) -> str:
        """A stable name to test for, such as `beam-outside-grid`. `blond-ws help` explains each code."""
        return call("Warning.get_Code", self)

    @property
    def message(self) -> str:
        """What was found, with its figures and a remedy."""
        return call("Warning.get_Message", self)

    @property
    def turn(self) -> int:
        """The turn at which it was found; 0 for anything found before tracking."""
        return call("Warning.get_Turn", self)


class BunchLengthLoop(BeamLoop):
    """Scales every phase noise in the ring by a factor X, so that a blow-up ends at a target: X ← m X + g (target
    − τ), kept from 0 to 1. X starts at 0. τ is the scaled FWHM, FWHM · √(2/ln 2), which is 4σ for a Gaussian,
    averaged over the filled buckets. An update takes the newest τ that is at least `BeamLoop.delay` turns old.
    Measurements and updates count from `BeamLoop.start_turn`.
    """

    def __init__(
        self,
        target: Curve | float | Callable[[float], float],
        *,
        gain: float = DEFAULT,
        memory: float = DEFAULT,
        scale_gain: bool = DEFAULT,
        update_turns: int | None = DEFAULT,
        measure_turns: int | None = DEFAULT,
        start_turn: int = DEFAULT,
        delay: int = DEFAULT,
        sampling_period: float | None = DEFAULT,
        harmonic: Curve | float | Callable[[float], float] | None = DEFAULT,
    ) -> None:
        """Makes the loop from its target, a scaled FWHM in s.

        `gain`: g in 1/s; 10⁸ by default.

        `memory`: m, the share of X that an update keeps, from 0 to 1; 0.93 by default.

        `scale_gain`: Whether the gain grows as 1/f_s0² through a ramp; true by default.

        `update_turns`: The turns between updates; by default, those in one second.

        `measure_turns`: The turns between measurements; by default, as many as between updates.

        `start_turn`: The first turn in which it measures. Before that its output is 0.

        `delay`: The whole turns by which its output is held back, beyond the one that every loop takes.

        `sampling_period`: The time in s between its updates, over which it holds its output. By default it updates
        in every turn.

        `harmonic`: The harmonic at which it measures the beam's phase or length. By default that is the one that
        holds the beam. While the curve passes from one of the ring's harmonics to another, the nearest counts. Its
        phases and frequencies still count in the main RF system, the ring's first.
        """
        construct(
            self,
            target,
            gain=gain,
            memory=memory,
            scale_gain=scale_gain,
            update_turns=update_turns,
            measure_turns=measure_turns,
            start_turn=start_turn,
            delay=delay,
            sampling_period=sampling_period,
            harmonic=harmonic,
        )

    def replace(
        self,
        *,
        target: Curve | float | Callable[[float], float] = DEFAULT,
        gain: float = DEFAULT,
        memory: float = DEFAULT,
        scale_gain: bool = DEFAULT,
        update_turns: int | None = DEFAULT,
        measure_turns: int | None = DEFAULT,
        start_turn: int = DEFAULT,
        delay: int = DEFAULT,
        sampling_period: float | None = DEFAULT,
        harmonic: Curve | float | Callable[[float], float] | None = DEFAULT,
    ) -> Self:
        """A copy with these properties changed."""
        return replaced(
            self,
            target=target,
            gain=gain,
            memory=memory,
            scale_gain=scale_gain,
            update_turns=update_turns,
            measure_turns=measure_turns,
            start_turn=start_turn,
            delay=delay,
            sampling_period=sampling_period,
            harmonic=harmonic,
        )

    @property
    def target(self) -> Curve:
        """The scaled FWHM that it aims at, in s."""
        return call("BunchLengthLoop.get_Target", self)

    @property
    def gain(self) -> float:
        """g in 1/s; 10⁸ by default."""
        return call("BunchLengthLoop.get_Gain", self)

    @property
    def memory(self) -> float:
        """m, the share of X that an update keeps, from 0 to 1; 0.93 by default."""
        return call("BunchLengthLoop.get_Memory", self)

    @property
    def scale_gain(self) -> bool:
        """Whether the gain grows as 1/f_s0² through a ramp; true by default."""
        return call("BunchLengthLoop.get_ScaleGain", self)

    @property
    def update_turns(self) -> int | None:
        """The turns between updates; by default, those in one second."""
        return call("BunchLengthLoop.get_UpdateTurns", self)

    @property
    def measure_turns(self) -> int | None:
        """The turns between measurements; by default, as many as between updates."""
        return call("BunchLengthLoop.get_MeasureTurns", self)

    # Not generated: bunchLengthLoop.Update(BeamSignals beam, Span<double> state) → double


class CoherentRadiation(IImpedance):
    """Steady-state coherent synchrotron radiation (CSR) of a full turn of bends. In free space Z = Z0 Γ(⅔)
    (n/3)^(1/3) e^(−jπ/6), with n = ωρ/c. The head of a bunch gains energy. The incoherent loss of each particle
    is not included.
    """

    def __init__(
        self,
        bending_radius: float,
        *,
        gap: float | None = DEFAULT,
        gamma: float | None = DEFAULT,
        solver: Solver | None = DEFAULT,
    ) -> None:
        """Makes the source for bends of radius ρ in m.

        `gap`: The full distance in m between two conducting plates above and below the beam, which shield the CSR,
        or null for free space.

        `gamma`: The beam's γ, or null for an infinite energy. Together with a gap the result is an approximation.

        `solver`: The solver to use, or null to let the library choose.
        """
        construct(self, bending_radius, gap=gap, gamma=gamma, solver=solver)

    def replace(
        self,
        *,
        bending_radius: float = DEFAULT,
        gap: float | None = DEFAULT,
        gamma: float | None = DEFAULT,
        solver: Solver | None = DEFAULT,
    ) -> Self:
        """A copy with these properties changed."""
        return replaced(self, bending_radius=bending_radius, gap=gap, gamma=gamma, solver=solver)

    @property
    def bending_radius(self) -> float:
        """ρ in m."""
        return call("CoherentRadiation.get_BendingRadius", self)

    @property
    def gap(self) -> float | None:
        """The full distance in m between two conducting plates above and below the beam, which shield the CSR, or null
        for free space.
        """
        return call("CoherentRadiation.get_Gap", self)

    @property
    def gamma(self) -> float | None:
        """The beam's γ, or null for an infinite energy. Together with a gap the result is an approximation."""
        return call("CoherentRadiation.get_Gamma", self)

    @property
    def solver(self) -> Solver | None:
        """The solver to use, or null to let the library choose."""
        return call("CoherentRadiation.get_Solver", self)

    @overload
    def impedance(self, frequency: float) -> complex:
        """Z in Ω at `frequency` in Hz, of either sign."""

    @overload
    def impedance(self, frequency: float, ring: RingState) -> complex:
        """Z in Ω at `frequency` in Hz, for a source that depends on the state of the ring."""

    def impedance(self, *args: Any, **kwargs: Any) -> Any:
        """impedance(frequency: float)

        Z in Ω at `frequency` in Hz, of either sign.

        impedance(frequency: float, ring: RingState)

        Z in Ω at `frequency` in Hz, for a source that depends on the state of the ring.
        """
        return call("CoherentRadiation.Impedance IImpedance.Impedance", self, *args, **kwargs)


class CombFeedback(CavityLoop):
    """The one-turn-delay feedback of a travelling-wave cavity. At the revolution harmonics within the cavity's
    band it divides beam loading by about 1 + G. A comb filter adds (1 − a) G times the error to a times its own
    output of the turn before. That is delayed by a turn less the filling time, shifted to the cavity's centre
    frequency, averaged over the filling time, and shifted back. It is stable for G < (1 + a)/(1 − a).
    """

    def __init__(
        self,
        gain: float = 10,
        memory: float = 0.984375,
        *,
        closed: Curve | float | Callable[[float], float] = DEFAULT,
    ) -> None:
        """Makes the loop from G and a.

        `closed`: Its switch, read at each turn. While this is 0 the loop is open: it gives no current and forgets
        its state. By default it is always closed.
        """
        construct(self, gain, memory, closed=closed)

    def replace(
        self,
        *,
        gain: float = DEFAULT,
        memory: float = DEFAULT,
        closed: Curve | float | Callable[[float], float] = DEFAULT,
    ) -> Self:
        """A copy with these properties changed."""
        return replaced(self, gain=gain, memory=memory, closed=closed)

    @property
    def gain(self) -> float:
        """G, the loop gain at a revolution harmonic in the middle of the cavity's band."""
        return call("CombFeedback.get_Gain", self)

    @property
    def memory(self) -> float:
        """a, the share of its output that the comb keeps from turn to turn."""
        return call("CombFeedback.get_Memory", self)

    def state_size(self, grid: CavityGrid) -> int:
        """How many numbers it remembers. They start as zeros."""
        return call("CombFeedback.StateSize CavityLoop.StateSize", self, grid)

    # Not generated: combFeedback.Update(in CavitySample sample, Span<Complex> state) → Complex


class ConstantZOverN(IImpedance):
    """A pure reactance, such as an inductive wall: Z = jXf/f_rev, where X = Im Z/n may change with time."""

    def __init__(
        self,
        reactance: Curve | float | Callable[[float], float],
        *,
        solver: Solver | None = DEFAULT,
    ) -> None:
        """Makes the source from X in Ω, positive if inductive.

        `solver`: The solver to use, or null to let the library choose.
        """
        construct(self, reactance, solver=solver)

    def replace(
        self,
        *,
        reactance: Curve | float | Callable[[float], float] = DEFAULT,
        solver: Solver | None = DEFAULT,
    ) -> Self:
        """A copy with these properties changed."""
        return replaced(self, reactance=reactance, solver=solver)

    @property
    def reactance(self) -> Curve:
        """X = Im Z/n in Ω, positive if inductive."""
        return call("ConstantZOverN.get_Reactance", self)

    @property
    def solver(self) -> Solver | None:
        """The solver to use, or null to let the library choose."""
        return call("ConstantZOverN.get_Solver", self)

    @overload
    def impedance(self, frequency: float) -> complex:
        """Always refuses, since Z depends on the revolution frequency: call `impedance(frequency, ring.at(turn))`."""

    @overload
    def impedance(self, frequency: float, ring: RingState) -> complex:
        """Z in Ω at `frequency` in Hz, of either sign, in the state that `ring.at(turn)` gives."""

    def impedance(self, *args: Any, **kwargs: Any) -> Any:
        """impedance(frequency: float)

        Always refuses, since Z depends on the revolution frequency: call `impedance(frequency, ring.at(turn))`.

        impedance(frequency: float, ring: RingState)

        Z in Ω at `frequency` in Hz, of either sign, in the state that `ring.at(turn)` gives.
        """
        return call("ConstantZOverN.Impedance IImpedance.Impedance", self, *args, **kwargs)


class ContinuumEngine(Engine):
    """The type of `Engine.continuum`, which tracks each bunch as a density on a mesh in Δt and ΔE."""

    def __init__(self, *, cells_per_sigma: int | None = DEFAULT, threads: int | None = DEFAULT) -> None:
        """The type of `Engine.continuum`, which tracks each bunch as a density on a mesh in Δt and ΔE.

        `cells_per_sigma`: The cells of the mesh in one rms length or energy spread, at least 4. Null means 8 with
        radiation damping, and 12 without. Twice as many cost four times as much.

        `threads`: The most threads to use. By default, what `--threads` says, or else every core.
        """
        construct(self, cells_per_sigma=cells_per_sigma, threads=threads)

    def replace(self, *, cells_per_sigma: int | None = DEFAULT, threads: int | None = DEFAULT) -> Self:
        """A copy with these properties changed."""
        return replaced(self, cells_per_sigma=cells_per_sigma, threads=threads)

    @property
    def cells_per_sigma(self) -> int | None:
        """The cells of the mesh in one rms length or energy spread, at least 4. Null means 8 with radiation damping,
        and 12 without. Twice as many cost four times as much.
        """
        return call("ContinuumEngine.get_CellsPerSigma", self)


class Damper(BunchFeedback):
    """A bunch-by-bunch damper with a FIR filter: each bucket gets the voltage u_n = g Σ c_k x_{n−d−kD}, from its
    own centroids x of earlier turns. The history of a bucket starts filled with its first reading.
    """

    def __init__(
        self,
        taps: Iterable[float],
        *,
        delay: int = DEFAULT,
        stride: int = DEFAULT,
        gain: Curve | float | Callable[[float], float] = DEFAULT,
        voltage_limit: float | None = DEFAULT,
    ) -> None:
        """Makes one from its taps c_k in V/s, which must sum to zero.

        `delay`: d, the turns from a reading to the first tap; 1 by default.

        `stride`: D, the turns between two taps; 1 by default.

        `gain`: g, a pure number; 1 by default. Use it to switch the damper on and off.

        `voltage_limit`: The most voltage of either sign, in V; none by default.
        """
        construct(self, taps, delay=delay, stride=stride, gain=gain, voltage_limit=voltage_limit)

    def replace(
        self,
        *,
        taps: Iterable[float] = DEFAULT,
        delay: int = DEFAULT,
        stride: int = DEFAULT,
        gain: Curve | float | Callable[[float], float] = DEFAULT,
        voltage_limit: float | None = DEFAULT,
    ) -> Self:
        """A copy with these properties changed."""
        return replaced(self, taps=taps, delay=delay, stride=stride, gain=gain, voltage_limit=voltage_limit)

    @property
    def taps(self) -> NDArray[np.float64]:
        """c_k in V/s, the latest reading first."""
        return call("Damper.get_Taps", self)

    @property
    def delay(self) -> int:
        """d, the turns from a reading to the first tap; 1 by default."""
        return call("Damper.get_Delay", self)

    @property
    def stride(self) -> int:
        """D, the turns between two taps; 1 by default."""
        return call("Damper.get_Stride", self)

    @property
    def gain(self) -> Curve:
        """g, a pure number; 1 by default. Use it to switch the damper on and off."""
        return call("Damper.get_Gain", self)

    @property
    def voltage_limit(self) -> float | None:
        """The most voltage of either sign, in V; none by default."""
        return call("Damper.get_VoltageLimit", self)

    @staticmethod
    def design(ring: Ring, rate: float, taps: int = 8, delay: int = 1, frequency: float | None = None) -> Damper:
        """The taps of least norm that damp a ring's bunches at a given rate at turn 0, and leave their frequency
        alone. They span about one synchrotron period.

        `ring`: Its impedance is ignored.

        `rate`: Of the amplitude, in 1/s.

        `taps`: How many; three or more.

        `delay`: In turns.

        `frequency`: The bunches' frequency in Hz; by default f_s0. A flat well needs it.
        """
        return call("Damper.Design", ring, rate, taps, delay, frequency)

    def state_size(self, buckets: int) -> int:
        """How many numbers of state it needs for so many buckets. They start as zeros, and again whenever another
        bucket is filled.
        """
        return call("Damper.StateSize BunchFeedback.StateSize", self, buckets)

    # Not generated: damper.Update(RingState ring, ReadOnlySpan<double> centroids, Span<double> state, Span<double> volts)


class DirectFeedback(CavityLoop):
    """Feedback around a standing-wave cavity, with a fast analog branch and a slow digital one. The defaults are
    the LHC's. The beam then sees about 1/(2G_a) in parallel with the cavity. It is unstable from about three
    times the default gain.
    """

    def __init__(
        self,
        delay: float,
        *,
        analog_gain: float | None = DEFAULT,
        analog_time: float = DEFAULT,
        digital_gain: float = DEFAULT,
        digital_time: float = DEFAULT,
        digital_phase: float = DEFAULT,
        one_turn: OneTurnFeedback | None = DEFAULT,
        closed: Curve | float | Callable[[float], float] = DEFAULT,
    ) -> None:
        """Makes the loop from its delay in s.

        `analog_gain`: G_a in A/V. The default, 1/(2ω(R/Q)·delay), gives a nearly flat response.

        `analog_time`: The time constant in s of the analog branch's AC coupling.

        `digital_gain`: The gain of the digital branch, as a multiple of G_a; 0 opens it.

        `digital_time`: The time constant in s of the digital branch's low-pass.

        `digital_phase`: The phase in rad of the digital branch against the analog one.

        `one_turn`: What raises the analog gain at the revolution harmonics; none by default.

        `closed`: Its switch, read at each turn. While this is 0 the loop is open: it gives no current and forgets
        its state. By default it is always closed.
        """
        construct(
            self,
            delay,
            analog_gain=analog_gain,
            analog_time=analog_time,
            digital_gain=digital_gain,
            digital_time=digital_time,
            digital_phase=digital_phase,
            one_turn=one_turn,
            closed=closed,
        )

    def replace(
        self,
        *,
        delay: float = DEFAULT,
        analog_gain: float | None = DEFAULT,
        analog_time: float = DEFAULT,
        digital_gain: float = DEFAULT,
        digital_time: float = DEFAULT,
        digital_phase: float = DEFAULT,
        one_turn: OneTurnFeedback | None = DEFAULT,
        closed: Curve | float | Callable[[float], float] = DEFAULT,
    ) -> Self:
        """A copy with these properties changed."""
        return replaced(
            self,
            delay=delay,
            analog_gain=analog_gain,
            analog_time=analog_time,
            digital_gain=digital_gain,
            digital_time=digital_time,
            digital_phase=digital_phase,
            one_turn=one_turn,
            closed=closed,
        )

    @property
    def delay(self) -> float:
        """The delay around the loop in s. It is rounded to whole cells."""
        return call("DirectFeedback.get_Delay", self)

    @property
    def analog_gain(self) -> float | None:
        """G_a in A/V. The default, 1/(2ω(R/Q)·delay), gives a nearly flat response."""
        return call("DirectFeedback.get_AnalogGain", self)

    @property
    def analog_time(self) -> float:
        """The time constant in s of the analog branch's AC coupling."""
        return call("DirectFeedback.get_AnalogTime", self)

    @property
    def digital_gain(self) -> float:
        """The gain of the digital branch, as a multiple of G_a; 0 opens it."""
        return call("DirectFeedback.get_DigitalGain", self)

    @property
    def digital_time(self) -> float:
        """The time constant in s of the digital branch's low-pass."""
        return call("DirectFeedback.get_DigitalTime", self)

    @property
    def digital_phase(self) -> float:
        """The phase in rad of the digital branch against the analog one."""
        return call("DirectFeedback.get_DigitalPhase", self)

    @property
    def one_turn(self) -> OneTurnFeedback | None:
        """What raises the analog gain at the revolution harmonics; none by default."""
        return call("DirectFeedback.get_OneTurn", self)

    def state_size(self, grid: CavityGrid) -> int:
        """How many numbers it remembers. They start as zeros."""
        return call("DirectFeedback.StateSize CavityLoop.StateSize", self, grid)

    # Not generated: directFeedback.Update(in CavitySample sample, Span<Complex> state) → Complex


class Feedforward(CavityLoop):
    """Feedforward for a travelling-wave cavity: the generator cancels the beam current of the turn before, through
    a filter that is designed for the cavity. The taps are five cells apart, act on the mean of five cells, and
    reach ahead of the beam. They make the generator's answer to a step of current match the beam's, by least
    squares.
    """

    def __init__(
        self,
        gain: float = 1,
        *,
        taps: int | None = DEFAULT,
        closed: Curve | float | Callable[[float], float] = DEFAULT,
    ) -> None:
        """Makes the loop from its gain.

        `taps`: The number of taps. By default they span the filling time and some 60 cells more.

        `closed`: Its switch, read at each turn. While this is 0 the loop is open: it gives no current and forgets
        its state. By default it is always closed.
        """
        construct(self, gain, taps=taps, closed=closed)

    def replace(
        self,
        *,
        gain: float = DEFAULT,
        taps: int | None = DEFAULT,
        closed: Curve | float | Callable[[float], float] = DEFAULT,
    ) -> Self:
        """A copy with these properties changed."""
        return replaced(self, gain=gain, taps=taps, closed=closed)

    @property
    def gain(self) -> float:
        """The share of the beam loading that it cancels inside a long batch."""
        return call("Feedforward.get_Gain", self)

    @property
    def taps(self) -> int | None:
        """The number of taps. By default they span the filling time and some 60 cells more."""
        return call("Feedforward.get_Taps", self)

    def state_size(self, grid: CavityGrid) -> int:
        """How many numbers it remembers. They start as zeros."""
        return call("Feedforward.StateSize CavityLoop.StateSize", self, grid)

    # Not generated: feedforward.Update(in CavitySample sample, Span<Complex> state) → Complex


class FrequencyLoop(BeamLoop):
    """Weakens the pull of the other parts on the frequency, by a factor 1 + g_f: Δf = −g_f (the loops' present
    offset − set point).
    """

    def __init__(
        self,
        gain: Curve | float | Callable[[float], float],
        *,
        set_point: Curve | float | Callable[[float], float] = DEFAULT,
        start_turn: int = DEFAULT,
        delay: int = DEFAULT,
        sampling_period: float | None = DEFAULT,
        harmonic: Curve | float | Callable[[float], float] | None = DEFAULT,
    ) -> None:
        """Makes the loop from its gain g_f, a number below 1.

        `set_point`: The offset of the main RF frequency that it aims at, in Hz.

        `start_turn`: The first turn in which it measures. Before that its output is 0.

        `delay`: The whole turns by which its output is held back, beyond the one that every loop takes.

        `sampling_period`: The time in s between its updates, over which it holds its output. By default it updates
        in every turn.

        `harmonic`: The harmonic at which it measures the beam's phase or length. By default that is the one that
        holds the beam. While the curve passes from one of the ring's harmonics to another, the nearest counts. Its
        phases and frequencies still count in the main RF system, the ring's first.
        """
        construct(
            self,
            gain,
            set_point=set_point,
            start_turn=start_turn,
            delay=delay,
            sampling_period=sampling_period,
            harmonic=harmonic,
        )

    def replace(
        self,
        *,
        gain: Curve | float | Callable[[float], float] = DEFAULT,
        set_point: Curve | float | Callable[[float], float] = DEFAULT,
        start_turn: int = DEFAULT,
        delay: int = DEFAULT,
        sampling_period: float | None = DEFAULT,
        harmonic: Curve | float | Callable[[float], float] | None = DEFAULT,
    ) -> Self:
        """A copy with these properties changed."""
        return replaced(
            self,
            gain=gain,
            set_point=set_point,
            start_turn=start_turn,
            delay=delay,
            sampling_period=sampling_period,
            harmonic=harmonic,
        )

    @property
    def gain(self) -> Curve:
        """g_f, a pure number."""
        return call("FrequencyLoop.get_Gain", self)

    @property
    def set_point(self) -> Curve:
        """The offset of the main RF frequency that it aims at, in Hz."""
        return call("FrequencyLoop.get_SetPoint", self)

    # Not generated: frequencyLoop.Update(BeamSignals beam, Span<double> state) → double


class GpuEngine(Engine):
    """Tracks on a GPU, through CUDA or OpenCL. Without one it is an error: it never falls back on the CPU."""

    def __init__(self, *, device: int | None = DEFAULT, threads: int | None = DEFAULT) -> None:
        """Tracks on a GPU, through CUDA or OpenCL. Without one it is an error: it never falls back on the CPU.

        `device`: A number from `blond-ws devices`. By default that in the environment variable BLOND_GPU, or else
        the first GPU; the points of a scan, and the ranks of a machine under MPI, take its GPUs in turn.

        `threads`: The most threads to use. By default, what `--threads` says, or else every core.
        """
        construct(self, device=device, threads=threads)

    def replace(self, *, device: int | None = DEFAULT, threads: int | None = DEFAULT) -> Self:
        """A copy with these properties changed."""
        return replaced(self, device=device, threads=threads)

    @property
    def device(self) -> int | None:
        """A number from `blond-ws devices`. By default that in the environment variable BLOND_GPU, or else the first
        GPU; the points of a scan, and the ranks of a machine under MPI, take its GPUs in turn.
        """
        return call("GpuEngine.get_Device", self)


class IWake(IImpedance):
    """A source that also has a wake function. The library takes a user's wake to be zero before t = 0 and smooth
    after it.
    """

    def wake(self, time: float) -> float:
        """The voltage lost, in V/C, by a test charge that passes `time` in s after a unit charge. Where the wake
        jumps, this is the mean of both sides: a charge sees half of its own wake.
        """
        return call("IWake.Wake", self, time)

    def scaled(self, factor: Curve | float | Callable[[float], float]) -> IWake:
        """The source times a pure number, which may change with time. It keeps its solver. A resonator with a negative
        factor is a notch. Each turn multiplies the whole voltage by the present factor, that of earlier turns too.
        Theory reads the factor at turn 0.
        """
        return call("Scaling.Scaled", self, factor)


class ImpedanceTable(IImpedance):
    """An impedance given at rising frequencies. It is linear between them, falls linearly to Z(0) = 0 below the
    first, and is zero after the last.
    """

    def __init__(
        self,
        frequencies: Iterable[float],
        real: Iterable[float],
        imaginary: Iterable[float],
        *,
        solver: Solver | None = DEFAULT,
    ) -> None:
        """Makes a table from frequencies in Hz, and Re Z and Im Z in Ω.

        `solver`: The solver to use, or null to let the library choose.
        """
        construct(self, frequencies, real, imaginary, solver=solver)

    def replace(self, *, solver: Solver | None = DEFAULT) -> Self:
        """A copy with these properties changed."""
        return replaced(self, solver=solver)

    @property
    def frequencies(self) -> NDArray[np.float64]:
        """The nodes in Hz."""
        return call("ImpedanceTable.get_Frequencies", self)

    @property
    def real(self) -> NDArray[np.float64]:
        """Re Z in Ω at the nodes."""
        return call("ImpedanceTable.get_Real", self)

    @property
    def imaginary(self) -> NDArray[np.float64]:
        """Im Z in Ω at the nodes, positive if inductive."""
        return call("ImpedanceTable.get_Imaginary", self)

    @property
    def solver(self) -> Solver | None:
        """The solver to use, or null to let the library choose."""
        return call("ImpedanceTable.get_Solver", self)

    @overload
    def impedance(self, frequency: float) -> complex:
        """Z in Ω at `frequency` in Hz, of either sign."""

    @overload
    def impedance(self, frequency: float, ring: RingState) -> complex:
        """Z in Ω at `frequency` in Hz, for a source that depends on the state of the ring."""

    def impedance(self, *args: Any, **kwargs: Any) -> Any:
        """impedance(frequency: float)

        Z in Ω at `frequency` in Hz, of either sign.

        impedance(frequency: float, ring: RingState)

        Z in Ω at `frequency` in Hz, for a source that depends on the state of the ring.
        """
        return call("ImpedanceTable.Impedance IImpedance.Impedance", self, *args, **kwargs)


class PhaseLoop(BeamLoop):
    """Steers the RF towards the beam, which damps the dipole motion: Δω = −g (φ − set point), with φ the phase of
    the beam's RF component, positive when late.
    """

    def __init__(
        self,
        gain: Curve | float | Callable[[float], float],
        *,
        set_point: Curve | float | Callable[[float], float] = DEFAULT,
        noise: Noise | None = DEFAULT,
        modulation: Modulation | None = DEFAULT,
        window: PhaseWindow | None = DEFAULT,
        filter: PhaseFilter | None = DEFAULT,
        start_turn: int = DEFAULT,
        delay: int = DEFAULT,
        sampling_period: float | None = DEFAULT,
        harmonic: Curve | float | Callable[[float], float] | None = DEFAULT,
    ) -> None:
        """Makes the loop from its gain g in 1/s.

        `set_point`: The beam phase that it aims at, in rad of the main system.

        `noise`: Noise that is added to the set point.

        `modulation`: A sinusoid that is added to the set point.

        `window`: Which part of the beam it sees; all of it by default.

        `filter`: A filter on its output; none by default.

        `start_turn`: The first turn in which it measures. Before that its output is 0.

        `delay`: The whole turns by which its output is held back, beyond the one that every loop takes.

        `sampling_period`: The time in s between its updates, over which it holds its output. By default it updates
        in every turn.

        `harmonic`: The harmonic at which it measures the beam's phase or length. By default that is the one that
        holds the beam. While the curve passes from one of the ring's harmonics to another, the nearest counts. Its
        phases and frequencies still count in the main RF system, the ring's first.
        """
        construct(
            self,
            gain,
            set_point=set_point,
            noise=noise,
            modulation=modulation,
            window=window,
            filter=filter,
            start_turn=start_turn,
            delay=delay,
            sampling_period=sampling_period,
            harmonic=harmonic,
        )

    def replace(
        self,
        *,
        gain: Curve | float | Callable[[float], float] = DEFAULT,
        set_point: Curve | float | Callable[[float], float] = DEFAULT,
        noise: Noise | None = DEFAULT,
        modulation: Modulation | None = DEFAULT,
        window: PhaseWindow | None = DEFAULT,
        filter: PhaseFilter | None = DEFAULT,
        start_turn: int = DEFAULT,
        delay: int = DEFAULT,
        sampling_period: float | None = DEFAULT,
        harmonic: Curve | float | Callable[[float], float] | None = DEFAULT,
    ) -> Self:
        """A copy with these properties changed."""
        return replaced(
            self,
            gain=gain,
            set_point=set_point,
            noise=noise,
            modulation=modulation,
            window=window,
            filter=filter,
            start_turn=start_turn,
            delay=delay,
            sampling_period=sampling_period,
            harmonic=harmonic,
        )

    @property
    def gain(self) -> Curve:
        """g in 1/s. Positive is right on both sides of transition, and 4πf_s0 damps fastest."""
        return call("PhaseLoop.get_Gain", self)

    @property
    def set_point(self) -> Curve:
        """The beam phase that it aims at, in rad of the main system."""
        return call("PhaseLoop.get_SetPoint", self)

    @property
    def noise(self) -> Noise | None:
        """Noise that is added to the set point."""
        return call("PhaseLoop.get_Noise", self)

    @property
    def modulation(self) -> Modulation | None:
        """A sinusoid that is added to the set point."""
        return call("PhaseLoop.get_Modulation", self)

    @property
    def window(self) -> PhaseWindow | None:
        """Which part of the beam it sees; all of it by default."""
        return call("PhaseLoop.get_Window", self)

    @property
    def filter(self) -> PhaseFilter | None:
        """A filter on its output; none by default."""
        return call("PhaseLoop.get_Filter", self)

    @property
    def state_size(self) -> int:
        """How many numbers it remembers between updates. They start as zeros."""
        return call("PhaseLoop.get_StateSize", self)

    # Not generated: phaseLoop.Update(BeamSignals beam, Span<double> state) → double


class PiFeedback(CavityLoop):
    """Proportional and integral (PI) feedback around a standing-wave cavity. Its current is (G_p e + k ∫e
    dt)/(2R), for the delayed error e and R = (R/Q) Q_L. The integral holds the mean voltage at the set point. A
    slow one alone, as in `PiFeedback(0, 10)`, does that and leaves the beam the cavity's whole impedance.
    """

    def __init__(
        self,
        gain: float,
        integral_rate: float,
        delay: float = 0,
        *,
        closed: Curve | float | Callable[[float], float] = DEFAULT,
    ) -> None:
        """Makes the loop from G_p, k in 1/s, and the delay in s.

        `closed`: Its switch, read at each turn. While this is 0 the loop is open: it gives no current and forgets
        its state. By default it is always closed.
        """
        construct(self, gain, integral_rate, delay, closed=closed)

    def replace(
        self,
        *,
        gain: float = DEFAULT,
        integral_rate: float = DEFAULT,
        delay: float = DEFAULT,
        closed: Curve | float | Callable[[float], float] = DEFAULT,
    ) -> Self:
        """A copy with these properties changed."""
        return replaced(self, gain=gain, integral_rate=integral_rate, delay=delay, closed=closed)

    @property
    def gain(self) -> float:
        """G_p, the proportional gain around a cavity on tune. It divides the impedance at the resonance by 1 + G_p."""
        return call("PiFeedback.get_Gain", self)

    @property
    def integral_rate(self) -> float:
        """k in 1/s. On tune, a slow integral takes an error away at the rate k/(1 + G_p)."""
        return call("PiFeedback.get_IntegralRate", self)

    @property
    def delay(self) -> float:
        """The delay around the loop in s. It is rounded to whole cells."""
        return call("PiFeedback.get_Delay", self)

    def state_size(self, grid: CavityGrid) -> int:
        """How many numbers it remembers. They start as zeros."""
        return call("PiFeedback.StateSize CavityLoop.StateSize", self, grid)

    # Not generated: piFeedback.Update(in CavitySample sample, Span<Complex> state) → Complex


class Probe(_extras.ProbeExtras, IProbe):
    """The built-in probes. Every table starts with the columns `turn` and `time` (s)."""

    statistics: Static[Probe] = Static("Probe.get_Statistics")
    """A row per bunch: `bunch`, `intensity` (real particles alive), `mean_dt` and `sigma_dt` in s, `mean_dE` and
    `sigma_dE` in eV, `emittance_rms` in eV s.
    """

    transverse: Static[Probe] = Static("Probe.get_Transverse")
    """A row per `bunch`: its rms geometric `emittance_x` and `emittance_y` in m, which are NaN if it has no
    `Bunch.transverse`.
    """

    shape: Static[Probe] = Static("Probe.get_Shape")
    """A row per bunch, measured on its own profile as in `ProfileShape`: `position`, `fwhm`, `rms`,
    `gaussian_position`, `gaussian_sigma`, `binomial_position`, `full_length` and `effective_length` in s, and
    `exponent`. A measure that is undefined reads NaN.
    """

    profile: Static[StationProbe] = Static("Probe.get_Profile")
    """A row per bin: `dt` in s and `density` in 1/s, whose integral is the share of the injected beam that is on
    the grid.
    """

    induced_voltage: Static[StationProbe] = Static("Probe.get_InducedVoltage")
    """A row per bin: `dt` in s and `voltage` in V."""

    spectrum: Static[StationProbe] = Static("Probe.get_Spectrum")
    """A row per frequency: `frequency` in Hz and `amplitude`, the modulus of the profile's transform, which is 1
    at 0 Hz for the whole beam.
    """

    power: Static[StationProbe] = Static("Probe.get_Power")
    """A row per impedance, in the station's order: `source`, and the `power` in W that it takes from the beam in
    the coming turn, earlier turns' fields included. That power is the beam-induced heating.
    """

    losses: Static[Probe] = Static("Probe.get_Losses")
    """A row per bunch, in real particles: `lost` so far, split into `lost_time`, `lost_energy`, `lost_separatrix`
    and `lost_element`; and `outside_bucket`, alive but in no bucket. A species with a lifetime adds
    `lost_decay`, which is part of `lost`.
    """

    rf: Static[Probe] = Static("Probe.get_Rf")
    """A row per RF system, numbered through the ring: `station`, `system`, `harmonic`, `voltage` in V, `phase` in
    rad and `frequency` in Hz.
    """

    ring: Static[Probe] = Static("Probe.get_Ring")
    """One row: `momentum`, `energy`, `beta`, `gamma`, `revolution_period`, `slip_factor`, `energy_gain`,
    `radiation_loss`, and of the RF alone `synchrotron_frequency`, `synchronous_phase`, `bucket_area` and
    `bucket_height`, in eV, s, Hz and rad.
    """

    separatrix: Static[Probe] = Static("Probe.get_Separatrix")
    """A row per point of the separatrices where particles are, with the induced voltage: `group` of RF systems
    that keep pace, `loop`, `dt` in s, `dE` in eV, and the `period` in s around which a periodic ring wraps (NaN
    in any other).
    """

    loops: Static[Probe] = Static("Probe.get_Loops")
    """One row: `beam_phase` in rad (positive is late), the loops' `frequency_offset` in Hz and `phase_offset` in
    rad of the main RF system, `radial_offset` (ΔR/R at a pick-up) and `noise_factor`. It works without loops
    too.
    """

    loop_harmonic: Static[Probe] = Static("Probe.get_LoopHarmonic")
    """One row: the `harmonic` that the first phase loop listens to, and at which `beam_phase` is measured."""

    loop_parts: Static[Probe] = Static("Probe.get_LoopParts")
    """One row, with the latest update of each beam loop: its error, such as `phase_error`, and its output in Hz
    before any delay, such as `phase_correction`. A bunch-length loop gives its newest measurement,
    `bunch_length` in s. All are 0 until the first update.
    """

    beam_current: Static[Probe] = Static("Probe.get_BeamCurrent")
    """The RF beam current at the main RF system, a row for each `bucket` that holds charge: its centre `dt` in s,
    and `beam_i` and `beam_q` in A, as a cavity's loops see them. The buckets move with the RF, and are counted
    within the turn. It needs no controller.
    """

    cavities: Static[Probe] = Static("Probe.get_Cavities")
    """A row per group of cavities, for one cavity over the turn just tracked: `system` (among those with a
    controller), `group`, the forward `power_mean` and `power_peak` in W, the mean `voltage` in V with its
    `phase` from the set point in rad, the `detuning` from the RF in Hz, and the means `power_reflected` (into
    the load) and `power_wall` in W. At turn 0 it shows the state before tracking.
    """

    @staticmethod
    def buckets(harmonic: int) -> Probe:
        """The columns of `Probe.statistics` with a row for each `bucket` that holds particles now, whichever bunch
        they came from. They are weighted by charge. A bucket is the RF period around a stable point of that
        harmonic alone, with its present phase and slip. Without voltage, the phase of its first system counts as if
        the voltage were positive; without a system, the phase is 0. In a periodic ring the buckets wrap, and run
        from 0 to the harmonic less one.
        """
        return call("Probe.Buckets", harmonic)

    @staticmethod
    def coupled_bunch(count: int, frequency: float | None = None) -> Probe:
        """A row per dipole `mode` μ, in which bunch b moves as exp j(Ωt + 2πμb/count): its `amplitude` in s and its
        `phase` in rad.

        `count`: The number of evenly spaced places; an empty one counts as at rest.

        `frequency`: The bunches' frequency in Hz; by default f_s0. A flat well needs it.
        """
        return call("Probe.CoupledBunch", count, frequency)

    @staticmethod
    def harmonic(harmonic: int) -> Probe:
        """One row: the `real` and `imaginary` part of the mean of exp(−jnω_rev Δt) over the injected beam, taken from
        the particles and not from bins. `Analysis.schottky` gives its spectrum.

        `harmonic`: n, the multiple of the revolution frequency.
        """
        return call("Probe.Harmonic", harmonic)

    @staticmethod
    def particles(count: int | None = None) -> Probe:
        """A row per macroparticle: `id`, `bunch`, `dt` in s and `dE` in eV. It takes the same ones every time, evenly
        through the beam.

        `count`: How many; all by default.
        """
        return call("Probe.Particles", count)

    @overload
    @staticmethod
    def trajectories(*ids: int | Iterable[int]) -> Probe:
        """The rows of `Probe.particles` for chosen particles, by their index in the whole beam."""

    @overload
    @staticmethod
    def trajectories(ids: Iterable[int]) -> Probe:
        """The rows of `Probe.particles` for chosen particles, by their index in the whole beam."""

    @staticmethod
    def trajectories(*args: Any, **kwargs: Any) -> Any:
        """trajectories(*ids: int | Iterable[int])

        The rows of `Probe.particles` for chosen particles, by their index in the whole beam.

        trajectories(ids: Iterable[int])

        The rows of `Probe.particles` for chosen particles, by their index in the whole beam.
        """
        return call("Probe.Trajectories", *args, **kwargs)

    @staticmethod
    def actions(count: int | None = None) -> Probe:
        """The rows of `Probe.particles` with each particle's orbit in the present potential, induced voltage included:
        the `emittance` inside it and the `action`, which is that area over 2π, in eV s, and the
        `synchrotron_frequency` in Hz. They read NaN for a particle that is in no bucket.

        `count`: How many; all by default.
        """
        return call("Probe.Actions", count)

    @staticmethod
    def emittance(*shares: float | Iterable[float]) -> Probe:
        """The distribution of the emittances of `Probe.actions`, with a row for each `bunch` and `share`: the
        `emittance` in eV s of the orbit that holds this share of the live particles. It is NaN if no bucket holds
        so many.

        `shares`: Above 0 and up to 1, such as 0.95. By default 0.01, 0.02 and so on to 1.
        """
        return call("Probe.Emittance", *shares)

    # Not generated: Probe.Of<T>(Func<Simulation, T> row) → IProbe

    def by_bucket(self, harmonic: int) -> Probe:
        """This probe with a row for each `bucket` of a harmonic that holds particles now, and its `intensity`, in
        place of each bunch. It is for `Probe.statistics`, `Probe.shape`, `Probe.losses` and `Probe.emittance`. The
        buckets are those of `Probe.buckets`. The parts of a split bunch share what it has lost, in proportion to
        their survivors.
        """
        return call("Probe.ByBucket", self, harmonic)

    def measure(self, simulation: Simulation) -> Table:
        """The rows for this turn, with the same columns every time. `turn` and `time` are added in front of them."""
        return call("Probe.Measure IProbe.Measure", self, simulation)

    @staticmethod
    def cavity_signals(system: int = 0, group: int = 0) -> Probe:
        """A row per cell of the turn just tracked, for one cavity: the cell's start `dt` in s, `voltage` in V with its
        `phase` from the set point in rad, the forward `power` in W, and the currents `generator_i`, `generator_q`,
        `beam_i` and `beam_q` in A.

        `system`: Counts the ring's RF systems that have a controller, from 0.

        `group`: Counts that controller's groups, from 0.
        """
        return call("Probe.CavitySignals", system, group)


class RadialLoop(BeamLoop):
    """Holds the orbit: Δf = sgn η · (gain · ε + integral gain · ∫ε dt), where ε is ΔR/R less its set point."""

    def __init__(
        self,
        gain: Curve | float | Callable[[float], float],
        *,
        integral_gain: Curve | float | Callable[[float], float] = DEFAULT,
        set_point: Curve | float | Callable[[float], float] = DEFAULT,
        from_frequency: bool = DEFAULT,
        start_turn: int = DEFAULT,
        delay: int = DEFAULT,
        sampling_period: float | None = DEFAULT,
        harmonic: Curve | float | Callable[[float], float] | None = DEFAULT,
    ) -> None:
        """Makes the loop from its gain in Hz per unit of ΔR/R.

        `integral_gain`: In Hz/s per unit of ΔR/R.

        `set_point`: The ΔR/R that it aims at.

        `from_frequency`: Whether ΔR/R is worked out from the RF frequency, and not measured by a pick-up. That
        cannot cross transition.

        `start_turn`: The first turn in which it measures. Before that its output is 0.

        `delay`: The whole turns by which its output is held back, beyond the one that every loop takes.

        `sampling_period`: The time in s between its updates, over which it holds its output. By default it updates
        in every turn.

        `harmonic`: The harmonic at which it measures the beam's phase or length. By default that is the one that
        holds the beam. While the curve passes from one of the ring's harmonics to another, the nearest counts. Its
        phases and frequencies still count in the main RF system, the ring's first.
        """
        construct(
            self,
            gain,
            integral_gain=integral_gain,
            set_point=set_point,
            from_frequency=from_frequency,
            start_turn=start_turn,
            delay=delay,
            sampling_period=sampling_period,
            harmonic=harmonic,
        )

    def replace(
        self,
        *,
        gain: Curve | float | Callable[[float], float] = DEFAULT,
        integral_gain: Curve | float | Callable[[float], float] = DEFAULT,
        set_point: Curve | float | Callable[[float], float] = DEFAULT,
        from_frequency: bool = DEFAULT,
        start_turn: int = DEFAULT,
        delay: int = DEFAULT,
        sampling_period: float | None = DEFAULT,
        harmonic: Curve | float | Callable[[float], float] | None = DEFAULT,
    ) -> Self:
        """A copy with these properties changed."""
        return replaced(
            self,
            gain=gain,
            integral_gain=integral_gain,
            set_point=set_point,
            from_frequency=from_frequency,
            start_turn=start_turn,
            delay=delay,
            sampling_period=sampling_period,
            harmonic=harmonic,
        )

    @property
    def gain(self) -> Curve:
        """In Hz of the main system per unit of ΔR/R. Positive is right on both sides of transition."""
        return call("RadialLoop.get_Gain", self)

    @property
    def integral_gain(self) -> Curve:
        """In Hz/s per unit of ΔR/R."""
        return call("RadialLoop.get_IntegralGain", self)

    @property
    def set_point(self) -> Curve:
        """The ΔR/R that it aims at."""
        return call("RadialLoop.get_SetPoint", self)

    @property
    def from_frequency(self) -> bool:
        """Whether ΔR/R is worked out from the RF frequency, and not measured by a pick-up. That cannot cross
        transition.
        """
        return call("RadialLoop.get_FromFrequency", self)

    @property
    def state_size(self) -> int:
        """How many numbers it remembers between updates. They start as zeros."""
        return call("RadialLoop.get_StateSize", self)

    # Not generated: radialLoop.Update(BeamSignals beam, Span<double> state) → double


class SpaceCharge(IImpedance):
    """Longitudinal space charge: the reactance Im Z/n = −gZ0/(2βγ²), which follows the ramp."""

    def __init__(
        self,
        geometry_factor: Curve | float | Callable[[float], float],
        *,
        solver: Solver | None = DEFAULT,
    ) -> None:
        """Makes the source from the geometry factor g.

        `solver`: The solver to use, or null to let the library choose.
        """
        construct(self, geometry_factor, solver=solver)

    def replace(
        self,
        *,
        geometry_factor: Curve | float | Callable[[float], float] = DEFAULT,
        solver: Solver | None = DEFAULT,
    ) -> Self:
        """A copy with these properties changed."""
        return replaced(self, geometry_factor=geometry_factor, solver=solver)

    @property
    def geometry_factor(self) -> Curve:
        """g, a pure number: 1 + 2 ln(b/a) on the axis of a uniform beam of radius a in a pipe of radius b."""
        return call("SpaceCharge.get_GeometryFactor", self)

    @property
    def solver(self) -> Solver | None:
        """The solver to use, or null to let the library choose."""
        return call("SpaceCharge.get_Solver", self)

    @overload
    def impedance(self, frequency: float) -> complex:
        """Always refuses, since Z depends on the energy: call `impedance(frequency, ring.at(turn))`."""

    @overload
    def impedance(self, frequency: float, ring: RingState) -> complex:
        """Z in Ω at `frequency` in Hz, of either sign, in the state that `ring.at(turn)` gives."""

    def impedance(self, *args: Any, **kwargs: Any) -> Any:
        """impedance(frequency: float)

        Always refuses, since Z depends on the energy: call `impedance(frequency, ring.at(turn))`.

        impedance(frequency: float, ring: RingState)

        Z in Ω at `frequency` in Hz, of either sign, in the state that `ring.at(turn)` gives.
        """
        return call("SpaceCharge.Impedance IImpedance.Impedance", self, *args, **kwargs)


class SynchroLoop(BeamLoop):
    """Returns the RF phase to its program: Δω = −g_s (χ − set point), where χ is the phase that the loops have
    added.
    """

    def __init__(
        self,
        gain: Curve | float | Callable[[float], float],
        *,
        set_point: Curve | float | Callable[[float], float] = DEFAULT,
        filter: SynchroFilter | None = DEFAULT,
        start_turn: int = DEFAULT,
        delay: int = DEFAULT,
        sampling_period: float | None = DEFAULT,
        harmonic: Curve | float | Callable[[float], float] | None = DEFAULT,
    ) -> None:
        """Makes the loop from its gain g_s in 1/s.

        `set_point`: The χ that it aims at, in rad of the main system.

        `filter`: A lead filter on its error; none by default.

        `start_turn`: The first turn in which it measures. Before that its output is 0.

        `delay`: The whole turns by which its output is held back, beyond the one that every loop takes.

        `sampling_period`: The time in s between its updates, over which it holds its output. By default it updates
        in every turn.

        `harmonic`: The harmonic at which it measures the beam's phase or length. By default that is the one that
        holds the beam. While the curve passes from one of the ring's harmonics to another, the nearest counts. Its
        phases and frequencies still count in the main RF system, the ring's first.
        """
        construct(
            self,
            gain,
            set_point=set_point,
            filter=filter,
            start_turn=start_turn,
            delay=delay,
            sampling_period=sampling_period,
            harmonic=harmonic,
        )

    def replace(
        self,
        *,
        gain: Curve | float | Callable[[float], float] = DEFAULT,
        set_point: Curve | float | Callable[[float], float] = DEFAULT,
        filter: SynchroFilter | None = DEFAULT,
        start_turn: int = DEFAULT,
        delay: int = DEFAULT,
        sampling_period: float | None = DEFAULT,
        harmonic: Curve | float | Callable[[float], float] | None = DEFAULT,
    ) -> Self:
        """A copy with these properties changed."""
        return replaced(
            self,
            gain=gain,
            set_point=set_point,
            filter=filter,
            start_turn=start_turn,
            delay=delay,
            sampling_period=sampling_period,
            harmonic=harmonic,
        )

    @property
    def gain(self) -> Curve:
        """g_s in 1/s."""
        return call("SynchroLoop.get_Gain", self)

    @property
    def set_point(self) -> Curve:
        """The χ that it aims at, in rad of the main system."""
        return call("SynchroLoop.get_SetPoint", self)

    @property
    def filter(self) -> SynchroFilter | None:
        """A lead filter on its error; none by default."""
        return call("SynchroLoop.get_Filter", self)

    @property
    def state_size(self) -> int:
        """How many numbers it remembers between updates. They start as zeros."""
        return call("SynchroLoop.get_StateSize", self)

    # Not generated: synchroLoop.Update(BeamSignals beam, Span<double> state) → double


class TunedResonator(IImpedance):
    """A resonator whose frequency follows the ring, such as a passive harmonic cavity: f_r = harmonic · f_rev +
    detuning. Its field rings on while it is tuned.
    """

    def __init__(
        self,
        shunt_impedance: float,
        harmonic: float,
        quality: float,
        detuning: Curve | float | Callable[[float], float] = DEFAULT,
        *,
        parity: float | None = DEFAULT,
    ) -> None:
        """Makes one from R in Ω, the multiple of the revolution frequency that it follows, Q, and a detuning in Hz.

        `parity`: For `TwoBeams`: +1 if the mode's field is even about the centre of the cavity, and −1 if it is
        odd. The other beam acts like Parity times as many particles of a beam's own. Values in between describe
        cavities whose phases partly cancel, and 0 a mode that the beams do not share. It may be left unset only if
        the mode dies before the other beam comes.
        """
        construct(self, shunt_impedance, harmonic, quality, detuning, parity=parity)

    def replace(
        self,
        *,
        shunt_impedance: float = DEFAULT,
        harmonic: float = DEFAULT,
        quality: float = DEFAULT,
        detuning: Curve | float | Callable[[float], float] = DEFAULT,
        parity: float | None = DEFAULT,
    ) -> Self:
        """A copy with these properties changed."""
        return replaced(
            self,
            shunt_impedance=shunt_impedance,
            harmonic=harmonic,
            quality=quality,
            detuning=detuning,
            parity=parity,
        )

    @property
    def shunt_impedance(self) -> float:
        """The shunt impedance R in Ω, by the circuit definition (half the linac value)."""
        return call("TunedResonator.get_ShuntImpedance", self)

    @property
    def harmonic(self) -> float:
        """The multiple of the revolution frequency, which need not be whole. With 0, `TunedResonator.detuning` is the
        whole frequency.
        """
        return call("TunedResonator.get_Harmonic", self)

    @property
    def quality(self) -> float:
        """The loaded Q, above ½."""
        return call("TunedResonator.get_Quality", self)

    @property
    def detuning(self) -> Curve:
        """What is added to the frequency, in Hz."""
        return call("TunedResonator.get_Detuning", self)

    @property
    def parity(self) -> float | None:
        """For `TwoBeams`: +1 if the mode's field is even about the centre of the cavity, and −1 if it is odd. The
        other beam acts like Parity times as many particles of a beam's own. Values in between describe cavities
        whose phases partly cancel, and 0 a mode that the beams do not share. It may be left unset only if the mode
        dies before the other beam comes.
        """
        return call("TunedResonator.get_Parity", self)

    @overload
    def impedance(self, frequency: float) -> complex:
        """Z in Ω at `frequency` in Hz. It refuses unless the resonance is fixed: call `impedance(frequency,
        ring.at(turn))`.
        """

    @overload
    def impedance(self, frequency: float, ring: RingState) -> complex:
        """Z in Ω at `frequency` in Hz, of either sign, in the state that `ring.at(turn)` gives."""

    def impedance(self, *args: Any, **kwargs: Any) -> Any:
        """impedance(frequency: float)

        Z in Ω at `frequency` in Hz. It refuses unless the resonance is fixed: call `impedance(frequency,
        ring.at(turn))`.

        impedance(frequency: float, ring: RingState)

        Z in Ω at `frequency` in Hz, of either sign, in the state that `ring.at(turn)` gives.
        """
        return call("TunedResonator.Impedance IImpedance.Impedance", self, *args, **kwargs)


class Tuner(CavityLoop):
    """Moves the resonance of a standing-wave cavity after each turn, until the generator's reactive current swings
    equally to both sides. That is half detuning when the ring has a gap, and the detuning of least power when
    it is full.
    """

    def __init__(self, time_constant: float, *, closed: Curve | float | Callable[[float], float] = DEFAULT) -> None:
        """Makes a tuner from its time constant in s.

        `closed`: Its switch, read at each turn. While this is 0 the loop is open: it gives no current and forgets
        its state. By default it is always closed.
        """
        construct(self, time_constant, closed=closed)

    def replace(
        self,
        *,
        time_constant: float = DEFAULT,
        closed: Curve | float | Callable[[float], float] = DEFAULT,
    ) -> Self:
        """A copy with these properties changed."""
        return replaced(self, time_constant=time_constant, closed=closed)

    @property
    def time_constant(self) -> float:
        """The time in s in which it settles by 1/e. The LHC's is 40 s; some tens of turns find the final state
        quickly.
        """
        return call("Tuner.get_TimeConstant", self)

    def state_size(self, grid: CavityGrid) -> int:
        """How many numbers it remembers. They start as zeros."""
        return call("Tuner.StateSize CavityLoop.StateSize", self, grid)

    # Not generated: tuner.Update(in CavitySample sample, Span<Complex> state) → Complex


class ResistiveWall(IWake):
    """The resistive wall of a thick, round pipe, for β ≈ 1: Z = (l Z_s/2πb)/(1 + jωε0 b Z_s/2), with Z_s =
    √(jωμ0/σ). Far below its terahertz resonance Z goes as √(jω), and the wake as −t^(−3/2).
    """

    def __init__(
        self,
        radius: float,
        length: float,
        conductivity: float,
        *,
        solver: Solver | None = DEFAULT,
    ) -> None:
        """Makes a pipe from its radius and length in m, and its conductivity in S/m.

        `solver`: The solver to use, or null to let the library choose.
        """
        construct(self, radius, length, conductivity, solver=solver)

    def replace(
        self,
        *,
        radius: float = DEFAULT,
        length: float = DEFAULT,
        conductivity: float = DEFAULT,
        solver: Solver | None = DEFAULT,
    ) -> Self:
        """A copy with these properties changed."""
        return replaced(self, radius=radius, length=length, conductivity=conductivity, solver=solver)

    @property
    def radius(self) -> float:
        """The inner radius b in m."""
        return call("ResistiveWall.get_Radius", self)

    @property
    def length(self) -> float:
        """The length l in m."""
        return call("ResistiveWall.get_Length", self)

    @property
    def conductivity(self) -> float:
        """σ in S/m, not the resistivity."""
        return call("ResistiveWall.get_Conductivity", self)

    @property
    def solver(self) -> Solver | None:
        """The solver to use, or null to let the library choose."""
        return call("ResistiveWall.get_Solver", self)

    @overload
    def impedance(self, frequency: float) -> complex:
        """Z in Ω at `frequency` in Hz, of either sign."""

    @overload
    def impedance(self, frequency: float, ring: RingState) -> complex:
        """Z in Ω at `frequency` in Hz, for a source that depends on the state of the ring."""

    def impedance(self, *args: Any, **kwargs: Any) -> Any:
        """impedance(frequency: float)

        Z in Ω at `frequency` in Hz, of either sign.

        impedance(frequency: float, ring: RingState)

        Z in Ω at `frequency` in Hz, for a source that depends on the state of the ring.
        """
        return call("ResistiveWall.Impedance IImpedance.Impedance", self, *args, **kwargs)

    def wake(self, time: float) -> float:
        """The voltage lost, in V/C, by a test charge that passes `time` in s after a unit charge. Where the wake
        jumps, this is the mean of both sides: a charge sees half of its own wake.
        """
        return call("ResistiveWall.Wake IWake.Wake", self, time)


class Resonator(IWake):
    """One resonant mode: Z(f) = R/(1 + jQ(f/f_r − f_r/f)). Any Q above zero is allowed. It stands for a
    higher-order mode (HOM) of a cavity or, with Q near 1, for a broad-band impedance. Its multi-turn wake is
    kept by default. Fields go as exp(+jωt), so Im Z is positive below the resonance.
    """

    def __init__(
        self,
        shunt_impedance: float,
        frequency: float,
        quality: float,
        *,
        solver: Solver | None = DEFAULT,
        parity: float | None = DEFAULT,
    ) -> None:
        """Makes a resonator from R in Ω, f_r in Hz and Q.

        `solver`: The solver to use, or null to let the library choose.

        `parity`: For `TwoBeams`: +1 if the mode's field is even about the centre of the cavity, and −1 if it is
        odd. The other beam acts like Parity times as many particles of a beam's own. Values in between describe
        cavities whose phases partly cancel, and 0 a mode that the beams do not share. It may be left unset only if
        the mode dies before the other beam comes.
        """
        construct(self, shunt_impedance, frequency, quality, solver=solver, parity=parity)

    def replace(
        self,
        *,
        shunt_impedance: float = DEFAULT,
        frequency: float = DEFAULT,
        quality: float = DEFAULT,
        solver: Solver | None = DEFAULT,
        parity: float | None = DEFAULT,
    ) -> Self:
        """A copy with these properties changed."""
        return replaced(
            self,
            shunt_impedance=shunt_impedance,
            frequency=frequency,
            quality=quality,
            solver=solver,
            parity=parity,
        )

    @property
    def shunt_impedance(self) -> float:
        """The shunt impedance R in Ω, by the circuit definition (half the linac value)."""
        return call("Resonator.get_ShuntImpedance", self)

    @property
    def frequency(self) -> float:
        """f_r in Hz, not rad/s."""
        return call("Resonator.get_Frequency", self)

    @property
    def quality(self) -> float:
        """The loaded quality factor Q, a pure number."""
        return call("Resonator.get_Quality", self)

    @property
    def solver(self) -> Solver | None:
        """The solver to use, or null to let the library choose."""
        return call("Resonator.get_Solver", self)

    @property
    def parity(self) -> float | None:
        """For `TwoBeams`: +1 if the mode's field is even about the centre of the cavity, and −1 if it is odd. The
        other beam acts like Parity times as many particles of a beam's own. Values in between describe cavities
        whose phases partly cancel, and 0 a mode that the beams do not share. It may be left unset only if the mode
        dies before the other beam comes.
        """
        return call("Resonator.get_Parity", self)

    @overload
    def impedance(self, frequency: float) -> complex:
        """Z in Ω at `frequency` in Hz, of either sign."""

    @overload
    def impedance(self, frequency: float, ring: RingState) -> complex:
        """Z in Ω at `frequency` in Hz, for a source that depends on the state of the ring."""

    def impedance(self, *args: Any, **kwargs: Any) -> Any:
        """impedance(frequency: float)

        Z in Ω at `frequency` in Hz, of either sign.

        impedance(frequency: float, ring: RingState)

        Z in Ω at `frequency` in Hz, for a source that depends on the state of the ring.
        """
        return call("Resonator.Impedance IImpedance.Impedance", self, *args, **kwargs)

    def wake(self, time: float) -> float:
        """The voltage lost, in V/C, by a test charge that passes `time` in s after a unit charge. Where the wake
        jumps, this is the mean of both sides: a charge sees half of its own wake.
        """
        return call("Resonator.Wake IWake.Wake", self, time)


class StationProbe(Probe):
    """A probe that looks at one station: the first, unless told."""

    def at(self, station: int) -> StationProbe:
        """The same probe at another station that has an impedance. It shows the beam's latest passage there."""
        return call("StationProbe.At", self, station)


class TravellingWaveCavity(IWake):
    """A travelling-wave structure: w(t) = (4R/τ)(1 − t/τ) cos(2πf_r t) for 0 < t < τ, so that Z(f_r) ≈ R."""

    def __init__(
        self,
        shunt_impedance: float,
        frequency: float,
        filling_time: float,
        *,
        solver: Solver | None = DEFAULT,
    ) -> None:
        """Makes a cavity from R in Ω, f_r in Hz and τ in s.

        `solver`: The solver to use, or null to let the library choose.
        """
        construct(self, shunt_impedance, frequency, filling_time, solver=solver)

    def replace(
        self,
        *,
        shunt_impedance: float = DEFAULT,
        frequency: float = DEFAULT,
        filling_time: float = DEFAULT,
        solver: Solver | None = DEFAULT,
    ) -> Self:
        """A copy with these properties changed."""
        return replaced(
            self,
            shunt_impedance=shunt_impedance,
            frequency=frequency,
            filling_time=filling_time,
            solver=solver,
        )

    @property
    def shunt_impedance(self) -> float:
        """R in Ω: the impedance that the beam sees at the centre frequency."""
        return call("TravellingWaveCavity.get_ShuntImpedance", self)

    @property
    def frequency(self) -> float:
        """The centre frequency f_r in Hz, not rad/s."""
        return call("TravellingWaveCavity.get_Frequency", self)

    @property
    def filling_time(self) -> float:
        """τ in s: the time after which the wake has left the structure."""
        return call("TravellingWaveCavity.get_FillingTime", self)

    @property
    def solver(self) -> Solver | None:
        """The solver to use, or null to let the library choose."""
        return call("TravellingWaveCavity.get_Solver", self)

    @overload
    def impedance(self, frequency: float) -> complex:
        """Z in Ω at `frequency` in Hz, of either sign."""

    @overload
    def impedance(self, frequency: float, ring: RingState) -> complex:
        """Z in Ω at `frequency` in Hz, for a source that depends on the state of the ring."""

    def impedance(self, *args: Any, **kwargs: Any) -> Any:
        """impedance(frequency: float)

        Z in Ω at `frequency` in Hz, of either sign.

        impedance(frequency: float, ring: RingState)

        Z in Ω at `frequency` in Hz, for a source that depends on the state of the ring.
        """
        return call("TravellingWaveCavity.Impedance IImpedance.Impedance", self, *args, **kwargs)

    def wake(self, time: float) -> float:
        """The voltage lost, in V/C, by a test charge that passes `time` in s after a unit charge. Where the wake
        jumps, this is the mean of both sides: a charge sees half of its own wake.
        """
        return call("TravellingWaveCavity.Wake IWake.Wake", self, time)


class WakeTable(IWake):
    """A wake given at rising delays. It is linear between them and zero outside, and may start before t = 0. A
    first row at t = 0 holds w(0⁺), not its half: the library halves it where a charge meets its own wake.
    """

    def __init__(self, times: Iterable[float], values: Iterable[float], *, solver: Solver | None = DEFAULT) -> None:
        """Makes a table from delays in s and the wake in V/C, positive where a charge loses energy.

        `solver`: The solver to use, or null to let the library choose.
        """
        construct(self, times, values, solver=solver)

    def replace(self, *, solver: Solver | None = DEFAULT) -> Self:
        """A copy with these properties changed."""
        return replaced(self, solver=solver)

    @property
    def times(self) -> NDArray[np.float64]:
        """The nodes in s behind the source."""
        return call("WakeTable.get_Times", self)

    @property
    def values(self) -> NDArray[np.float64]:
        """w in V/C at the nodes."""
        return call("WakeTable.get_Values", self)

    @property
    def solver(self) -> Solver | None:
        """The solver to use, or null to let the library choose."""
        return call("WakeTable.get_Solver", self)

    @overload
    def impedance(self, frequency: float) -> complex:
        """Z in Ω at `frequency` in Hz, of either sign: the exact transform of the straight pieces."""

    @overload
    def impedance(self, frequency: float, ring: RingState) -> complex:
        """Z in Ω at `frequency` in Hz, for a source that depends on the state of the ring."""

    def impedance(self, *args: Any, **kwargs: Any) -> Any:
        """impedance(frequency: float)

        Z in Ω at `frequency` in Hz, of either sign: the exact transform of the straight pieces.

        impedance(frequency: float, ring: RingState)

        Z in Ω at `frequency` in Hz, for a source that depends on the state of the ring.
        """
        return call("WakeTable.Impedance IImpedance.Impedance", self, *args, **kwargs)

    def wake(self, time: float) -> float:
        """The voltage lost, in V/C, by a test charge that passes `time` in s after a unit charge. Where the wake
        jumps, this is the mean of both sides: a charge sees half of its own wake.
        """
        return call("WakeTable.Wake IWake.Wake", self, time)
