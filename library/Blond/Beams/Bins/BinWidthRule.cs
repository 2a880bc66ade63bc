namespace Blond;

/// <summary>What the width of the bins needs to know of a beam.</summary>
/// <param name="Length">The rms length of its bunches in s; a quarter of a turn if it coasts, and zero for point charges.</param>
/// <param name="BunchCharge">The modulus of the charge of its strongest bunch, in C.</param>
/// <param name="Current">The modulus of its mean current, in A.</param>
/// <param name="EnergySpread">Its rms energy spread at a fixed Δt, in eV; null before it has particles.</param>
internal readonly record struct BeamFigures(double Length, double BunchCharge, double Current, double? EnergySpread = null);

/// <summary>The widest bins that resolve what a beam drives in the impedances of a ring, and what may grow on that beam.</summary>
/// <remarks>
/// A full modulation of the beam at f induces about U(f) = max(I Re Z, Q_b ∫ Re Z df), the integral over the bunch's own bandwidth.
/// The drive weighs U with the tail of a bunch's spectrum. The margin is U over what the energy spread damps: Boussard's ratio.
/// The bins may take no more than 1% of the largest value from either.
/// </remarks>
internal sealed class BinWidthRule
{
    public const double BinsPerSigma = 8;

    private const double MostError = 0.01;

    /// <summary>A modulation whose margin is below this cannot grow.</summary>
    private const double SafeMargin = 0.25;

    // Frequencies, as cycles in one rms length. The drive ends at the first. The margin begins at the second,
    // and for a source whose resistance rises without end it ends at the third.
    private const double HighestDriven = 4, LowestUnstable = 0.25, HighestOfEndless = 32;

    /// <summary>The most bins in a period of the highest RF system, which is taken to have a harmonic of 64 or more.</summary>
    private const long MostBinsPerPeriod = 1 << 18;

    private readonly IImpedance[] varying;
    private readonly ResistanceSpectrum ofFixed;
    private readonly ResistanceSpectrum ofEndless;
    private readonly ResistanceSpectrum ofVarying;
    private readonly double chargeNumber;

    // For each cell: the integral of Re Z up to its start, U, and the drive or the margin.
    private readonly double[] integralsBelow;
    private readonly double[] voltages;
    private readonly double[] weights;

    /// <summary>Reads the impedances of all stations.</summary>
    public BinWidthRule(Ring ring, RingState state)
    {
        var harmonics = ring.Stations.SelectMany(station => station.Rf).Select(system => system.Harmonic);
        MostBinsPerTurn = MostBinsPerPeriod * harmonics.Append(64).Max();
        chargeNumber = Math.Abs(ring.Species.Charge);

        ResistanceSpectrum Empty() => new(0.5 / state.RevolutionPeriod, 0.5 * MostBinsPerTurn / state.RevolutionPeriod);
        ofFixed = Empty();
        ofEndless = Empty();
        ofVarying = Empty();
        voltages = new double[ofFixed.Peaks.Length];
        weights = new double[voltages.Length];
        integralsBelow = new double[voltages.Length + 1];

        // A reactance has no resistance, and MuSiC needs no bins.
        var sources = ring.Stations.SelectMany(station => station.Impedances);
        var byVariation = sources.Where(source => source is not IInductive && source.Solver != Solver.Music).ToLookup(Varies);
        varying = [.. byVariation[true]];
        HasSources = byVariation.Count > 0;
        foreach (var source in byVariation[false])
        {
            Add(source, state, ofFixed);
        }
    }

    /// <summary>The limit of all refining.</summary>
    public long MostBinsPerTurn { get; }

    /// <summary>How many times finer than <see cref="Widest"/> the bins are kept.</summary>
    public int Fineness { get; init; } = 1;

    /// <summary>Whether any source has a resistance, without which the length of the bunches is all that counts.</summary>
    public bool HasSources { get; }

    /// <summary>The widest bins that will do, in s; infinite for point charges that drive nothing.</summary>
    public double Widest(in RingState ring, in BeamFigures beam)
    {
        var length = beam.Length;
        var width = length > 0 ? length / BinsPerSigma : double.PositiveInfinity;
        if (!HasSources)
        {
            return width;
        }

        FindVoltages(ring, beam);
        for (var cell = 0; cell < weights.Length; cell++)
        {
            var cycles = ofFixed.Frequency(cell) * length;
            var rollOff = 1 + Math.Tau * Math.Tau * cycles * cycles / 3;
            weights[cell] = cycles < HighestDriven ? voltages[cell] / (rollOff * rollOff) : 0;
        }

        width = Narrowed(width);
        if (beam.EnergySpread is not { } spread || length == 0)
        {
            return width;
        }

        // The rms slip in a turn times the rms energy spread. It is zero for a cold beam and at transition, so nothing is divided by it.
        var damping = Math.Abs(ring.DriftPerEnergy) * spread * spread;
        for (var cell = 0; cell < weights.Length; cell++)
        {
            var frequency = ofFixed.Frequency(cell);
            var driving = chargeNumber * voltages[cell] / (Math.Tau * frequency);
            weights[cell] = frequency * length > LowestUnstable && driving > SafeMargin * damping ? driving : 0;
        }

        return Narrowed(width);
    }

    private static bool IsEndless(IImpedance source) => ScaledImpedance.Unscaled(source) is ResistiveWall or CoherentRadiation;

    private static bool Varies(IImpedance source) => !IsEndless(source) && source switch
    {
        ScaledImpedance scaled => !scaled.Factor.IsConstant || Varies(scaled.Source),
        _ => source is TunedResonator || SpectralTapSource.FollowsRing(source),
    };

    private void Add(IImpedance source, in RingState ring, ResistanceSpectrum spectrum)
    {
        var factor = 1.0;
        for (; source is ScaledImpedance scaled; source = scaled.Source)
        {
            // A factor that changes with time may be zero now and rise in the next turn, so it counts as one or more.
            var present = Math.Abs(scaled.Factor.FiniteAt(ring.Instant, ScaledImpedance.FactorName));
            factor *= scaled.Factor.IsConstant ? present : Math.Max(1, present);
        }

        (IsEndless(source) ? ofEndless : spectrum).Add(source, ring, factor);
    }

    /// <summary>Writes U in V for each cell.</summary>
    private void FindVoltages(in RingState ring, in BeamFigures beam)
    {
        using var knobs = new PresentKnobs(ring.Instant.Knobs);
        ofVarying.Clear();
        foreach (var source in varying)
        {
            Add(source, ring, ofVarying);
        }

        for (var cell = 0; cell < voltages.Length; cell++)
        {
            var inCell = ofFixed.Integrals[cell] + ofVarying.Integrals[cell] + ofEndless.Integrals[cell];
            integralsBelow[cell + 1] = integralsBelow[cell] + inCell;
        }

        // Point charges have no bandwidth of their own, so each frequency counts by its resistance alone.
        var band = beam.Length > 0 ? 1 / (Math.Sqrt(Math.Tau) * beam.Length) : 0;
        var first = 0;
        var end = 0;
        for (var cell = 0; cell < voltages.Length; cell++)
        {
            // The cells from first to end have their middles in the band.
            // Where a cell is wider than the band, its peak limits the integral.
            var frequency = ofFixed.Frequency(cell);
            while (ofFixed.Frequency(first) < frequency - band / 2)
            {
                first++;
            }

            while (end < voltages.Length && ofFixed.Frequency(end) <= frequency + band / 2)
            {
                end++;
            }

            var endlessCounts = beam.Length > 0 && frequency * beam.Length < HighestOfEndless;
            var peak = ofFixed.Peaks[cell] + ofVarying.Peaks[cell] + (endlessCounts ? ofEndless.Peaks[cell] : 0);
            var integral = Math.Min(peak * band, integralsBelow[end] - integralsBelow[first]);
            voltages[cell] = Math.Max(beam.Current * peak, beam.BunchCharge * integral);
        }
    }

    /// <summary>A width in s, lowered until the bins take no more than their share of the largest weight from any.</summary>
    private double Narrowed(double width)
    {
        var largest = 0.0;
        foreach (var weight in weights)
        {
            largest = Math.Max(largest, weight);
        }

        for (var cell = weights.Length - 1; cell >= 0; cell--)
        {
            if (weights[cell] > MostError * largest)
            {
                var frequency = ofFixed.Frequency(cell);
                width = Math.Min(width, 0.5 / frequency);
                while (weights[cell] * (1 - Sharpening.Filter(frequency * width)) > MostError * largest)
                {
                    width *= 0.98;
                }
            }
        }

        return width;
    }
}
