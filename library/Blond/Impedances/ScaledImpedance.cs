using System.Buffers;

namespace Blond;

/// <summary>A source times a factor that cannot be folded into its own numbers.</summary>
internal record ScaledImpedance(IImpedance Source, Curve Factor) : IVarying, IValidated
{
    public const string FactorName = "The factor of a scaled impedance";

    public Solver? Solver => Source.Solver;

    public IEnumerable<Curve> Curves => [Factor, .. (Source as IVarying)?.Curves ?? []];

    /// <summary>Whether the source must be solved unscaled, since its history would otherwise keep earlier factors.</summary>
    public virtual bool IsSolvedApart => !Factor.IsConstant;

    protected double ConstantFactor => Factor.IsConstant ? Factor.At(0) : throw Inductive.NeedsState("a source that is scaled in time");

    /// <summary>A source without any of its factors.</summary>
    public static IImpedance Unscaled(IImpedance source) => source is ScaledImpedance scaled ? Unscaled(scaled.Source) : source;

    /// <summary>The source as its solver sees it.</summary>
    public static IImpedance Solved(IImpedance source) => source is ScaledImpedance { IsSolvedApart: true } scaled ? scaled.Source : source;

    public Complex Impedance(double frequency) => ConstantFactor * Source.Impedance(frequency);

    public Complex Impedance(double frequency, RingState ring) => Factor.FiniteAt(ring.Instant, FactorName) * Source.Impedance(frequency, ring);

    public IImpedance At(in RingState ring) => Factor.IsConstant ? this : IVarying.Frozen(Source, ring).Scaled(Factor.FiniteAt(ring.Instant, FactorName));

    public void Validate() => (Source as IValidated)?.Validate();

    public sealed override string ToString() => $"{Source}, scaled by {Factor}";
}

/// <summary>A reactance has no history, so its factor simply joins its inductance.</summary>
internal sealed record ScaledInductive(IImpedance Source, Curve Factor) : ScaledImpedance(Source, Factor), IInductive
{
    public override bool IsSolvedApart => false;

    public double Inductance(in RingState ring) => Factor.FiniteAt(ring.Instant, FactorName) * ((IInductive)Source).Inductance(ring);
}

internal sealed record ScaledWake(IImpedance Source, Curve Factor) : ScaledImpedance(Source, Factor), ISmoothedWake
{
    public (double Start, double End) Extent => WakeTaps.Extent((IWake)Source);

    public double Wake(double time) => Factor.IsConstant ? ConstantFactor * ((IWake)Source).Wake(time)
        : throw new InputException("A source that is scaled in time has no single wake. Take that of the source itself, times factor.At(time).");

    public void AddTaps(double firstLag, double width, Span<double> taps)
    {
        var (unscaled, factor) = (ArrayPool<double>.Shared.Rent(taps.Length), ConstantFactor);
        Array.Clear(unscaled);
        WakeTaps.Add((IWake)Source, firstLag, width, unscaled.AsSpan(0, taps.Length));
        for (var i = 0; i < taps.Length; i++)
        {
            taps[i] += factor * unscaled[i];
        }

        ArrayPool<double>.Shared.Return(unscaled);
    }
}
