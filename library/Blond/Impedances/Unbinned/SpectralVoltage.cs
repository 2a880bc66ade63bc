using FftFlat;

namespace Blond;

/// <summary>The voltage that a profile induces in sources without a wake, through its spectrum on a fine, even grid.</summary>
/// <remarks>
/// Z is averaged over the frequency steps with the spline that averages wakes over bins, and never sampled. So a peak narrower than a step
/// keeps its strength, and its long wake does not wrap round onto the beam. The average multiplies the wake by sinc³, which is divided out.
/// </remarks>
internal sealed class SpectralVoltage
{
    private const int StepsPerClosestNodes = 16, FewestSteps = 1 << 12, MostSteps = 1 << 16;

    // What still wraps round is the inverse cube of the padding. Only huge profiles get the smaller one, to bound the memory.
    private const int Padding = 32, LeastPadding = 8;
    private const double MostLostPower = 0.01;

    private readonly CurrentProfile profile;
    private readonly double step;
    private readonly double[] gridTimes, samples;

    public SpectralVoltage(CurrentProfile profile)
    {
        this.profile = profile;
        var (times, current) = (profile.Times, profile.Current);
        var pieces = Enumerable.Range(0, times.Length - 1).ToArray();
        var closest = pieces.Min(i => times[i + 1] - times[i]);

        // A whole number of steps for each piece puts even nodes on the grid.
        var wanted = Math.Clamp(StepsPerClosestNodes * profile.Duration / closest, FewestSteps, MostSteps);
        var steps = pieces.Length * (int)Math.Max(1, Math.Round(wanted / pieces.Length));
        step = profile.Duration / steps;
        gridTimes = [.. Enumerable.Range(0, steps + 1).Select(k => k * step)];
        double[] shifted = [.. times.Select(time => time - times[0])];
        samples = [.. gridTimes.Select(time => WakeMoments.OfTable(shifted, current, time - step / 2, time + step / 2).Zeroth)];

        var power = pieces.Sum(i => (times[i + 1] - times[i]) * (current[i] * current[i] + current[i] * current[i + 1] + current[i + 1] * current[i + 1]) / 3);
        if (step > 2 * closest && step * samples.Sum(sample => sample * sample) < (1 - MostLostPower) * power)
        {
            throw new InputException(
                $"A profile spans {Format.Quantity(profile.Duration, "s")}, but has detail finer than the {Format.Quantity(step, "s")} that a source without a wake " +
                "can resolve over that span. Leave out the distant nodes, or give the profile on even nodes.");
        }
    }

    /// <summary>The frequency in Hz above which Z is ignored.</summary>
    public double HighestFrequency => 0.5 / step;

    /// <summary>Adds the voltage in V at the profile's nodes.</summary>
    public void Add(IEnumerable<ImpedanceTable> tables, Span<double> voltage)
    {
        var steps = samples.Length - 1;
        var length = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(Padding * Math.Min(steps, MostSteps), LeastPadding * steps));
        var response = Response(tables, length);
        double Tap(int lag) =>
            -2 * response[(lag + length) % length].Real / Math.Pow(MathNet.Numerics.Trig.Sinc((double)lag / length), 3);

        var onGrid = LagSum.Of(Tap, samples);
        for (var i = 0; i < voltage.Length; i++)
        {
            var time = Math.Min(profile.Times[i] - profile.Times[0], gridTimes[^1]);
            voltage[i] += Interpolation.LinearOrZero(gridTimes, onGrid, time);
        }
    }

    /// <summary>The inverse transform in Ω of the averaged Z of the positive frequencies. The negative ones add its conjugate.</summary>
    private Complex[] Response(IEnumerable<ImpedanceTable> tables, int length)
    {
        // The splines reach one step below zero, and one above the highest frequency.
        var (real, imaginary) = (new double[length / 2 + 3], new double[length / 2 + 3]);
        foreach (var table in tables)
        {
            double[] origin = table.Frequencies[0] > 0 ? [0] : [];
            double[] nodes = [.. origin, .. table.Frequencies];
            AddAverages(nodes, [.. origin, .. table.Real], 1 / (length * step), real);
            AddAverages(nodes, [.. origin, .. table.Imaginary], 1 / (length * step), imaginary);
        }

        var response = new Complex[length];
        for (var i = 0; i < real.Length; i++)
        {
            response[(i - 1 + length) % length] = new Complex(real[i], imaginary[i]);
        }

        new FastFourierTransform(length).Inverse(response);
        return response;
    }

    private void AddAverages(double[] nodes, double[] values, double resolution, Span<double> averages)
    {
        WakeMoments Moments(double from, double to)
        {
            var end = Math.Min(to, HighestFrequency);
            return end > from ? WakeMoments.OfTable(nodes, values, from, end).AsShare(from, end, from, to) : default;
        }

        WakeTaps.AddFromMoments(Moments, (0, nodes[^1]), -1, resolution, averages);
    }
}
