namespace Blond;

/// <summary>A current that is linear between any nodes and zero outside them, and the voltages that it induces at those nodes.</summary>
internal sealed class CurrentProfile
{
    // Nodes that stray from an even grid by less than this share of its step count as on it.
    private const double EvenWithin = 1e-8;

    public CurrentProfile(double[] times, double[] current)
    {
        (Times, Current) = (Require.Given(times, "The list of times of a profile"), Require.Given(current, "The current of a profile"));
        Require.SameCount(times.Length, "times", current.Length, "currents", "A profile");
        if (times.Length < 2)
        {
            throw new InputException($"A profile has {Format.Count(times.Length, "node")}, too few to hold any charge. Give at least two.");
        }

        Require.Rising(times, "The times of a profile", "s");
        Require.AllFinite(current, "The currents of a profile");
    }

    /// <summary>The nodes in s.</summary>
    public double[] Times { get; }

    /// <summary>I in A at the nodes.</summary>
    public double[] Current { get; }

    /// <summary>From the first node to the last, in s.</summary>
    public double Duration => Times[^1] - Times[0];

    /// <summary>Adds the exact voltage in V of a resonator's modes, at a cost linear in the nodes.</summary>
    public void AddVoltage(ResonantMode[] modes, Span<double> voltage)
    {
        foreach (var (amplitude, rate) in modes)
        {
            var phasor = Complex.Zero;
            for (var i = 1; i < Times.Length; i++)
            {
                var step = Times[i] - Times[i - 1];
                var z = rate * step;
                phasor = phasor * Complex.Exp(z) + amplitude * step * (Current[i - 1] * Phi.First(z) + (Current[i] - Current[i - 1]) * Phi.Second(z));
                voltage[i] -= phasor.Real;
            }
        }
    }

    /// <summary>Adds −L dI/dt in V, for L in H. The slope at a node is that of the parabola through it and its neighbours, and one-sided at the ends.</summary>
    public void AddVoltage(double inductance, Span<double> voltage)
    {
        double Slope(int piece) => (Current[piece + 1] - Current[piece]) / (Times[piece + 1] - Times[piece]);
        voltage[0] -= inductance * Slope(0);
        voltage[^1] -= inductance * Slope(Times.Length - 2);
        for (var i = 1; i < Times.Length - 1; i++)
        {
            voltage[i] -= inductance * double.Lerp(Slope(i - 1), Slope(i), (Times[i] - Times[i - 1]) / (Times[i + 1] - Times[i - 1]));
        }
    }

    /// <summary>Adds the voltage in V of any wake, integrated over each straight piece of the current.</summary>
    public void AddVoltage(IWake source, Span<double> voltage)
    {
        var wake = source as IIntegrableWake ?? new UserWake(source);
        var step = Duration / (Times.Length - 1);
        if (Times.Index().All(node => Math.Abs(node.Item - Times[0] - node.Index * step) <= EvenWithin * step))
        {
            AddOnEvenNodes(wake, step, voltage);
        }
        else
        {
            AddPairByPair(wake, WakeTaps.Extent(source), voltage);
        }
    }

    /// <summary>On even nodes the integrals depend on the lag alone, so there are 2N of them and not N².</summary>
    private void AddOnEvenNodes(IIntegrableWake wake, double step, Span<double> voltage)
    {
        var count = Times.Length;
        WakeMoments[] moments = [.. Enumerable.Range(-count, 2 * count).Select(lag => wake.Moments(lag * step, (lag + 1) * step))];
        var fromStarts = LagSum.Of(lag => moments[count + lag - 1].First, [.. Current[..^1], 0]);
        var fromEnds = LagSum.Of(lag => moments[count + lag].Zeroth - moments[count + lag].First, [0, .. Current[1..]]);
        for (var i = 0; i < count; i++)
        {
            voltage[i] -= step * (fromStarts[i] + fromEnds[i]);
        }
    }

    private void AddPairByPair(IIntegrableWake wake, (double Start, double End) extent, Span<double> voltage)
    {
        for (var i = 0; i < Times.Length; i++)
        {
            for (var m = Interpolation.Segment(Times, Times[i] - extent.End); m < Times.Length - 1 && Times[i] - Times[m] > extent.Start; m++)
            {
                var (from, to) = (Times[i] - Times[m + 1], Times[i] - Times[m]);
                if (to > from && (Current[m] != 0 || Current[m + 1] != 0))
                {
                    var (zeroth, first, _) = wake.Moments(from, to);
                    voltage[i] -= (Times[m + 1] - Times[m]) * (Current[m + 1] * (zeroth - first) + Current[m] * first);
                }
            }
        }
    }
}
