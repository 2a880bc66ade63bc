using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>V = −L dI/dt by a central difference, for pure reactances.</summary>
internal sealed class DerivativeSolver(IInductive[] sources) : IWakeSolver
{
    private double[] voltagePerHenry = [];

    public void AddVoltage(in Passage passage, ReadOnlySpan<double> charge, Span<double> voltage)
    {
        var inductance = 0.0;
        foreach (var source in sources)
        {
            inductance += source.Inductance(passage.Ring);
        }

        AddVoltage(passage, inductance, charge, voltage);
    }

    public bool Remembers(in Passage passage) => false;

    public void AddEnergyGains(in Passage passage, ReadOnlySpan<double> charge, in Witness witness)
    {
        Array.Resize(ref voltagePerHenry, charge.Length);
        Array.Clear(voltagePerHenry);
        AddVoltage(passage, inductance: 1, charge, voltagePerHenry);
        var gainPerHenry = Spans.Dot(witness.Charge, voltagePerHenry);
        for (var index = 0; index < witness.Sources.Length; index++)
        {
            if (witness.Sources[index] is IInductive source && sources.Contains(source, ReferenceEqualityComparer.Instance))
            {
                witness.Gains[index] += gainPerHenry * source.Inductance(passage.Ring);
            }
        }
    }

    /// <summary>A reactance has no memory.</summary>
    public void Commit()
    {
    }

    /// <inheritdoc cref="Commit"/>
    public void StartSteady(in Passage passage, ReadOnlySpan<double> charge)
    {
    }

    /// <inheritdoc cref="Commit"/>
    public void Follow(in BinChange change)
    {
    }

    /// <inheritdoc cref="Commit"/>
    public void Keep(StateStream state)
    {
    }

    private static void AddVoltage(in Passage passage, double inductance, ReadOnlySpan<double> charge, Span<double> voltage)
    {
        var factor = -inductance / (2 * passage.Grid.Width * passage.Grid.Width);
        passage.Team.Run(factor, charge, voltage, AddDifferences);

        // On a closed grid the first and the last bin are neighbours.
        if (passage.Grid.Layout.Closed)
        {
            voltage[0] -= factor * charge[^1];
            voltage[^1] += factor * charge[0];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddDifferences(double factor, BinShare share, ReadOnlySpan<double> charge, Span<double> voltage)
    {
        foreach (var (_, window, from, to) in share)
        {
            var own = charge.Slice(window.Offset, window.Bins);
            var target = voltage.Slice(window.Offset, window.Bins);
            for (var i = from; i < to; i++)
            {
                var later = i + 1 < own.Length ? own[i + 1] : 0;
                var earlier = i > 0 ? own[i - 1] : 0;
                target[i] += factor * (later - earlier);
            }
        }
    }
}
