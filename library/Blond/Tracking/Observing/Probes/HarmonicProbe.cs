using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Blond;

internal sealed class HarmonicProbe : Probe
{
    private readonly int harmonic;

    public HarmonicProbe(int harmonic) : base("The form factor of the beam at one harmonic of the revolution frequency.")
    {
        Require.Positive(harmonic, "The harmonic of Probe.Harmonic");
        this.harmonic = harmonic;
    }

    internal override (Column[] Columns, Action Append) Open(IBeamView view)
    {
        var beam = view.Beam;
        beam.RequireParticles("Probe.Harmonic");
        var real = Column.Numbers("real");
        var imaginary = Column.Numbers("imaginary");
        void Append()
        {
            var angularFrequency = Math.Tau * harmonic / view.Cycle.State.RevolutionPeriod;
            var bunches = Enumerable.Range(0, beam.Bunches.Count);
            var sum = Complex.Zero;
            foreach (var (bunch, part) in Portions.Of<Complex>(beam, bunches, (times, _) => [SumOfPhasors(times, angularFrequency)]))
            {
                sum += beam.DepositWeightOf(bunch) * part[0];
            }

            real.Add(sum.Real / beam.InjectedWeight);
            imaginary.Add(sum.Imaginary / beam.InjectedWeight);
        }

        return ([real, imaginary], Append);
    }

    /// <summary>Σ exp(−jωΔt) over the particles that are alive.</summary>
    /// <remarks>The vectors have one width on all machines, so that the sum has one order.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Complex SumOfPhasors(ReadOnlySpan<double> times, double angularFrequency)
    {
        var lanes = Vector256<double>.Count;
        Span<double> tail = stackalloc double[lanes];
        tail.Fill(double.NaN);
        times[(times.Length / lanes * lanes)..].CopyTo(tail);
        var cosines = Vector256<double>.Zero;
        var sines = Vector256<double>.Zero;
        for (var first = 0; first < times.Length; first += lanes)
        {
            var arrivals = Vector256.Create<double>(first + lanes <= times.Length ? times[first..] : tail);
            var isAlive = Vector256.IsFinite(arrivals);
            var (sin, cos) = Vector256.SinCos((arrivals & isAlive) * angularFrequency);
            cosines += cos & isAlive;
            sines += sin & isAlive;
        }

        return new Complex(Vector256.Sum(cosines), -Vector256.Sum(sines));
    }
}
