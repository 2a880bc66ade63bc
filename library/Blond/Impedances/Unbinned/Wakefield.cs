namespace Blond;

/// <summary>What one passage of a beam through impedances does, without bins, particles or tracking.</summary>
/// <remarks><c>ring</c> is needed only by sources that depend on the state of the ring, such as space charge: pass <c>ring.At(turn)</c>.</remarks>
public static class Wakefield
{
    /// <summary>The induced voltage in V at rising <paramref name="times"/> in s, of a <paramref name="current"/> in A that is linear between them and zero outside.</summary>
    /// <remarks>The times need not be evenly spaced. For the voltage at another time, add a node there.</remarks>
    public static double[] Voltage(IEnumerable<IImpedance> sources, double[] times, double[] current, RingState? ring = null)
    {
        var profile = new CurrentProfile(times, current);
        var voltage = new double[times.Length];
        var withoutWake = new List<ImpedanceTable>();
        var spectral = new Lazy<SpectralVoltage>(() => new SpectralVoltage(profile));
        foreach (var source in Checked(sources, ring))
        {
            switch (source)
            {
                case Resonator resonator:
                    profile.AddVoltage(resonator.Modes, voltage);
                    break;
                case IWake wake:
                    profile.AddVoltage(wake, voltage);
                    break;
                case IInductive inductive:
                    profile.AddVoltage(Inductance(inductive, ring), voltage);
                    break;
                default:
                    withoutWake.Add(source as ImpedanceTable ?? new ImpedanceSampler(source, ring).Tabulate(spectral.Value.HighestFrequency));
                    break;
            }
        }

        if (withoutWake.Count > 0)
        {
            spectral.Value.Add(withoutWake, voltage);
        }

        return voltage;
    }

    /// <inheritdoc cref="Voltage(IEnumerable{IImpedance}, double[], double[], RingState?)"/>
    public static double[] Voltage(IImpedance source, double[] times, double[] current, RingState? ring = null) => Voltage([source], times, current, ring);

    /// <summary>k = (1/π)∫ Re Z exp(−ω²σ²) dω in V/C, for a Gaussian of rms length <paramref name="sigma"/> in s. Each of N particles of charge q loses q²eNk eV.</summary>
    public static double LossFactor(IEnumerable<IImpedance> sources, double sigma, RingState? ring = null)
    {
        var bunch = new GaussianAverages(sigma, ring);
        return Checked(sources, ring).Sum(source => source is IInductive ? 0 : bunch.Of(source).LossFactor);
    }

    /// <inheritdoc cref="LossFactor(IEnumerable{IImpedance}, double, RingState?)"/>
    public static double LossFactor(IImpedance source, double sigma, RingState? ring = null) => LossFactor([source], sigma, ring);

    /// <summary>∫ ω Im Z exp(−ω²σ²) dω / ∫ ω² exp(−ω²σ²) dω in H, for a Gaussian of rms length <paramref name="sigma"/> in s. Times ω_rev it is the effective Im Z/n.</summary>
    public static double EffectiveInductance(IEnumerable<IImpedance> sources, double sigma, RingState? ring = null)
    {
        var bunch = new GaussianAverages(sigma, ring);
        return Checked(sources, ring).Sum(source => source is IInductive inductive ? Inductance(inductive, ring) : bunch.Of(source).Inductance);
    }

    /// <inheritdoc cref="EffectiveInductance(IEnumerable{IImpedance}, double, RingState?)"/>
    public static double EffectiveInductance(IImpedance source, double sigma, RingState? ring = null) => EffectiveInductance([source], sigma, ring);

    /// <summary>The sum of resonators that comes closest to a table, found without a guess. A study warns if the residual is above 5%.</summary>
    /// <param name="table">The impedance.</param>
    /// <param name="count">How many resonators, at most.</param>
    /// <param name="sigma">An rms bunch length in s, whose power spectrum then weighs the rows. Without it all weigh alike, and the loss factor may come out far off.</param>
    public static ResonatorFit FitResonators(ImpedanceTable table, int count, double sigma = 0) => new ResonatorFitter(table, sigma).Fit(count);

    private static double Inductance(IInductive source, RingState? ring) => source.Inductance(Inductive.Known(ring, ((source as ScaledImpedance)?.Source ?? (object)source).GetType().Name));

    private static IEnumerable<IImpedance> Checked(IEnumerable<IImpedance> sources, RingState? ring)
    {
        foreach (var source in Require.Given(sources, "The list of impedance sources"))
        {
            (Require.Given(source, "An impedance source") as IValidated)?.Validate();
            yield return IVarying.Frozen(source, ring);
        }
    }
}
