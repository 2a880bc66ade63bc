namespace Blond;

/// <summary>Reads any source's Z, and finds the frequencies that resolve it.</summary>
internal sealed class ImpedanceSampler(IImpedance source, RingState? ring)
{
    private const int Octaves = 40, NodesPerOctave = 32, MostNodes = 1 << 22;
    private const double Tolerance = 1e-5;
    private const double Negligible = 1e-12;
    private const double FinestStep = 1e-14;

    /// <summary>Z in Ω at a frequency in Hz.</summary>
    public Complex At(double frequency)
    {
        var value = ring is { } state ? source.Impedance(frequency, state) : source.Impedance(frequency);
        return Complex.IsFinite(value) ? value : throw NotFinite(frequency);
    }

    /// <summary>A table up to <paramref name="highest"/> in Hz, whose straight lines stay within 1e-5 of |Z|.</summary>
    /// <remarks>Halving finds a resonance of any Q, because the reactance falls only as the inverse of the distance from it.</remarks>
    public ImpedanceTable Tabulate(double highest)
    {
        var kinks = (source as ImpedanceTable)?.Frequencies.Where(frequency => frequency > 0 && frequency < highest) ?? [];
        var seeds = Enumerable.Range(0, Octaves * NodesPerOctave + 1).Select(k => highest * double.Exp2(-(double)k / NodesPerOctave))
            .Union(kinks).OrderDescending().Select(frequency => (Frequency: frequency, Value: At(frequency))).ToArray();
        var floor = Negligible * seeds.Max(seed => seed.Value.Magnitude);
        var pending = new Stack<(double Frequency, Complex Value)>(seeds);
        List<(double Frequency, Complex Value)> nodes = [pending.Pop()];
        while (pending.TryPeek(out var next))
        {
            var last = nodes[^1];
            var middle = (last.Frequency + next.Frequency) / 2;
            var value = At(middle);
            if ((value - (last.Value + next.Value) / 2).Magnitude > Tolerance * value.Magnitude + floor && next.Frequency - last.Frequency > FinestStep * middle)
            {
                pending.Push((middle, value));
            }
            else if (nodes.Count < MostNodes)
            {
                nodes.Add(pending.Pop());
            }
            else
            {
                throw new InputException(
                    $"The impedance of {source.GetType().Name} varies too fast near {Format.Quantity(middle, "Hz")} to be integrated. Give its wake too, or give it as a table.");
            }
        }

        return new(nodes.Select(node => node.Frequency), nodes.Select(node => node.Value.Real), nodes.Select(node => node.Value.Imaginary));
    }

    private InputException NotFinite(double frequency) => new(
        $"The impedance of {source.GetType().Name} at {Format.Quantity(frequency, "Hz")} is not a finite number. Mend its Impedance method.");
}
