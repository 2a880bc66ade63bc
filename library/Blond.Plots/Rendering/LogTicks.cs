namespace Blond;

/// <summary>The numbers along a logarithmic scale, where plotly.js has none or would write only a small "2" and "5".</summary>
internal static class LogTicks
{
    /// <summary>In a range of fewer decades, 2 and 5 times a power of ten have numbers too.</summary>
    public const double ShortRange = 2;

    private const int MostTicks = 7;

    /// <summary>Takes and gives logarithms. A range that is too short for two round numbers gets its ends.</summary>
    /// <param name="low">The lowest value.</param>
    /// <param name="high">The highest value.</param>
    /// <param name="margin">How far the scale may reach beyond them.</param>
    public static (double Place, string Text)[] Between(double low, double high, double margin = 1e-9)
    {
        var step = Math.Max((int)Math.Ceiling((high - low) / MostTicks), 1);
        int[] factors = high - low < ShortRange ? [1, 2, 5] : [1];
        List<(double Place, string Text)> ticks = [];
        for (var power = (int)Math.Floor(low - margin); power <= high + margin; power++)
        {
            foreach (var factor in factors.Where(_ => power % step == 0))
            {
                var exponent = Invariant($"10<sup>{power}</sup>").Replace('-', '−');
                var text = factors.Length > 1 && Math.Abs(power) <= 4 ? Format.Plain(factor * double.Exp10(power))
                    : factor == 1 ? exponent
                    : Invariant($"{factor}×{exponent}");
                ticks.Add((power + Math.Log10(factor), text));
            }
        }

        ticks.RemoveAll(tick => tick.Place < low - margin || tick.Place > high + margin);
        return ticks.Count > 1 ? [.. ticks] : [.. new[] { low, high }.Select(end => (end, Format.Plain(double.Exp10(end), digits: 3)))];
    }
}
