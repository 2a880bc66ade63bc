namespace Blond;

/// <summary>The rate at which the shot noise of the macroparticles heats a bunch, through the impedances of the ring.</summary>
/// <remarks>
/// Particles exchange energy only at resonances, and within one synchrotron band friction cancels the diffusion. Heating needs bands
/// that overlap, or a slip of a wavelength in a turn. With R + jX the impedance as the bins pass it, σ_E² grows in each turn by the share
/// G = (q²eN)²/(4πnσσ_uσ_E²) ∫dω/ω [R² y/sinh y + 2Σ_k exp(−x_k²)(R² + 2x_k²X²)].
/// Here σ_u is the rms slip in a turn, x_k = πk/(ωσ_u), y = 1/(ωσδ), and δ is the relative spread of the synchrotron frequency.
/// In the term k, a station at the share s of the turn counts with the phase 2πks, so impedance that is spread around the ring heats less.
/// </remarks>
internal static class NoiseHeating
{
    private const int FrequenciesPerOctave = 16;
    private const int MostRowsOfTable = 2000;

    /// <summary>Bounds the cost of the sum over the bands, which goes as the square of the stations.</summary>
    private const int MostStationsByPhase = 8;

    // Beyond these, y/sinh y and exp(−x²) are below 1e-5.
    private const double LargestY = 15, LargestX = 3.5;

    /// <summary>G for one bunch.</summary>
    /// <param name="view">The simulation.</param>
    /// <param name="bunch">The number of the bunch.</param>
    /// <param name="moments">Its moments.</param>
    public static double Of(IBeamView view, int bunch, Moments moments)
    {
        var turn = view.Freeze();
        var voltages = Array.ConvertAll(view.Voltages(), voltage => voltage.Copy());
        var length = moments.SigmaT;
        var energySpread = moments.Emittance / (Math.PI * length);
        var slip = Math.Abs(turn.State.DriftPerEnergy) * energySpread;
        if (!(slip > 0) || voltages.Length == 0)
        {
            return 0;
        }

        var frequencySpread = FrequencySpread(turn, voltages, view.Beam, bunch, moments);
        var lowest = Math.Min(1 / (LargestY * length * frequencySpread), Math.PI / (LargestX * slip)) / Math.Tau;
        var highest = 0.5 / voltages.Min(voltage => voltage.Grid.Width);
        lowest = Math.Max(lowest, 1 / turn.State.RevolutionPeriod);
        var frequencies = Frequencies(turn, lowest, highest, bandsOverlapFrom: 1 / (Math.Tau * slip));
        if (frequencies.Length == 0)
        {
            return 0;
        }

        var stations = Array.ConvertAll(voltages, voltage => ImpedancesOnBins(turn, voltage, view.SharpensBins).ToArray());
        var positions = Array.ConvertAll(voltages, voltage => turn.Ring.PositionOf(voltage.Station));
        double Integrand(double frequency)
        {
            var impedances = Array.ConvertAll(stations, sources => sources.Aggregate(Complex.Zero, (sum, source) => sum + source(frequency)));
            var omega = Math.Tau * frequency;
            return Bracket(impedances, positions, y: 1 / (omega * length * frequencySpread), x: Math.PI / (omega * slip)) / frequency;
        }

        var values = Array.ConvertAll(frequencies, Integrand);
        var integral = 0.0;
        for (var i = 1; i < frequencies.Length; i++)
        {
            integral += (frequencies[i] - frequencies[i - 1]) * (values[i] + values[i - 1]) / 2;
        }

        var chargeNumber = turn.Ring.Species.Charge;
        var strength = chargeNumber * chargeNumber * Constants.ElementaryCharge * moments.Count * view.Beam.WeightOf(bunch);
        return strength * strength * integral / (4 * Math.PI * moments.Count * length * slip * energySpread * energySpread);
    }

    /// <summary>The square bracket of G in Ω², where x is x_1, for the impedances of stations at some shares of the turn.</summary>
    private static double Bracket(Complex[] impedances, double[] positions, double y, double x)
    {
        var resistanceSquared = SquaresInBand(impedances, positions, band: 0).Resistance;
        var sum = y < LargestY ? resistanceSquared * y / Math.Sinh(y) : 0;

        // With many bands for each station the sum over k is an integral, in which the stations add without their phases.
        if (x * Math.Min(impedances.Length, MostStationsByPhase) < 0.1)
        {
            var squares = impedances.Sum(impedance => impedance.Real * impedance.Real + impedance.Imaginary * impedance.Imaginary);
            return sum + Math.Max(0, Math.Sqrt(Math.PI) / x * squares - resistanceSquared);
        }

        for (var band = 1; band * x < LargestX; band++)
        {
            var square = band * x * band * x;
            var (resistance, reactance) = SquaresInBand(impedances, positions, band);
            sum += 2 * Math.Exp(-square) * (resistance + 2 * square * reactance);
        }

        return sum;
    }

    /// <summary>R² and X² in Ω² of all stations together, in the term k of G.</summary>
    private static (double Resistance, double Reactance) SquaresInBand(Complex[] impedances, double[] positions, int band)
    {
        var resistance = Complex.Zero;
        var reactance = Complex.Zero;
        for (var station = 0; station < impedances.Length; station++)
        {
            var phase = Complex.FromPolarCoordinates(1, Math.Tau * band * positions[station]);
            resistance += impedances[station].Real * phase;
            reactance += impedances[station].Imaginary * phase;
        }

        return (Math.Pow(resistance.Magnitude, 2), Math.Pow(reactance.Magnitude, 2));
    }

    /// <summary>For each source of a station, its Z in Ω at a frequency in Hz, as the station's bins pass it.</summary>
    private static IEnumerable<Func<double, Complex>> ImpedancesOnBins(FrozenTurn turn, BinnedVoltage voltage, bool areSharpened)
    {
        var width = voltage.Grid.Width;
        double Filter(double frequency) => (areSharpened, frequency * width) switch
        {
            (true, var cycles) => Sharpening.Filter(cycles),

            // Plain bins pass sinc⁷, which is the spline's sinc³ to the power of 7/3.
            (false, < 0.5 and var cycles) => Math.Pow(Sharpening.SplineFilter(cycles), 7.0 / 3),
            _ => 0,
        };

        foreach (var source in turn.Ring.Stations[voltage.Station].Impedances)
        {
            var (unscaled, factor) = source is ScaledImpedance scaled ? (scaled.Source, scaled.Factor.At(turn.State.Instant)) : (source, 1);
            var ofWake = WakeSpectrum.Serves(unscaled) ? new WakeSpectrum((IWake)unscaled, width) : null;
            yield return frequency =>
            {
                var impedance = factor * (ofWake?.At(frequency) ?? unscaled.Impedance(frequency, turn.State));
                return source.Solver == Solver.Music ? impedance : Filter(frequency) * impedance;
            };
        }
    }

    /// <summary>Rising frequencies in Hz between two: in even ratios, across each resonance, and at the rows of tables.</summary>
    /// <remarks>Until the bands of neighbouring revolution harmonics overlap, the noise lies on those harmonics, and so do these.</remarks>
    private static double[] Frequencies(FrozenTurn turn, double lowest, double highest, double bandsOverlapFrom)
    {
        if (!(lowest < highest))
        {
            return [];
        }

        var steps = (int)Math.Ceiling(FrequenciesPerOctave * Math.Log2(highest / lowest));
        var ratio = Math.Pow(highest / lowest, 1.0 / steps);
        List<double> frequencies = [.. Enumerable.Range(0, steps).Select(step => lowest * Math.Pow(ratio, step)), highest];
        var revolution = 1 / turn.State.RevolutionPeriod;
        double[] halfWidths = [-8, -4, -2, -1, -0.5, 0, 0.5, 1, 2, 4, 8];
        foreach (var source in turn.Sources)
        {
            if (source is Resonator { Quality: > 4 } mode)
            {
                frequencies.AddRange(halfWidths.Select(distance => mode.Frequency * (1 + distance / (2 * mode.Quality))));
                frequencies.AddRange([mode.Frequency - revolution, mode.Frequency + revolution]);
            }
            else if (source is ImpedanceTable table)
            {
                var stride = table.Frequencies.Count / MostRowsOfTable + 1;
                frequencies.AddRange(table.Frequencies.Where((_, row) => row % stride == 0));
            }
        }

        var within = frequencies.Where(frequency => frequency >= lowest && frequency <= highest);
        var noisy = within.Select(frequency => frequency < bandsOverlapFrom ? Math.Round(frequency / revolution) * revolution : frequency);
        return [.. noisy.Distinct().Order()];
    }

    /// <summary>
    /// δ, from a sample of the bunch in the well of this turn. It is zero for a beam that no bucket holds, which has no bands.
    /// </summary>
    private static double FrequencySpread(FrozenTurn turn, BinnedVoltage[] voltages, Beam beam, int bunch, Moments moments)
    {
        if (turn.Harmonic == 0 || moments.SigmaT > turn.RfPeriod / 4)
        {
            return 0;
        }

        double Kick(double deltaT)
        {
            var induced = voltages.Sum(voltage => voltage.At(deltaT));
            return RfTerm.Kick(turn.Rf, deltaT) - turn.EnergyNeeded + turn.Ring.Species.Charge * induced;
        }

        var times = new double[Beam.SampleSize];
        var energies = new double[Beam.SampleSize];
        var count = beam.ReadSample(bunch, times, energies);

        // In a step of so many turns, a particle at the rms energy drifts by a tenth of the rms length.
        var drift = turn.State.DriftPerEnergy;
        var step = 0.1 * moments.SigmaT / Math.Abs(drift * moments.SigmaE);
        Moments frequencies = default;
        for (var particle = 0; particle < count; particle += 2)
        {
            if (StepsInPeriod(times[particle], energies[particle] - moments.MeanE, time => step * Kick(time), step * drift) is { } steps)
            {
                frequencies = frequencies.Plus(Moments.Of(1 / steps, 0));
            }
        }

        return frequencies.Count > 1 ? frequencies.SigmaT / frequencies.MeanT : 0;
    }

    /// <summary>The steps between two rises of a particle's energy through zero; null if it does not come round.</summary>
    private static double? StepsInPeriod(double deltaT, double deltaE, Func<double, double> kick, double drift)
    {
        const int mostSteps = 400;
        double? firstRise = null;
        for (var step = 0; step < mostSteps && double.IsFinite(deltaT); step++)
        {
            var before = deltaE;
            deltaE += kick(deltaT);
            deltaT += drift * deltaE;
            if (before < 0 && deltaE >= 0)
            {
                var rise = step + before / (before - deltaE);
                if (firstRise is { } first)
                {
                    return rise - first;
                }

                firstRise = rise;
            }
        }

        return null;
    }
}
