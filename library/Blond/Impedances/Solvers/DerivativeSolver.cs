namespace Blond;

/// <summary>V = −L dI/dt by a central difference, for pure reactances.</summary>
internal sealed class DerivativeSolver(IInductive[] sources) : IWakeSolver
{
    public void AddVoltage(in Passage passage, ReadOnlySpan<double> charge, Span<double> voltage)
    {
        var inductance = 0.0;
        foreach (var source in sources)
        {
            inductance += source.Inductance(passage.Ring);
        }

        var layout = passage.Grid.Layout;
        var factor = -inductance / (2 * passage.Grid.Width * passage.Grid.Width);
        foreach (var window in layout.Windows)
        {
            var own = charge.Slice(window.Offset, window.Bins);
            var target = voltage.Slice(window.Offset, window.Bins);
            for (var i = 0; i < own.Length; i++)
            {
                var later = i + 1 < own.Length ? own[i + 1] : 0;
                var earlier = i > 0 ? own[i - 1] : 0;
                target[i] += factor * (later - earlier);
            }
        }

        // On a closed grid the first and the last bin are neighbours.
        if (layout.Closed)
        {
            voltage[0] -= factor * charge[^1];
            voltage[^1] += factor * charge[0];
        }
    }

    public bool Remembers(in Passage passage) => false;

    public IWakeSolver? Alone(IImpedance source, IWakeSolver? earlier)
    {
        if (!sources.Contains(source, ReferenceEqualityComparer.Instance))
        {
            return null;
        }

        return earlier ?? new DerivativeSolver([(IInductive)source]);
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
}
