using MathNet.Numerics.Statistics;

namespace Blond.Workbench.Benchmarks;

/// <summary>How far a GPU or single precision takes the particles of a workload from those of the CPU engine in doubles.</summary>
/// <param name="Deviation">The largest difference of any particle's ΔE after a few turns, as a share of the beam's rms ΔE.</param>
/// <param name="Tolerance">The largest deviation that passes.</param>
internal sealed record EngineCheck(double Deviation, double Tolerance)
{
    private const int Turns = 10;

    // In doubles the CPU's own approximations dominate: its RF table and its normal numbers are within 1e-6 in each turn.
    private const double ToleranceInDoubles = 1e-5;
    private const double ToleranceInSingles = 1e-3;

    public bool Passed => Deviation <= Tolerance;

    /// <summary>Null for the CPU engine in doubles.</summary>
    public static EngineCheck? Of(Workload workload, int threads)
    {
        var engine = RunContext.Current.Engine ?? Engine.Cpu;
        var setup = workload.Describe(Turns);
        var singlePrecision = setup.Options.SinglePrecision;
        if (engine == Engine.Cpu && !singlePrecision)
        {
            return null;
        }

        var expected = FinalDeltaE(setup, Engine.Cpu with { Threads = threads }, singlePrecision: false);
        var found = FinalDeltaE(setup, engine with { Threads = threads }, singlePrecision);

        // No workload loses particles, so a NaN is a fault. Math.Max keeps it, and the check then fails.
        var largest = expected.Zip(found, (a, b) => Math.Abs(a - b)).Aggregate(Math.Max);
        var deviation = largest / ArrayStatistics.PopulationStandardDeviation(expected);
        return new EngineCheck(deviation, singlePrecision ? ToleranceInSingles : ToleranceInDoubles);
    }

    public override string ToString()
    {
        var text = Invariant($"{Deviation:0.0e0} σ from the CPU in doubles");
        return Passed ? text : Invariant($"{text}, MORE THAN {Tolerance:0e0}");
    }

    private static double[] FinalDeltaE(Setup setup, Engine engine, bool singlePrecision)
    {
        var options = setup.Options with { Engine = engine, SinglePrecision = singlePrecision };
        var simulation = new Simulation(setup.Ring, setup.Bunches, options);
        simulation.Run(Turns);
        return simulation.Beam.DeltaE;
    }
}
