namespace Blond;

/// <summary>Equal bunches, evenly spaced. All are alike, so one is matched as if it came back after the spacing.</summary>
internal sealed class EvenFill
{
    private readonly Bunch bunch;
    private readonly int count;

    /// <param name="ring">The ring at turn 0.</param>
    /// <param name="bunch">Each of the bunches.</param>
    /// <param name="count">How many.</param>
    /// <param name="knobs">The values of the ring's knobs, which may be changed while matching.</param>
    public EvenFill(Ring ring, Bunch bunch, int count, Dictionary<string, double>? knobs = null)
        : this(new FrozenTurn(new Cycle(Require.Given(ring, "The ring"), knobs)), bunch, count)
    {
    }

    public EvenFill(FrozenTurn turn, Bunch bunch, int count)
    {
        (Turn, this.bunch, this.count) = (turn, Matching.RequireMatched(bunch) with { Bucket = 0, PhaseOffset = 0 }, count);
        Start = new(this.bunch, 0, Turn, seed: 1);
        Turn.RequireEvenFill(count);
    }

    public FrozenTurn Turn { get; }

    /// <summary>The beam current in A.</summary>
    public double Current => Math.Abs(Turn.Ring.Species.Charge) * Constants.ElementaryCharge * bunch.Intensity * count / Turn.State.RevolutionPeriod;

    /// <summary>The line density in the RF alone.</summary>
    public SmoothLine Undistorted => bunch.Matched.Try(Start.Bare!);

    /// <summary>What the latest <see cref="Match"/> had to leave out of the cavity controllers.</summary>
    public Warning[] CavityWarnings { get; private set; } = [];

    /// <summary>The bunch in bucket 0, which <see cref="Match"/> settles.</summary>
    public BunchStart Start { get; }

    /// <summary>∫λ exp(−jωΔt) dΔt, for ω in rad/s.</summary>
    public static Complex FormFactor(SmoothLine line, double omega) =>
        new Complex(line.MeanOf(x => Math.Cos(omega * x)), -line.MeanOf(x => Math.Sin(omega * x))) * Complex.FromPolarCoordinates(1, -omega * line.Origin);

    /// <summary>The line density with the voltage of the whole fill.</summary>
    /// <param name="tune">Called in every pass, with the means to get the modulus of the present form factor at an angular frequency.</param>
    public SmoothLine Match(Action<Func<double, double>>? tune = null)
    {
        var (cavities, unmatchedCavities) = Current == 0 ? ([], []) : SteadyCavities.AllOf(Turn, count);
        CavityWarnings = unmatchedCavities;
        if (Current == 0 || (!Turn.Sources.Any() && cavities.Length == 0))
        {
            Start.Settle(Start.Bare!, []);
            return Start.Matched!.Line;
        }

        // Beam loading moves the whole train, so the window is as wide as the spacing allows.
        var (scale, spacing) = (BucketScale.Of(Turn), Turn.BeamPeriod / count);
        var bins = GridChoice.Choose(null, Turn, scale, [.. Start.Footprints(scale)]).BinsPerBucket!.Value;
        var (width, margin) = (scale.Period / bins, count < Turn.Harmonic ? bins / 2 - 1 : -1);
        var grid = new BinGrid(new([(-margin, bins + margin)]), scale.Start, width);
        var beam = new SmoothBeam([new(Undistorted, bunch.Intensity, 0)], grid, Turn.State, Turn.Ring.Species);
        var passage = beam.Passage with { SincePrevious = spacing };
        var trial = new ConvolutionTrial(passage, beam.Charge, beam.Core);
        StationWakes WakesOf(Station station) =>
            new(new WakeModel([.. station.Impedances.Select(ForSpacing)], passage, trial, sharpens: true));
        StationSolvers[] stations = [.. Turn.Ring.Stations.Select((station, index) => new StationSolvers(index, WakesOf(station)))];
        double OfBins(double[] shares, double omega) =>
            shares.Select((share, i) => Complex.FromPolarCoordinates(share, omega * width * i)).Aggregate(Complex.Add).Magnitude / Math.Pow(Math.Sin(omega * width / 2) / (omega * width / 2), 2);
        var distortion = new Distortion(Turn, [(bunch, Start.Bare!)], grid, stations, [], threads: 1)
        {
            Period = spacing,
            Cavities = cavities,
            Preparing = shares => tune?.Invoke(omega => OfBins(shares, omega)),
        };
        var (wells, voltages) = distortion.Solve();
        CavityWarnings = [.. unmatchedCavities, .. cavities.SelectMany(controller => controller.PowerWarnings())];
        Start.Settle(wells[0], voltages);
        return Start.Matched!.Line;
    }

    /// <summary>The periodic solver would repeat the bunch once a turn, whatever the spacing.</summary>
    private IImpedance ForSpacing(IImpedance source) => source.Solver != Solver.Periodic ? source
        : IVarying.Frozen(source, Turn.State) is Resonator resonator ? resonator with { Solver = null } : new ByDefaultSolver(source, Turn.State);

    private sealed record ByDefaultSolver(IImpedance Source, RingState State) : IImpedance
    {
        public Complex Impedance(double frequency) => Source.Impedance(frequency, State);
    }
}
