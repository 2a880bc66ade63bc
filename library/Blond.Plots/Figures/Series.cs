namespace Blond;

/// <summary>One thing drawn in a figure. Values are in the library's units; they are scaled when the figure is rendered.</summary>
internal abstract record Series(double[] X, double[] Y);

/// <summary>Points, joined or not. NaN breaks the line.</summary>
internal sealed record PointSeries(string Name, double[] X, double[] Y, PointStyle Style = PointStyle.Line) : Series(X, Y)
{
    public bool OnRight { get; init; }

    /// <summary>Its place in the palette, where that must not follow the order of the series.</summary>
    public int? Paint { get; init; }

    /// <summary>The value on the figure's colour bar that stands in for an entry in the legend.</summary>
    public double? Shade { get; init; }

    /// <summary>Half the length of each point's horizontal error bar; null without such bars.</summary>
    public double[]? XError { get; init; }

    /// <summary>Half the length of each point's vertical error bar; null without such bars.</summary>
    public double[]? YError { get; init; }

    /// <summary>For each point +1 or −1 if the true value lies above or below it, and else 0; null if all points are exact.</summary>
    public double[]? Beyond { get; init; }

    public bool IsInLegend => Name.Length > 0 && Shade is null;

    /// <summary>One series of parts that have the same style, with a gap after each.</summary>
    public static PointSeries Join(string name, PointSeries[] parts)
    {
        double[]? Joined(Func<PointSeries, double[]?> values) =>
            values(parts[0]) is null ? null : [.. parts.SelectMany(part => values(part)!.Append(double.NaN))];

        return new PointSeries(name, Joined(part => part.X)!, Joined(part => part.Y)!, parts[0].Style)
        {
            XError = Joined(part => part.XError),
            YError = Joined(part => part.YError),
            Beyond = Joined(part => part.Beyond),
        };
    }

    /// <summary>Only the points with these indices.</summary>
    public PointSeries Take(IReadOnlyCollection<int> kept)
    {
        double[]? Kept(double[]? values) => values is null ? null : [.. kept.Select(i => values[i])];
        return this with { X = Kept(X)!, Y = Kept(Y)!, XError = Kept(XError), YError = Kept(YError), Beyond = Kept(Beyond) };
    }

    /// <summary>For a line over bins. Nothing is computed between the windows of a sparse grid, so nothing is drawn there.</summary>
    public PointSeries BrokenAtGaps()
    {
        var width = Raster.BinWidth(X);
        List<double> x = [], y = [];
        for (var i = 0; i < X.Length; i++)
        {
            if (i > 0 && X[i] - X[i - 1] > 1.5 * width)
            {
                x.Add(double.NaN);
                y.Add(double.NaN);
            }

            x.Add(X[i]);
            y.Add(Y[i]);
        }

        return this with { X = [.. x], Y = [.. y] };
    }
}

/// <summary>Coloured cells centred on X and Y. Z holds a row for each Y, and NaN leaves a cell blank.</summary>
internal sealed record MapSeries(double[] X, double[] Y, double[] Z, bool IsDensity) : Series(X, Y)
{
    /// <summary>The cells whose true value lies beyond their colour, as in <see cref="PointSeries.Beyond"/>; null without any.</summary>
    public PointSeries? Limits { get; init; }
}

internal enum PointStyle
{
    Line,
    Dashed,
    Markers,

    /// <summary>Small markers, of one size however many there are.</summary>
    Particles,

    /// <summary>A line that has to show on top of a map, such as a separatrix.</summary>
    Outline,

    /// <summary>The thin lines of a mountain range.</summary>
    Ridge,
}
