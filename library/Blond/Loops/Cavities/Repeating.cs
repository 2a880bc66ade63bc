namespace Blond;

/// <summary>Signals that repeat, given by their values in the cells of one period.</summary>
internal static class Repeating
{
    /// <summary>The value so many cells before the start of a period.</summary>
    public static Complex Before(Complex[] signal, int lag) => signal[(-lag % signal.Length + signal.Length) % signal.Length];

    /// <summary>The signal later by so many cells.</summary>
    public static Complex[] Delayed(Complex[] signal, int lag) => [.. signal.Select((_, cell) => Before(signal, lag - cell))];

    /// <summary>The y that repeats, of y_j = (1 − rate) y_{j−1} + input_j.</summary>
    public static Complex[] Leaked(Complex[] input, double rate)
    {
        var kept = 1 - rate;
        var fromZero = input.Aggregate(Complex.Zero, (sum, value) => kept * sum + value);

        // What a period adds to y, the leak takes away again. An endless time constant leaves y free, and it starts at zero.
        var shareLost = 1 - Math.Pow(kept, input.Length);
        var latest = shareLost == 0 ? Complex.Zero : fromZero / shareLost;
        var output = new Complex[input.Length];
        for (var cell = 0; cell < input.Length; cell++)
        {
            latest = kept * latest + input[cell];
            output[cell] = latest;
        }

        return output;
    }
}
