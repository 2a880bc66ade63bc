namespace Blond;

/// <summary>How one bunch and the wakes act on each other, in its basis.</summary>
/// <param name="Basis">The bunch and its functions.</param>
/// <param name="Own">W⁰: the potential u that a change a of the line density makes in the same passage.</param>
/// <param name="Kicks">Column n is f = (r/p) ∫ρφ exp(px) dx of a ringing mode: the potential that its phasor makes.</param>
/// <param name="Pickups">Row n is d = κ ∫ρφ exp(−px) dx: what a change of the line density adds to that phasor.</param>
internal sealed record BunchCoupling(BunchBasis Basis, ComplexMatrix Own, ComplexMatrix Kicks, ComplexMatrix Pickups);

/// <summary>The wakes of a ring, projected on the bases of its bunches for one number K of functions.</summary>
internal sealed class FillCoupling
{
    private readonly WakeParts parts;

    public FillCoupling(SteadyFill fill, WakeParts parts, int size)
    {
        (Fill, this.parts) = (fill, parts);
        var bases = new BunchBasis[fill.Bunches.Length];
        Team.For(bases.Length, Host.Threads, i => bases[i] = new BunchBasis(fill.Bunches[i], size));
        var highest = bases.Max(HighestFor);
        var gap = Enumerable.Range(0, bases.Length).Min(fill.GapAfter);
        Modes = [.. parts.Modes.Where(mode => mode.Outlasts(gap) && mode.Frequency < highest)];
        LineSource[] reaching = [.. parts.Others.Where(source => source.Extent > gap)];
        var inTrain = Array.FindAll(reaching, source => source.Extent <= fill.GapAfter(fill.Tail) && source.Lead <= gap);
        Lasting = [.. reaching.Except(inTrain)];
        Earlier = TrainWakes.Of(fill, bases, inTrain, highest);

        // An even fill sums the lasting sources for each of its modes. An uneven one can take only what a bunch does to itself.
        var longest = fill.Bunches.Max(bunch => bunch.Length);
        var lines = new ImpedanceLines(longest, highest);
        parts.Modes.ForEach(lines.Add);
        foreach (var source in fill.IsEven ? parts.Others.Except(Lasting) : parts.Others)
        {
            var period = Math.Min(fill.Period, 16 * longest + source.Extent);
            SidebandSum.RequireFewLines(source, period, Math.Min(highest, source.Highest));
            lines.Add(source.OnAxis, period, Math.Min(highest, source.Highest));
        }

        Bunches = new BunchCoupling[bases.Length];
        Team.For(bases.Length, Host.Threads, i => Bunches[i] = Project(bases[i], lines));
    }

    public SteadyFill Fill { get; }

    public BunchCoupling[] Bunches { get; }

    /// <summary>The modes that ring on to the next bunch.</summary>
    public WakeMode[] Modes { get; }

    /// <summary>For each bunch, the earlier ones that reach it through other wakes, which end within the longest gap.</summary>
    public EarlierBunch[][] Earlier { get; }

    /// <summary>The remaining sources that may reach the next bunch.</summary>
    public LineSource[] Lasting { get; }

    /// <summary>The frequency in Hz up to which a bunch feels the impedance.</summary>
    public double HighestFor(BunchBasis basis) => Math.Min(basis.Bandwidth, Fill.Options.MaxFrequency ?? double.PositiveInfinity);

    /// <summary>The longest time in s for which a damper remembers a bunch; 0 without one.</summary>
    public double DamperMemory => Fill.Period * parts.Dampers.Select(damper => damper.Memory).DefaultIfEmpty().Max();

    /// <summary>The potential in eV per s of x that the dampers make for each s by which a centroid moves as exp(st).</summary>
    public Complex DamperSlope(Complex rate)
    {
        var (turn, volts) = (Fill.Turn, Complex.Zero);
        foreach (var damper in parts.Dampers)
        {
            volts += damper.Gain.FiniteAt(turn.State.Instant, "The gain of a damper") * damper.Filter(rate * Fill.Period);
        }

        return -turn.Kinetic.Sign * turn.Ring.Species.Charge * volts / Fill.Period;
    }

    private BunchCoupling Project(BunchBasis basis, ImpedanceLines lines)
    {
        Host.StopIfCancelled();
        var (size, strength) = (basis.Size, basis.Bunch.Strength);
        var count = Math.Min(lines.Weights.Length, (int)(HighestFor(basis) * lines.Period) + LineStencil.Size / 2 + 2);
        var spectra = basis.Spectra(lines.Period, count);
        var own = lines.Between(spectra, spectra, strength);

        var (kicks, pickups) = (new ComplexMatrix(size, Modes.Length), new ComplexMatrix(Modes.Length, size));
        foreach (var (n, (residue, pole)) in Modes.Index().Where(mode => mode.Item.Frequency < HighestFor(basis)))
        {
            var (felt, excited) = (basis.Transform(pole), basis.Transform(-pole));
            for (var k = 0; k < size; k++)
            {
                kicks[k, n] = residue / pole * felt[k];
                pickups[n, k] = strength * excited[k];
            }
        }

        return new BunchCoupling(basis, own, kicks, pickups);
    }
}
