using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>D(s) = det(1 − χW_μ) of one mode μ of an even fill, where W_μ = W⁰ + Σ f dᵀ/(exp[(s − p)T/M + 2πjμ/M] − 1) + the other sources.</summary>
/// <remarks>A root of negative frequency is, conjugated, one of the mode M − μ. So only μ ≤ M/2 is needed.</remarks>
internal sealed class EvenDispersion(FillCoupling coupling, FrequencyGrid grid, EvenDispersion.Shared shared, int mode, SidebandSum? sidebands)
    : Dispersion(coupling, grid)
{
    private readonly int count = coupling.Fill.Count;

    /// <summary>exp(−2πjμ/M).</summary>
    private readonly Complex lag = Complex.FromPolarCoordinates(1, -Math.Tau * mode / coupling.Fill.Count);

    public override bool IsReal => 2 * mode % count == 0;

    public override int Label => mode;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Complex Logarithm(Complex rate)
    {
        var point = shared.At(rate);
        if (point.ThroughModes is null)
        {
            return point.Logarithm + point.Answer.Times(FromEarlier(rate, point)).SubtractFromOne().Eliminate();
        }

        // With few modes and nothing else, the determinant is taken in the space of their phasors.
        var loop = point.ThroughModes.Copy();
        loop.ScaleRows(Sums(point));
        return point.Logarithm + loop.SubtractFromOne().Eliminate();
    }

    public override double[] Frequencies(double line)
    {
        var revolution = Math.Tau / Coupling.Fill.Period;
        return Grid.Along(line, Coupling.Modes, count * revolution, mode * revolution, IsReal);
    }

    public override IEnumerable<GrowingRoot> ModesOf(Complex root)
    {
        var (response, loop) = shared.Bunch.Open(root, Coupling.DamperSlope(root));
        loop.Add(-1, response.Times(FromEarlier(root, shared.At(root))));
        var share = DipoleShare(loop.NullVector());
        var mirrored = new GrowingRoot(count - mode, Complex.Conjugate(root), share);
        return [root.Imaginary < 0 ? mirrored : new GrowingRoot(mode, root, share)];
    }

    public override IEnumerable<Complex> RootsAmong(ILookup<int, GrowingRoot> modes) =>
        [.. modes[mode].Select(root => root.Rate), .. IsReal ? [] : modes[count - mode].Select(root => Complex.Conjugate(root.Rate))];

    /// <summary>For each wake mode, the sum over all earlier bunches of what is left of their phasors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Complex[] Sums(Point point)
    {
        var sums = new Complex[point.Decays.Length];
        for (var n = 0; n < sums.Length; n++)
        {
            var ratio = point.Decays[n] * lag;
            sums[n] = ratio / (1 - ratio);
        }

        return sums;
    }

    /// <summary>W_μ − W⁰.</summary>
    private ComplexMatrix FromEarlier(Complex rate, Point point)
    {
        var own = shared.Bunch.Coupling;
        var phasors = own.Pickups.Copy();
        phasors.ScaleRows(Sums(point));
        var wake = sidebands?.At(rate) ?? new ComplexMatrix(own.Basis.Size, own.Basis.Size);
        wake.AddProduct(own.Kicks, phasors);
        return wake;
    }

    /// <summary>What all μ have in common at one s.</summary>
    /// <param name="Logarithm">ln det(1 − χW⁰).</param>
    /// <param name="Answer">R = (1 − χW⁰)⁻¹χ.</param>
    /// <param name="Decays">exp[(p − s)T/M] for each wake mode.</param>
    /// <param name="ThroughModes">dᵀRf between all wake modes, if that is the shorter way.</param>
    internal sealed record Point(Complex Logarithm, ComplexMatrix Answer, Complex[] Decays, ComplexMatrix? ThroughModes);

    /// <summary>The bunch's answers, which all μ share. Each is worked out once.</summary>
    internal sealed class Shared(FillCoupling coupling, LoadedBunch bunch)
    {
        private readonly ConcurrentDictionary<Complex, Point> points = [];

        public LoadedBunch Bunch => bunch;

        public Point At(Complex rate) => points.TryGetValue(rate, out var known) ? known : points.GetOrAdd(rate, WorkOut(rate));

        private Point WorkOut(Complex rate)
        {
            var mirror = rate.Imaginary < 0 ? At(Complex.Conjugate(rate)) : null;
            var (logarithm, answer) = mirror is null
                ? bunch.Closed(rate, coupling.DamperSlope(rate))
                : (Complex.Conjugate(mirror.Logarithm), mirror.Answer.Conjugate());
            var decays = Array.ConvertAll(coupling.Modes, mode => Complex.Exp((mode.Pole - rate) * coupling.Fill.Spacings[0]));
            var isShorter = coupling.Lasting.Length == 0 && decays.Length <= 2 * answer.Rows;
            var throughModes = isShorter ? bunch.Coupling.Pickups.Times(answer).Times(bunch.Coupling.Kicks) : null;
            return new Point(logarithm, answer, decays, throughModes);
        }
    }
}
