using Blond.Validation;

namespace Blond.Workbench.Benchmarks;

/// <summary>Something that a physicist wants to know, and how well.</summary>
/// <param name="Name">For <c>--case</c>.</param>
/// <param name="Accuracy">The error that is good enough, as a share.</param>
/// <param name="Ring">Where the bunch is tracked.</param>
/// <param name="Bunch">What is tracked.</param>
/// <param name="Turns">For how long.</param>
/// <param name="Error">From the statistics of a run and of the reference, the error as a share.</param>
/// <param name="Order">The error of many particles falls as their number to this power.</param>
/// <param name="Seeds">How many runs are needed to tell a typical error.</param>
internal sealed record Question(
    string Name, double Accuracy, Ring Ring, Bunch Bunch, int Turns, Func<Table, Table, double> Error, double Order, int Seeds)
{
    private const double PhaseOffset = Math.PI / 180;

    public static IReadOnlyList<Question> All { get; } =
    [
        new(
            "lhc-centroid",
            Accuracy: 0.01,
            Presets.LhcInjection.WithImpedances(new Resonator(25e3, 4e9, quality: 1)),
            new Bunch { Intensity = 1e11, PhaseOffset = PhaseOffset, Distribution = Distribution.Binomial(2, BunchSize.FullLength(1.2e-9)) },
            Turns: 4000,
            ErrorOfCentroid,
            Order: 0.5,
            Seeds: 4),
        new(
            "csr-spread",
            Accuracy: 0.002,
            CompactRing.WithCsr(),
            new Bunch { Intensity = CompactRing.IntensityFor(strength: 0.36), Distribution = Distribution.Haissinski },
            Turns: 12_000,
            ErrorOfSpread,
            Order: 1,
            Seeds: 1),
    ];

    /// <summary>The rms over the run, as a share of the injection error.</summary>
    private static double ErrorOfCentroid(Table statistics, Table reference)
    {
        var ring = Presets.LhcInjection;
        var offset = PhaseOffset / Math.Tau * ring.At(0).RevolutionPeriod / ring.Stations[0].Rf[0].Harmonic;
        var squares = statistics["mean_dt"].Zip(reference["mean_dt"], (tracked, exact) => Math.Pow(tracked - exact, 2));
        return Math.Sqrt(squares.Average()) / offset;
    }

    /// <summary>That of the mean over the second half of the run. The noise of the particles heats the bunch through its wake.</summary>
    private static double ErrorOfSpread(Table statistics, Table reference)
    {
        static double Settled(Table table) => table["sigma_dE"].Skip((int)table.RowCount / 2).Average();
        return Math.Abs(Settled(statistics) / Settled(reference) - 1);
    }
}
