namespace Blond;

/// <summary>Locates the roots that a <see cref="PhaseScan"/> has counted, by the secant method.</summary>
/// <remarks>Each root that is found is divided out, by a factor whose modulus is 1 along the line and which tends to 1 far away.</remarks>
internal sealed class RootSearch(Dispersion dispersion, int threads)
{
    private const int MostFailedStarts = 6, MostSteps = 60, MostStepsOverLine = 4;

    /// <summary>By how much a line is moved to the right. Far roots stand out there, since D is smoother.</summary>
    private const double LineFactor = 4;

    /// <summary>A root that cannot be located is held between two lines of this ratio.</summary>
    private const double NarrowestStrip = 1.1;

    /// <summary>With the conjugates, if D is real.</summary>
    private readonly List<Complex> roots = [];

    /// <summary>Every mode of a beam that grows faster than its <see cref="SteadyFill.SlowestRate"/>.</summary>
    /// <param name="fill">The beam.</param>
    /// <param name="earlier">The modes on a coarser mesh, from which the search starts.</param>
    public List<GrowingRoot> Run(SteadyFill fill, ILookup<int, GrowingRoot>? earlier)
    {
        var first = new PhaseScan(dispersion, fill.SlowestRate, threads);
        foreach (var start in earlier is null ? [] : dispersion.RootsAmong(earlier))
        {
            if (Missing(first) > 0 && Complex.IsFinite(start))
            {
                TryFrom(first, start);
            }
        }

        // The scans that still miss roots, with the rightmost on top. Beyond the line "clear", none is missing.
        var open = new Stack<PhaseScan>([first]);
        var (clear, rootsTried) = (double.PositiveInfinity, new Dictionary<PhaseScan, int>());
        while (open.TryPeek(out var scan))
        {
            // A scan is searched again once faster roots have been divided out.
            var isWorthSearching = rootsTried.GetValueOrDefault(scan, -1) != roots.Count;
            if (isWorthSearching && Search(scan))
            {
                clear = open.Pop().Line;
                continue;
            }

            if (clear < NarrowestStrip * scan.Line)
            {
                return [.. Located(), new GrowingRoot(dispersion.Label, new Complex(scan.Line, double.NaN), double.NaN)];
            }

            // A line that moves by less than the damping rate sees the same picture.
            rootsTried[scan] = roots.Count;
            var further = Math.Max(LineFactor * scan.Line, fill.DampingRate + 0.01 * fill.MeanFrequency);
            open.Push(new PhaseScan(dispersion, double.IsFinite(clear) ? Math.Sqrt(scan.Line * clear) : further, threads));
        }

        return [.. Located()];
    }

    private IEnumerable<GrowingRoot> Located() => roots.Where(root => !dispersion.IsReal || root.Imaginary >= 0).SelectMany(dispersion.ModesOf);

    private int Missing(PhaseScan scan) => scan.Count - roots.Count(root => root.Real > scan.Line);

    /// <summary>Looks for the roots beyond a line, and says whether it has them all.</summary>
    private bool Search(PhaseScan scan)
    {
        HashSet<int> failed = [];
        for (var failures = 0; Missing(scan) > 0;)
        {
            if (failures == MostFailedStarts || SteepestFall(scan, failed) is not var (step, start))
            {
                return false;
            }

            if (TryFrom(scan, start))
            {
                failures = 0;
            }
            else
            {
                failed.Add(step);
                failures++;
            }
        }

        return true;
    }

    /// <summary>Keeps the new root to which a start leads, and says whether there is one.</summary>
    private bool TryFrom(PhaseScan scan, Complex start)
    {
        if (Converge(scan, start) is not { } root)
        {
            return false;
        }

        var isOnAxis = Math.Abs(root.Imaginary) < 1e-5 * root.Real;
        roots.AddRange(!dispersion.IsReal ? [root] : isOnAxis ? [root.Real] : [root, Complex.Conjugate(root)]);
        return true;
    }

    /// <summary>The step at which the phase falls fastest, and Newton's guess s − D/D′ from there. Null if it falls nowhere.</summary>
    private (int Step, Complex Start)? SteepestFall(PhaseScan scan, HashSet<int> failed)
    {
        var frequencies = scan.Frequencies;
        Complex[] logarithms = [.. frequencies.Select((frequency, i) => scan.Logarithms[i] - Found(new Complex(scan.Line, frequency), scan.Line))];
        Complex SlopeAt(int step) =>
            PhaseScan.Change(logarithms[step], logarithms[step + 1]) / new Complex(0, frequencies[step + 1] - frequencies[step]);
        Complex[] slopes = [.. Enumerable.Range(0, frequencies.Length - 1).Select(SlopeAt)];

        // The real part of D′/D is the slope of the phase along the line.
        bool IsDip(int step) => slopes[step].Real < 0
            && slopes[step].Real <= slopes[Math.Max(step - 1, 0)].Real
            && slopes[step].Real <= slopes[Math.Min(step + 1, slopes.Length - 1)].Real;
        var dips = Enumerable.Range(0, slopes.Length).Where(IsDip).Except(failed).ToArray();
        if (dips.Length == 0)
        {
            return null;
        }

        var best = dips.MinBy(step => slopes[step].Real);
        return (best, new Complex(scan.Line, (frequencies[best] + frequencies[best + 1]) / 2) - 1 / slopes[best]);
    }

    /// <summary>The logarithm of the factors that stand for the roots found beyond a line.</summary>
    private Complex Found(Complex rate, double line)
    {
        var sum = Complex.Zero;
        foreach (var root in roots.Where(root => root.Real > line))
        {
            sum += Complex.Log((rate - root) / (rate + Complex.Conjugate(root) - 2 * line));
        }

        return sum;
    }

    /// <summary>The new root beyond the line to which a start leads; null if there is none.</summary>
    private Complex? Converge(PhaseScan scan, Complex start)
    {
        Complex Logarithm(Complex rate) => dispersion.Logarithm(rate) - Found(rate, scan.Line);
        var (before, rate) = (start + 0.05 * (start.Real - scan.Line), start);
        var logarithmBefore = Logarithm(before);
        var first = logarithmBefore.Real;
        for (var (step, overLine) = (0, 0); step < MostSteps && overLine <= MostStepsOverLine; step++)
        {
            Host.StopIfCancelled();
            var logarithm = Logarithm(rate);
            var next = rate - (rate - before) / (1 - Complex.Exp(logarithmBefore - logarithm));
            if (!Complex.IsFinite(next) || next.Magnitude > 10 * scan.Frequencies[^1])
            {
                return null;
            }

            // The steps also shrink next to a huge value, so D must have fallen too.
            if ((next - rate).Magnitude < 1e-7 * rate.Real + 1e-11 * rate.Magnitude)
            {
                return next.Real > scan.Line && logarithm.Real < first - 3 ? next : null;
            }

            // D has poles not far to the left of the line.
            if (next.Real < scan.Line / 2)
            {
                next = new Complex(Math.Max(scan.Line / 2, rate.Real / 4), next.Imaginary);
                overLine++;
            }

            (before, logarithmBefore, rate) = (rate, logarithm, next);
        }

        return null;
    }
}
