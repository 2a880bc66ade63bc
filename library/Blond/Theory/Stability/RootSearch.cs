namespace Blond;

/// <summary>Locates the roots that a <see cref="PhaseScan"/> has counted, by the secant method.</summary>
/// <remarks>Each root that is found is divided out, by a factor whose modulus is 1 along the line and which tends to 1 far away.</remarks>
internal sealed class RootSearch(Dispersion dispersion, int threads)
{
    private const int MostFailedStarts = 6, MostSteps = 60, MostStepsOverLine = 4, BisectionsOfBound = 4;

    /// <summary>By how much a line is moved to the right. Far roots stand out there, since D is smoother.</summary>
    private const double LineFactor = 4;

    /// <summary>With the conjugates, if D is real.</summary>
    private readonly List<Complex> roots = [];

    /// <summary>Every mode that grows faster than a rate in 1/s.</summary>
    public List<GrowingRoot> Run(double slowest)
    {
        List<PhaseScan> scans = [new(dispersion, slowest, threads)];
        while (!Search(scans[^1]))
        {
            scans.Add(new PhaseScan(dispersion, LineFactor * scans[^1].Line, threads));
        }

        // With the fast roots divided out, the slower ones may show.
        for (var i = scans.Count - 2; i >= 0; i--)
        {
            Search(scans[i]);
        }

        var located = roots.Where(root => !dispersion.IsReal || root.Imaginary >= 0).SelectMany(dispersion.ModesOf);
        if (scans.FindLast(scan => Missing(scan) > 0) is not { } failed)
        {
            return [.. located];
        }

        return [.. located, new GrowingRoot(dispersion.Label, new Complex(BoundOfMissing(failed.Line), double.NaN), double.NaN)];
    }

    private int Missing(PhaseScan scan) => scan.Count - roots.Count(root => root.Real > scan.Line);

    /// <summary>A rate in 1/s just below that of the fastest root that was not located, which lies beyond a given line.</summary>
    private double BoundOfMissing(double line)
    {
        var factor = LineFactor;
        for (var step = 0; step < BisectionsOfBound; step++)
        {
            factor = Math.Sqrt(factor);
            line *= Missing(new PhaseScan(dispersion, factor * line, threads)) > 0 ? factor : 1;
        }

        return line;
    }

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

            if (Converge(scan, start) is not { } root)
            {
                failed.Add(step);
                failures++;
                continue;
            }

            var isOnAxis = dispersion.IsReal && Math.Abs(root.Imaginary) < 1e-5 * root.Real;
            roots.Add(isOnAxis ? root.Real : root);
            if (dispersion.IsReal && !isOnAxis)
            {
                roots.Add(Complex.Conjugate(root));
            }

            failures = 0;
        }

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
        var (before, rate) = (start, start + 0.05 * (start.Real - scan.Line));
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
