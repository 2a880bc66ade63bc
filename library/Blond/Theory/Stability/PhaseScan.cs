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

    /// <summary>The first look takes one in so many frequencies. The others follow only where ln D is not calm.</summary>
    private const int FirstStride = 4;

    /// <summary>The change of ln D in a step of the first look below which it is calm. Next to a root it changes by 1 or more.</summary>
    private const double CalmChange = 0.05;

    private readonly Dispersion dispersion;
    private readonly int threads;

    public PhaseScan(Dispersion dispersion, double line, int threads)
    {
        (this.dispersion, this.threads, Line) = (dispersion, threads, line);
        var all = dispersion.Frequencies(line);
        Add([.. all.Where((_, i) => i % FirstStride == 0 || i == all.Length - 1)]);
        Add([.. all.Where((_, i) => i % FirstStride != 0 && i < all.Length - 1 && !IsCalmAround(i / FirstStride))]);
        while (CoarseSteps() is { Count: > 0 } coarse)
        {
            Add([.. coarse.Select(step => (Frequencies[step] + Frequencies[step + 1]) / 2)]);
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
    public double[] Frequencies { get; private set; } = [];

    /// <summary>ln D at each frequency.</summary>
    public Complex[] Logarithms { get; private set; } = [];

    /// <summary>The number of roots with a larger Re s, of both signs of frequency.</summary>
    public int Count { get; }

    /// <summary>The difference of two logarithms, with its phase taken the short way round.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Complex Change(Complex from, Complex to)
    {
        var change = to - from;
        return new Complex(change.Real, change.Imaginary - Math.Tau * Math.Round(change.Imaginary / Math.Tau));
    }

    private void Add(double[] frequencies)
    {
        Host.StopIfCancelled();
        var logarithms = new Complex[frequencies.Length];
        Team.For(frequencies.Length, threads, i => logarithms[i] = dispersion.Logarithm(new Complex(Line, frequencies[i])));
        Frequencies = [.. Frequencies, .. frequencies];
        Logarithms = [.. Logarithms, .. logarithms];
        Array.Sort(Frequencies, Logarithms);
    }

    /// <summary>Whether ln D hardly changes in a step and in its two neighbours.</summary>
    private bool IsCalmAround(int step)
    {
        var isCalm = true;
        for (var near = Math.Max(0, step - 1); near <= step + 1 && near < Frequencies.Length - 1; near++)
        {
            isCalm &= Change(Logarithms[near], Logarithms[near + 1]).Square() < CalmChange * CalmChange;
        }

        return isCalm;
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
            var isLong = length > MostGrading * Math.Max(Math.Min(before, after), Line / 2) && !IsCalmAround(step);
            if ((isSteep || isLong) && length > FinestShare * Line + 1e-12 * Math.Abs(Frequencies[step]))
            {
                coarse.Add(step);
            }
        }

        return coarse;
    }
}
