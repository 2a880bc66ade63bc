using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>ln D along a line Re s = const. The turns of its phase count the roots to the right of the line.</summary>
internal sealed class PhaseScan
{
    /// <summary>The most by which ln D may change from one frequency to the next.</summary>
    private const double LongestChange = 0.5;

    /// <summary>The most by which a step may exceed its neighbour. A whole turn of the phase then cannot hide in one step.</summary>
    private const double MostGrading = 3;

    /// <summary>The shortest step, as a share of Re s. A root that is closer to the line may be counted on either side.</summary>
    private const double FinestShare = 1e-4;

    public PhaseScan(Dispersion dispersion, double line, int threads)
    {
        Line = line;
        Frequencies = dispersion.Frequencies(line);
        Logarithms = Evaluate(dispersion, Frequencies, threads);
        while (CoarseSteps() is { Count: > 0 } coarse)
        {
            var middles = coarse.ConvertAll(step => (Frequencies[step] + Frequencies[step + 1]) / 2).ToArray();
            Logarithms = [.. Logarithms, .. Evaluate(dispersion, middles, threads)];
            Frequencies = [.. Frequencies, .. middles];
            Array.Sort(Frequencies, Logarithms);
        }

        var phase = 0.0;
        for (var step = 0; step < Frequencies.Length - 1; step++)
        {
            phase += Change(Logarithms[step], Logarithms[step + 1]).Imaginary;
        }

        if (!double.IsFinite(phase))
        {
            throw new InputException("The modes cannot be counted, since the beam's response is no finite number. Lower the intensity, or track this beam.");
        }

        Count = Math.Max(0, (int)Math.Round(-phase / (dispersion.IsReal ? Math.PI : Math.Tau)));
    }

    /// <summary>Re s in 1/s.</summary>
    public double Line { get; }

    /// <summary>Im s in rad/s, rising.</summary>
    public double[] Frequencies { get; }

    /// <summary>ln D at each frequency.</summary>
    public Complex[] Logarithms { get; }

    /// <summary>The number of roots with a larger Re s, of both signs of frequency.</summary>
    public int Count { get; }

    /// <summary>The difference of two logarithms, with its phase taken the short way round.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Complex Change(Complex from, Complex to)
    {
        var change = to - from;
        return new Complex(change.Real, change.Imaginary - Math.Tau * Math.Round(change.Imaginary / Math.Tau));
    }

    private Complex[] Evaluate(Dispersion dispersion, double[] frequencies, int threads)
    {
        Host.StopIfCancelled();
        var logarithms = new Complex[frequencies.Length];
        Team.For(frequencies.Length, threads, i => logarithms[i] = dispersion.Logarithm(new Complex(Line, frequencies[i])));
        return logarithms;
    }

    /// <summary>The steps that must be halved, each by the index of its lower end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<int> CoarseSteps()
    {
        List<int> coarse = [];
        var last = Frequencies.Length - 2;
        for (var step = 0; step <= last; step++)
        {
            var length = Frequencies[step + 1] - Frequencies[step];
            var before = step > 0 ? Frequencies[step] - Frequencies[step - 1] : length;
            var after = step < last ? Frequencies[step + 2] - Frequencies[step + 1] : length;
            var isSteep = Change(Logarithms[step], Logarithms[step + 1]).Square() > LongestChange * LongestChange;
            var isLong = length > MostGrading * Math.Max(Math.Min(before, after), Line / 2);
            if ((isSteep || isLong) && length > FinestShare * Line + 1e-12 * Math.Abs(Frequencies[step]))
            {
                coarse.Add(step);
            }
        }

        return coarse;
    }
}
