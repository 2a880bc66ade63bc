namespace Blond;

/// <summary>One term r exp(pt) of a wake, with r in V/C and p in 1/s. A term that rings comes with its conjugate.</summary>
internal readonly record struct WakeMode(Complex Residue, Complex Pole)
{
    /// <summary>In Hz, and not negative.</summary>
    public double Frequency => Math.Abs(Pole.Imaginary) / Math.Tau;

    /// <summary>Whether anything is left of it after a time in s.</summary>
    public bool Outlasts(double time) => -Pole.Real * time < WakeModel.DecayTimesToDie;
}

/// <summary>An impedance that is no sum of modes.</summary>
/// <param name="Name">For messages.</param>
/// <param name="OnAxis">Z in Ω at a frequency in Hz that is not negative.</param>
/// <param name="Extent">The time in s for which its wake lasts; infinite if that is not known.</param>
internal sealed record LineSource(string Name, Func<double, Complex> OnAxis, double Extent)
{
    /// <summary>The frequency in Hz above which it is zero.</summary>
    public double Highest { get; init; } = double.PositiveInfinity;

    /// <summary>The time in s by which its wake is known to run ahead of the source.</summary>
    public double Lead { get; init; }

    /// <summary>Z in Ω at a complex ω in rad/s, if it is known there.</summary>
    public Func<Complex, Complex>? OffAxis { get; init; }

    /// <summary>Z in Ω at a complex ω in rad/s, of either sign. One that is known on the real axis only is continued to first order.</summary>
    public Complex At(Complex omega)
    {
        if (OffAxis is not null)
        {
            return OffAxis(omega);
        }

        var (real, off) = (omega.Real / Math.Tau, omega.Imaginary / Math.Tau);
        return off == 0 ? Signed(real) : Signed(real) + Complex.ImaginaryOne / 2 * (Signed(real + off) - Signed(real - off));
    }

    private Complex Signed(double frequency) => frequency < 0 ? Complex.Conjugate(OnAxis(-frequency)) : OnAxis(frequency);
}

/// <summary>All that a beam excites in a ring, split into the modes that tracking also uses, and the rest.</summary>
internal sealed class WakeParts
{
    private readonly FrozenTurn turn;
    private readonly double spacing, sigma;

    /// <summary>The impedances alone, without controlled cavities and dampers.</summary>
    /// <param name="turn">The ring.</param>
    /// <param name="spacing">The resonances of a table that ring for this time in s become modes.</param>
    /// <param name="sigma">The rms length of the shortest bunch, in s.</param>
    public WakeParts(FrozenTurn turn, double spacing, double sigma)
    {
        (this.turn, this.spacing, this.sigma) = (turn, spacing, sigma);
        foreach (var source in turn.Sources)
        {
            Add(source, factor: 1);
        }
    }

    /// <remarks>An even fill needs poles only for what rings from turn to turn. A train needs them for all that reaches the next bunch.</remarks>
    public WakeParts(SteadyFill fill)
        : this(fill.Turn, fill.IsEven ? fill.Period : fill.Spacings.Min(), fill.Bunches.Min(bunch => bunch.Matched.Line.Sigma))
    {
        Array.ForEach(ClosedLoop.AllOf(fill.Turn), Add);
        Modes.RemoveAll(mode => mode.Residue == 0 || (mode.Frequency > fill.Options.MaxFrequency));
        Dampers = [.. fill.Turn.Ring.Stations.SelectMany(station => station.Feedbacks).OfType<Damper>()];
    }

    public List<WakeMode> Modes { get; } = [];

    public List<LineSource> Others { get; } = [];

    public Damper[] Dampers { get; } = [];

    /// <summary>Names a resonance or a wake that a bunch meets again after a turn; null if none is known to.</summary>
    public string? RingingForATurn()
    {
        var period = turn.BeamPeriod;
        var ringing = Modes.Where(mode => mode.Residue != 0 && mode.Frequency > 0 && -mode.Pole.Real * period < 1);
        var lasting = Others.Where(source => double.IsFinite(source.Extent) && source.Extent > period);
        return ringing.Select(mode => $"resonance at {Format.Quantity(mode.Frequency, "Hz", 6)}")
            .Concat(lasting.Select(source => $"wake of the {source.Name}"))
            .FirstOrDefault();
    }

    private void Add(IImpedance source, double factor)
    {
        var state = turn.State;
        switch (source)
        {
            case ScaledImpedance scaled and not IInductive:
                Add(IVarying.Frozen(scaled.Source, state), factor * scaled.Factor.FiniteAt(state.Instant, ScaledImpedance.FactorName));
                break;
            case Resonator resonator:
                Add(resonator.Modes, factor);
                break;
            case ResistiveWall wall:
                Add(wall.Modes, factor);
                break;
            case ImpedanceTable table:
                Add(table, factor);
                break;
            default:
                var sampler = new ImpedanceSampler(source, state);
                var lead = source is ISmoothedWake wake ? -wake.Extent.Start : 0;
                Others.Add(new LineSource(source.GetType().Name, frequency => factor * sampler.At(frequency), ExtentOf(source)) { Lead = lead });
                break;
        }
    }

    private static double ExtentOf(IImpedance source) => source switch
    {
        ISmoothedWake wake => Math.Max(wake.Extent.End, -wake.Extent.Start),

        // A reactance has no wake, and that of coherent radiation falls too fast to reach another bunch.
        IInductive or CoherentRadiation => 0,
        _ => double.PositiveInfinity,
    };

    /// <exception cref="InputException">The loop is the user's own, or unstable.</exception>
    private void Add(ClosedLoop loop)
    {
        if (!loop.IsStable)
        {
            throw new InputException(
                $"The loops of {loop.System.Name} are unstable even without beam, so the beam has no steady state to oscillate about. " +
                "Lower their gains or delays until CavityResponse.Of(ring).IsStable.");
        }

        // Padé's fraction may put a pole on the wrong side for a loop that is only just stable.
        if (loop.WakeModes() is { } modes && modes.All(mode => mode.Rate.Real < 0))
        {
            Add(modes, factor: 1);
            return;
        }

        Complex OnAxis(double frequency) => loop.Impedance(Math.Tau * frequency);
        Others.Add(new LineSource($"cavities of {loop.System.Name}", OnAxis, double.PositiveInfinity) { OffAxis = loop.Impedance });
    }

    private void Add(IEnumerable<ResonantMode> terms, double factor)
    {
        foreach (var (amplitude, rate) in terms)
        {
            if (rate.Imaginary == 0)
            {
                Modes.Add(new WakeMode(factor * amplitude.Real, rate));
            }
            else
            {
                Modes.Add(new WakeMode(factor * amplitude / 2, rate));
                Modes.Add(new WakeMode(factor * Complex.Conjugate(amplitude) / 2, Complex.Conjugate(rate)));
            }
        }
    }

    private void Add(ImpedanceTable table, double factor)
    {
        var (solved, poles, last) = (table, Array.Empty<ResonantMode>(), table.Frequencies[^1]);
        if (WakeModel.SolverOf(table) == Solver.TablePoles)
        {
            var split = SplitTable.Of(table, spacing, sigma);
            (solved, poles) = (split.Solved, split.Fit.Modes);
        }

        var remainder = new Remainder(solved, poles);
        Complex Rest(double frequency) => factor * remainder.At(frequency);
        Add(poles, factor);
        Others.Add(new LineSource(nameof(ImpedanceTable), Rest, double.PositiveInfinity) { Highest = last });

        // Beyond the last row, only the smooth tails of the poles are left to take back.
        Others.Add(new LineSource(nameof(ImpedanceTable), frequency => frequency > last ? Rest(frequency) : 0, Extent: 0));
    }
}
