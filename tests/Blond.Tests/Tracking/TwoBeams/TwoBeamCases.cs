using MathNet.Numerics.Distributions;

namespace Blond.Tests;

/// <summary>Rings and bunches for the tests of two beams.</summary>
internal static class TwoBeamCases
{
    public static readonly Resonator EvenMode = new(2.MOhm, 700.019.MHz, 1e5) { Parity = 1 };

    public static readonly Bunch Matched =
        new() { Intensity = 5e11, Macroparticles = 1100, Distribution = Distribution.Gaussian(BunchSize.Rms(30.ps)) };

    /// <summary>Positrons at 20 GeV, with an empty station 0 and cavities at two places that are no mirror images.</summary>
    public static Ring RingWith(params IImpedance[] sources)
    {
        var cavity = new Station { Rf = [new RfSystem(4000, 20.MV)], Impedances = sources };
        return new Ring
        {
            Species = Species.Positron,
            Circumference = 3000,
            Ramp = Ramp.TotalEnergy(20.GeV),
            Optics = new Optics(alpha0: 1e-3),
            Stations = [new Station(), cavity with { Position = 0.13 }, cavity with { Position = 0.71 }],
        };
    }

    /// <summary>The times in s of a Gaussian bunch without noise.</summary>
    public static double[] Quantiles(double centre, double sigma, int count) =>
        [.. Enumerable.Range(0, count).Select(index => Normal.InvCDF(centre, sigma, (index + 0.5) / count))];

    public static TwoBeams After(this TwoBeams beams, long turns)
    {
        beams.Run(turns);
        return beams;
    }

    public static void SameBeams(TwoBeams expected, TwoBeams actual)
    {
        Samples.SameBeam(expected.First, actual.First);
        Samples.SameBeam(expected.Second, actual.Second);
    }
}
