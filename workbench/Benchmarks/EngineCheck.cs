using MathNet.Numerics.Statistics;

namespace Blond.Workbench.Benchmarks;

/// <summary>How far a GPU or single precision takes a workload from what the CPU engine makes of it in doubles.</summary>
/// <param name="Deviation">The largest of the deviations that <see cref="Between"/> looks at, each as a share of its own scale.</param>
/// <param name="Tolerance">The largest deviation that passes.</param>
internal sealed record EngineCheck(double Deviation, double Tolerance)
{
    private const int Turns = 10;

    /// <summary>Enough to give every group of a large card its full load. A larger beam would take minutes to compare.</summary>
    private const int MostParticles = 5_000_000;

    // In doubles the CPU's own approximations dominate: its RF table and its normal numbers are within 1e-6 in each turn.
    private const double ToleranceInDoubles = 1e-5;
    private const double ToleranceInSingles = 1e-3;

    /// <summary>An aperture at this many times the rms ΔE loses a few particles in a hundred.</summary>
    private const double ApertureInSigmas = 2;

    public bool Passed => Deviation <= Tolerance;

    /// <summary>Null for the CPU engine in doubles.</summary>
    public static EngineCheck? Of(Workload workload, int threads)
    {
        var engine = RunContext.Current.Engine ?? Engine.Cpu;
        var singlePrecision = workload.SinglePrecision;
        if (engine == Engine.Cpu && !singlePrecision)
        {
            return null;
        }

        var limited = workload with { Particles = Math.Min(workload.Particles, MostParticles) };
        var setup = limited.Describe(Turns);
        var referenceOptions = setup.Options with { Engine = Engine.Cpu with { Threads = threads }, SinglePrecision = false };
        var checkedOptions = setup.Options with { Engine = engine with { Threads = threads } };
        double Compare(Ring ring, out Outcome expected)
        {
            expected = Outcome.Of(new Simulation(ring, setup.Bunches, referenceOptions));
            return Between(expected, Outcome.Of(new Simulation(ring, setup.Bunches, checkedOptions)));
        }

        // No workload loses particles, so each runs a second time with an aperture.
        var plain = Compare(setup.Ring, out var reference);
        var limit = ApertureInSigmas * ArrayStatistics.PopulationStandardDeviation(reference.DeltaE);
        var withLosses = Compare(setup.Ring with { Apertures = [Aperture.Energy(-limit, limit)] }, out _);
        return new EngineCheck(Math.Max(plain, withLosses), singlePrecision ? ToleranceInSingles : ToleranceInDoubles);
    }

    /// <summary>The largest deviation in coordinates, statistics and losses. A NaN in any of them stays, and fails the check.</summary>
    public static double Between(Outcome expected, Outcome found)
    {
        var lostInOneOnly = 0L;
        var lost = 0L;
        for (var i = 0; i < expected.DeltaT.Length; i++)
        {
            lostInOneOnly += double.IsNaN(expected.DeltaT[i]) == double.IsNaN(found.DeltaT[i]) ? 0 : 1;
            lost += double.IsNaN(found.DeltaT[i]) ? 1 : 0;
        }

        double particles = expected.DeltaT.Length;
        var deviation = Math.Max(lostInOneOnly, Math.Abs(found.CountedAsLost - lost)) / particles;
        var first = 0;
        for (var bunch = 0; bunch < found.BunchSizes.Length; bunch++)
        {
            var range = first..(first + found.BunchSizes[bunch]);
            var inTime = InOneCoordinate(expected.DeltaT[range], found.DeltaT[range], found.Statistics, "dt", bunch);
            var inEnergy = InOneCoordinate(expected.DeltaE[range], found.DeltaE[range], found.Statistics, "dE", bunch);
            deviation = Math.Max(deviation, Math.Max(inTime, inEnergy));
            first += found.BunchSizes[bunch];
        }

        return deviation;
    }

    public override string ToString()
    {
        var text = Invariant($"{Deviation:0.0e0} σ from the CPU in doubles");
        return Passed ? text : Invariant($"{text}, MORE THAN {Tolerance:0e0}");
    }

    /// <summary>The largest deviation in Δt or ΔE, in units of the bunch's rms.</summary>
    /// <remarks>The engine's statistics are held to its own particles, since it may lose one more or fewer than the CPU.</remarks>
    private static double InOneCoordinate(double[] expected, double[] found, Table statistics, string coordinate, int bunch)
    {
        var alive = Array.FindAll(found, value => !double.IsNaN(value));
        var sigma = ArrayStatistics.PopulationStandardDeviation(alive);
        var meanError = Math.Abs(statistics[$"mean_{coordinate}"][bunch] - ArrayStatistics.Mean(alive));
        var sigmaError = Math.Abs(statistics[$"sigma_{coordinate}"][bunch] - sigma);
        var largest = Math.Max(meanError, sigmaError);
        for (var i = 0; i < found.Length; i++)
        {
            if (!double.IsNaN(expected[i]) && !double.IsNaN(found[i]))
            {
                largest = Math.Max(largest, Math.Abs(found[i] - expected[i]));
            }
        }

        return largest / sigma;
    }

    /// <summary>What an engine has made of a beam: Δt in s and ΔE in eV, and its own count of losses and its statistics.</summary>
    internal sealed record Outcome(double[] DeltaT, double[] DeltaE, int[] BunchSizes, long CountedAsLost, Table Statistics)
    {
        public static Outcome Of(Simulation simulation)
        {
            simulation.Run(Turns);
            var beam = simulation.Beam;
            var lost = beam.Engine.Losses.Total;
            int[] sizes = [.. beam.Bunch.CountBy(bunch => bunch).Select(pair => pair.Value)];
            return new Outcome(beam.DeltaT, beam.DeltaE, sizes, lost, simulation.Measure(Probe.Statistics));
        }
    }
}
