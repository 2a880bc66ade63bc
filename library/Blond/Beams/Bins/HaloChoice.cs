namespace Blond;

/// <summary>Chooses the sources that reach the strays, and the coarse bins that carry them.</summary>
internal sealed class HaloChoice(FrozenTurn turn, BucketScale scale, int fineness)
{
    private const int FewestBinsPerPeriod = 16;

    /// <summary>Sharpened bins of width d weaken a mode by about this factor times (fd)⁴.</summary>
    private const double WeakeningFactor = 90;

    /// <summary>What the bins may take from a mode's voltage, as a share of the RF voltage.</summary>
    private const double MostError = 1e-4;

    /// <summary>A mode counts if the beam induces this share of the RF voltage in it.</summary>
    private const double StrongShare = 0.01;

    private const double MostBinsPerModePeriod = 30;

    private readonly RfSystem[] systems = [.. turn.Ring.Stations.SelectMany(station => station.Rf)];

    /// <summary>In Hz: four times the buckets' frequency, and enough for the cavities of every system.</summary>
    private double HighestFrequency => 1.1 * Math.Max(
        4 / scale.Period,
        systems.Select(system => system.Harmonic).DefaultIfEmpty(0).Max() / turn.State.RevolutionPeriod);

    /// <summary>The sources of a station whose wakes outlast an RF period, at frequencies that coarse bins can carry.</summary>
    public IImpedance[] SourcesOf(Station station) => [.. station.Impedances.Where(Reaches)];

    public bool IsNeededAt(Station station) => station.HasController || station.Impedances.Any(Reaches);

    /// <summary>A pattern with its halo. It gets none if it is the user's, if it has no gaps, or if no voltage would reach them.</summary>
    public BinPattern Attach(BinPattern pattern, in BeamFigures beam)
    {
        if (!pattern.Adapts || pattern.Layout.IsWholeTurn || !turn.Ring.Stations.Any(IsNeededAt))
        {
            return pattern;
        }

        var bins = BinsPerBucket(beam);
        var binsPerTurn = (long)bins * scale.Harmonic;
        var ends = new BinLayout([(0, 2), (binsPerTurn - 2, binsPerTurn)], binsPerTurn);
        var halo = new BinPattern(ends, Origin: 0, binsPerTurn, FixedWidth: 0, bins);

        // In a periodic ring the halo is closed like the windows, with a turn that starts at Δt = 0.
        var layout = pattern.Layout is { Closed: true, Start: 0 } ? ends : new BinLayout(pattern.RangesUnderWindows(halo), binsPerTurn);
        return pattern.WithHalo(halo with { Layout = layout });
    }

    private bool Reaches(IImpedance source) => source.Solver != Solver.Music && ScaledImpedance.Unscaled(source) switch
    {
        IInductive or ResistiveWall or CoherentRadiation => false,
        Resonator mode => mode.DecayTime > scale.Period && mode.Frequency < HighestFrequency,
        TravellingWaveCavity cavity => cavity.FillingTime > scale.Period && cavity.Frequency < HighestFrequency,
        WakeTable table => table.Times[^1] > scale.Period,
        _ => true,
    };

    /// <summary>The coarse bins in an RF period: a power of two, which is higher the more the beam induces in a mode.</summary>
    public int BinsPerBucket(in BeamFigures beam)
    {
        var controlled = systems.Where(system => system.Controller is not null).Select(system => system.Harmonic);
        var bins = FewestBinsPerPeriod * Math.Max(1, (double)controlled.DefaultIfEmpty(0).Max() / scale.Harmonic);

        var spectrum = new ResistanceSpectrum(0.5 / scale.Period, HighestFrequency);
        foreach (var source in turn.Ring.Stations.SelectMany(SourcesOf))
        {
            spectrum.Add(ScaledImpedance.Unscaled(source), turn.State, factor: 1);
        }

        var rfVoltage = turn.Rf.Sum(term => Math.Abs(term.Amplitude / turn.Ring.Species.Charge));
        for (var cell = 0; cell < spectrum.Peaks.Length; cell++)
        {
            var induced = Math.Max(beam.Current * spectrum.Peaks[cell], beam.BunchCharge * spectrum.Integrals[cell]);
            if (induced > StrongShare * rfVoltage)
            {
                var perModePeriod = Math.Min(MostBinsPerModePeriod, Math.Pow(WeakeningFactor * induced / (MostError * rfVoltage), 0.25));
                bins = Math.Max(bins, perModePeriod * spectrum.Frequency(cell) * scale.Period);
            }
        }

        return fineness * (int)BitOperations.RoundUpToPowerOf2((uint)Math.Ceiling(bins));
    }
}
