namespace Blond;

/// <summary>The high-pass y_j = (1 − r) y_{j−1} + x_j − x_{j−1}, whose rate r is the length of a cell over its time constant.</summary>
internal static class AcCoupling
{
    /// <summary>The next output. It remembers two numbers, at the head of <paramref name="state"/>.</summary>
    public static Complex Step(Complex input, double rate, Span<Complex> state)
    {
        (state[0], state[1]) = ((1 - rate) * state[0] + (input - state[1]), input);
        return state[0];
    }

    /// <summary>The output for an input that has always repeated. It leaves the state as it is before a period.</summary>
    public static Complex[] StartLoaded(Complex[] input, double rate, Span<Complex> state)
    {
        Complex[] steps = [.. input.Select((value, cell) => value - Repeating.Before(input, 1 - cell))];
        var output = Repeating.Leaked(steps, rate);
        state[0] = output[^1];
        state[1] = input[^1];
        return output;
    }

    public static Complex Response(Complex angle, double rate) => Transfer.Difference(angle) / (Transfer.Difference(angle) + rate);

    /// <summary>Refuses a time constant in s at which such a filter would ring.</summary>
    public static void RequireResolved(double time, CavityGrid grid, string what)
    {
        if (time < grid.Period)
        {
            throw new InputException($"{what} is {Format.Quantity(time, "s")}, which is less than one of the {grid}. Give a longer time, or lower BucketsPerSample.");
        }
    }
}
