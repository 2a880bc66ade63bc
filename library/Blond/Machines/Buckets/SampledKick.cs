namespace Blond;

/// <summary>The induced kick around one bucket, and its integral. It is linear between bin centres, as in tracking.</summary>
internal sealed class SampledKick
{
    /// <summary>Δt of the first sample, in s.</summary>
    private readonly double first;

    private readonly double[] kicks;
    private readonly double[] integrals;

    /// <summary>Copies charge × voltage, in eV, between two values of Δt in s.</summary>
    public SampledKick(BinnedVoltage voltage, double charge, double from, double to)
    {
        var grid = voltage.Grid;
        var layout = grid.Layout;
        grid.TryLocate(from, out var low, out _);
        grid.TryLocate(to, out var high, out _);
        if (!layout.Closed)
        {
            low = Math.Clamp(low, layout.Start - 1, layout.Start + layout.Span);
            high = Math.Clamp(high, layout.Start - 1, layout.Start + layout.Span);
        }

        first = grid.Centre(low);
        Width = grid.Width;
        kicks = new double[high - low + 2];
        integrals = new double[kicks.Length];
        for (var i = 0; i < kicks.Length; i++)
        {
            kicks[i] = charge * layout.ValueAt(voltage.Values, low + i);
            integrals[i] = i == 0 ? 0 : integrals[i - 1] + Width * (kicks[i - 1] + kicks[i]) / 2;
        }
    }

    /// <summary>The distance between samples in s.</summary>
    public double Width { get; }

    /// <summary>The distance in eV from its lowest value to its highest.</summary>
    public double Swing => kicks.Max() - kicks.Min();

    /// <summary>The times of the samples, as Δt minus <paramref name="origin"/>.</summary>
    public IEnumerable<double> Nodes(double origin) => Enumerable.Range(0, kicks.Length).Select(i => first - origin + i * Width);

    /// <summary>The kick in eV at Δt = origin + x.</summary>
    /// <remarks>The two terms are kept apart so that x keeps its digits far down the ring.</remarks>
    public double At(double origin, double x)
    {
        var (i, fraction) = Locate(origin, x);
        return double.Lerp(kicks[i], kicks[i + 1], fraction);
    }

    /// <summary>The integral of the kick from the first sample, in eV s.</summary>
    public double Integral(double origin, double x)
    {
        var (i, fraction) = Locate(origin, x);
        return integrals[i] + Width * fraction * (kicks[i] + fraction * (kicks[i + 1] - kicks[i]) / 2);
    }

    private (int Index, double Fraction) Locate(double origin, double x)
    {
        var position = Math.Clamp((origin - first + x) / Width, 0, kicks.Length - 1);
        var index = Math.Min((int)position, kicks.Length - 2);
        return (index, position - index);
    }
}
