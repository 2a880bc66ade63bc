namespace Blond;

/// <summary>The ring's main RF system, the first of the first station that has one, and the harmonics to which loops can listen.</summary>
/// <remarks>The loops measure at its station, and count phases and frequencies in its harmonic, whichever they listen to.</remarks>
internal sealed class MainRf
{
    /// <summary>How many times more firmly a harmonic must hold the beam to take over. The main one takes over at 1.</summary>
    private const double Margin = 2;

    /// <summary>A beam with a smaller form factor at a harmonic is not bunched by it.</summary>
    private const double LeastFormFactor = 0.05;

    /// <summary>On coarser bins, a harmonic would show the beam's component at another.</summary>
    private const double FewestBinsPerPeriod = 2.5;

    /// <summary>How much a harmonic's form factor is lowered by the share of the beam that others keep on its unstable points.</summary>
    /// <remarks>It is chosen so that the middle third of a triple splitting cancels the form factor of the second harmonic.</remarks>
    private const double UnstablePenalty = 6;

    /// <summary>This share of the form factor is always left, which keeps a loop from a rival with a faint signal.</summary>
    private const double LeastKept = 0.15;

    private readonly Cycle cycle;

    /// <summary>In the order of their first systems.</summary>
    private readonly HarmonicRf[] harmonics;

    public MainRf(Cycle cycle)
    {
        this.cycle = cycle;
        var systems = from station in cycle.Ring.Stations.Index()
                      from system in station.Item.Rf.Index()
                      group (Station: station.Index, system.Index) by system.Item.Harmonic;
        harmonics = [.. systems.Select(same => new HarmonicRf(cycle, same.Key, [.. same]))];
        if (harmonics.Length == 0)
        {
            throw new InputException("The ring has no RF system, so there is no RF phase to measure against and no frequency to steer. " +
                "Give a station one.");
        }

        Station = systems.First().First().Station;
    }

    public int Station { get; }

    /// <summary>The systems of its harmonic.</summary>
    public HarmonicRf Own => harmonics[0];

    public int Harmonic => Own.Harmonic;

    public bool HasOtherHarmonics => harmonics.Length > 1;

    /// <summary>Whether no system has voltage in any turn.</summary>
    public bool AreAllIdle => harmonics.All(rf => rf.IsIdle);

    /// <summary>ω_d in rad/s.</summary>
    public double DesignFrequency => Harmonic * cycle.Revolution(Station);

    /// <summary>Null if the ring has no system of that harmonic.</summary>
    public HarmonicRf? Find(double harmonic)
    {
        foreach (var rf in harmonics)
        {
            if (rf.Harmonic == harmonic)
            {
                return rf;
            }
        }

        return null;
    }

    /// <summary>The harmonic nearest to the present value of a loop's <see cref="BeamLoop.Harmonic"/>; null without one.</summary>
    /// <exception cref="InputException">The curve stays at a value that is no harmonic of the ring.</exception>
    public HarmonicRf? NamedBy(BeamLoop? loop)
    {
        if (loop?.Harmonic is not { } curve)
        {
            return null;
        }

        var value = curve.FiniteAt(cycle.State.Instant, "The harmonic of a loop");
        return Find(value) ?? Nearest(loop, curve, value);
    }

    /// <summary>The harmonic that a loop names, or else the one that the voltages alone suggest.</summary>
    public HarmonicRf Expected(BeamLoop? loop)
    {
        if (NamedBy(loop) is { } named)
        {
            return named;
        }

        var strongest = Own;
        var toBeat = HasOtherHarmonics ? Margin * Math.Abs(Own.Amplitude) : 0;
        foreach (var other in harmonics.AsSpan(1))
        {
            var voltage = Math.Abs(other.Amplitude);
            if (voltage > toBeat)
            {
                strongest = other;
                toBeat = voltage;
            }
        }

        return strongest;
    }

    /// <summary>The harmonic that holds a beam: the present one, unless another holds it much more firmly.</summary>
    /// <remarks>
    /// The firmness is the voltage times the beam's form factor at that harmonic. The voltage alone would not do: in a triple
    /// splitting the strongest system is the one that pushes the parts apart. A rival counts only by the beam's component
    /// at its stable phase, so that an injection error hands nothing over.
    /// </remarks>
    /// <param name="present">The harmonic that held it last.</param>
    /// <param name="grid">The bins.</param>
    /// <param name="weights">The profile on them.</param>
    /// <param name="window">Selects the part of the beam that counts; null for all.</param>
    public HarmonicRf Holding(HarmonicRf present, BinGrid grid, ReadOnlySpan<double> weights, PhaseWindow? window)
    {
        if (!HasOtherHarmonics)
        {
            return present;
        }

        var holder = present;
        var formFactor = BeamPhasor.Of(grid, weights, present.Term, window, []).FormFactor;
        var firmness = Firmness(present, formFactor, grid, weights);
        var firmest = firmness;
        foreach (var rival in harmonics)
        {
            var voltage = Math.Abs(rival.Amplitude);
            var toBeat = rival == Own ? firmest : Math.Max(firmest, Margin * firmness);
            if (rival == present || voltage <= toBeat)
            {
                continue;
            }

            var term = rival.Term;
            if (term.AngularFrequency * grid.Width * FewestBinsPerPeriod > Math.Tau)
            {
                continue;
            }

            var signal = BeamPhasor.Of(grid, weights, term, window, []);
            var inPhase = signal.FormFactor * Math.Cos(signal.PhaseFrom(rival.Synchronous().Phase));
            var ofRival = inPhase >= LeastFormFactor ? Firmness(rival, inPhase, grid, weights) : 0;
            if (ofRival > toBeat)
            {
                holder = rival;
                firmest = ofRival;
            }
        }

        return holder;
    }

    /// <summary>How firmly a harmonic holds a beam that has a form factor at it, in eV.</summary>
    private double Firmness(HarmonicRf rf, double formFactor, BinGrid grid, ReadOnlySpan<double> weights)
    {
        var lowered = formFactor - UnstablePenalty * ShareOnUnstablePoints(rf, grid, weights);
        return Math.Abs(rf.Amplitude) * Math.Max(lowered, LeastKept * formFactor);
    }

    /// <summary>The share of the beam that other harmonics hold where this one defocuses most.</summary>
    /// <remarks>
    /// Such is the middle part of a triple splitting, for the second harmonic. That harmonic reads the part's motion with the wrong
    /// sign, so a loop that listened to it would drive the motion.
    /// </remarks>
    private double ShareOnUnstablePoints(HarmonicRf rf, BinGrid grid, ReadOnlySpan<double> weights)
    {
        // A cosine of 0.9 is 26° from the unstable point.
        const double nearCrest = 0.9;

        // Much higher harmonics, as for a blow-up, only ripple the potential.
        // With only two harmonics, the firmness decides alone.
        Span<RfTerm> terms = stackalloc RfTerm[harmonics.Length];
        var count = 0;
        foreach (var other in harmonics)
        {
            if (other.Harmonic <= 2 * rf.Harmonic && other.Amplitude != 0)
            {
                terms[count] = other.Total;
                count++;
            }
        }

        if (count < 3)
        {
            return 0;
        }

        var own = rf.Total;
        var strongest = Math.Abs(own.Amplitude * own.AngularFrequency);
        var all = 0.0;
        var held = 0.0;
        foreach (var bins in grid.Layout.Windows)
        {
            for (var bin = 0; bin < bins.Bins; bin++)
            {
                var time = grid.Centre(bins.Start + bin);
                var weight = weights[bins.Offset + bin];
                all += weight;
                if (Focusing([own], time) < -nearCrest * strongest && Focusing(terms[..count], time) > 0)
                {
                    held += weight;
                }
            }
        }

        return all > 0 ? held / all : 0;
    }

    /// <summary>The slope of the kicks in eV/s at Δt in s, positive where they focus.</summary>
    private double Focusing(ReadOnlySpan<RfTerm> terms, double deltaT) => -Math.Sign(cycle.State.SlipFactor) * RfTerm.Slope(terms, deltaT);

    /// <summary>A curve may pass through other values on its way from one harmonic to the next.</summary>
    private HarmonicRf Nearest(BeamLoop loop, Curve curve, double value)
    {
        var nearest = harmonics.MinBy(rf => Math.Abs(rf.Harmonic - value))!;
        var isPassing = !cycle.HasNext || curve.At(cycle.NextState.Instant) != value;
        if (isPassing || Math.Abs(nearest.Harmonic - value) < 1e-6)
        {
            return nearest;
        }

        var known = new ValueList<int>(harmonics.Select(rf => rf.Harmonic));
        throw new InputException($"The Harmonic of the {loop.Title} is {Format.Plain(value)} at {cycle.State.Instant}, " +
            $"but the ring's RF systems have the harmonics {known}. Give one of those, or leave Harmonic out.");
    }
}
