using MathNet.Numerics;
using static Blond.Tests.Sources.SourceCases;

namespace Blond.Tests.Sources;

public class SourcePhysicsTests
{
    private const double Z0 = Constants.VacuumImpedance, C = Constants.SpeedOfLight;

    private static readonly ResistiveWall Copper = new(0.02, 100, 5.8e7);

    public static TheoryData<IWake> ShortWakes =>
    [
        new Resonator(1e4, 1e9, 3),
        new Resonator(1e4, 1e9, 0.4),
        new TravellingWaveCavity(1e5, 1e9, 7.3e-9),
        new WakeTable([-2e-10, 0, 4e-10, 1e-9], [1e12, 8e12, -3e12, 2e12]),
    ];

    [Theory]
    [MemberData(nameof(ShortWakes))]
    public void Impedance_is_the_transform_of_the_wake(IWake source)
    {
        // Every jump and kink lies on an edge of the panels.
        foreach (var frequency in new[] { 1e8, 0.97e9, -2e9 })
        {
            CloseComplex(Transform(source, frequency, Enumerable.Range(-5, 400).Select(i => i * 1e-10)), source.Impedance(frequency), 1e-11);
        }
    }

    [Theory]
    [InlineData(3e11)]
    [InlineData(2.3e12)]
    [InlineData(-1e13)]
    public void The_walls_impedance_is_the_transform_of_its_wake(double frequency)
    {
        const double end = 1e-9;
        var edges = Enumerable.Range(-30, 30).Select(k => 1e-13 * Math.Pow(2, k)).Concat(Enumerable.Range(1, 10_000).Select(i => i * 1e-13)).Prepend(0);

        // By parts, the tail adds w e^(−jωt)/jω at its start, within 3/(2ωt) of itself.
        var s = new Complex(0, Math.Tau * frequency);
        CloseComplex(Transform(Copper, frequency, edges) + Copper.Wake(end) * Complex.Exp(-s * end) / s, Copper.Impedance(frequency), 1e-8);
    }

    [Theory]
    [InlineData(1e-15, -3)]
    [InlineData(3e-14, -2.5)]
    [InlineData(1e-12, -2.2)]
    [InlineData(1e-10, -1.4999)]
    [InlineData(1e-10, 1e9 + 0.3)]
    public void The_walls_taps_are_the_spline_average_of_its_wake(double width, double firstLag)
    {
        // Each tap to its own size, down the tail. One whose spline barely touches the wake is left with the rounding of its neighbours.
        var expected = Taps(AsUsers(Copper), firstLag, width, 3000);
        var rounding = 1e-13 * expected.Max(Math.Abs);
        Assert.All(Taps(Copper, firstLag, width, 3000), (tap, i) => Close.Absolute(expected[i], tap, 1e-8 * Math.Abs(expected[i]) + rounding));
    }

    [Theory]
    [InlineData(1e-8)]
    [InlineData(1e-5)]
    public void In_wide_bins_the_wall_has_the_taps_of_the_square_root_law(double width)
    {
        var strength = 100 / (Math.Tau * 0.02) * Math.Sqrt(Z0 / C / 5.8e7);
        double Integral(double lag) => lag > 0 ? strength * Math.Pow(lag / width, 1.5) / SpecialFunctions.Gamma(2.5) : 0;
        var expected = Enumerable.Range(-2, 150).Select(k => Integral(k + 1.8) - 3 * Integral(k + 0.8) + 3 * Integral(k - 0.2) - Integral(k - 1.2));

        // The short-range part adds (55 fs/d)^(3/2), which is 1e-8 at most.
        Close.ToPeak([.. expected], Taps(Copper, -1.7, width, 150), 1e-7);
    }

    [Theory]
    [InlineData(1e5, 2.07e-8, -3)]
    [InlineData(2e8, 2.07e-8, -2.3)]
    [InlineData(4e9, 2.07e-8, -2.5)]
    [InlineData(3.03e11, 5e-9, -2.8)]
    [InlineData(3.03e11, 2e-11, -2.1)]
    [InlineData(2e8, 1.7e-10, -3)]
    [InlineData(2e8, 2.07e-8, 100.4)]
    public void A_cavitys_taps_are_the_spline_average_of_its_wake(double frequency, double fillingTime, double firstLag)
    {
        const double width = 1e-10;
        var cavity = new TravellingWaveCavity(1e6, frequency, fillingTime);
        double Tap(double lag) => new[] { -1.5, -0.5, 0.5 }.Sum(edge =>
        {
            var (from, to) = (Math.Max(lag + edge, 0), Math.Min(lag + edge + 1, fillingTime / width));
            double Spline(double x) => edge == -0.5 ? 0.75 - x * x : Math.Pow(1.5 - Math.Abs(x), 2) / 2;
            return to <= from ? 0 : Enumerable.Range(0, 4).Sum(part => Quadrature.Order64.Integrate(
                x => cavity.Wake(x * width) * Spline(x - lag), double.Lerp(from, to, part / 4.0), double.Lerp(from, to, (part + 1) / 4.0)));
        });

        Close.ToPeak([.. Enumerable.Range(0, 220).Select(i => Tap(firstLag + i))], Taps(cavity, firstLag, width, 220), 1e-8);
    }

    [Fact]
    public void Free_space_radiation_has_a_negative_phase() =>
        CloseComplex(new Complex(8445.60, -4876.07), new CoherentRadiation(10).Impedance(100.GHz), 1e-6);

    [Theory]
    [InlineData(1e-3)]
    [InlineData(0.3)]
    [InlineData(1)]
    [InlineData(8)]
    public void At_a_finite_energy_the_resistance_is_the_synchrotron_spectrum(double y)
    {
        // Re Z = (√3/4) Z0 γ y ∫ K_{5/3} from y to infinity, and that integral is ∫ e^(−y cosh t) cosh(5t/3)/cosh t dt.
        const double gamma = 500, radius = 7;
        var integral = Enumerable.Range(0, 14).Sum(k => Quadrature.Order64.Integrate(t => Math.Exp(-y * Math.Cosh(t)) * Math.Cosh(5 * t / 3) / Math.Cosh(t), k, k + 1));
        var frequency = 1.5 * y * Math.Pow(gamma, 3) * C / (Math.Tau * radius);
        Close.Relative(Math.Sqrt(3) / 4 * Z0 * gamma * y * integral, new CoherentRadiation(radius) { Gamma = gamma }.Impedance(frequency).Real, 1e-9);
    }

    [Fact]
    public void Radiation_is_passive_and_has_no_step_where_its_formulas_change()
    {
        Assert.All(new[] { 0.01, 25 }, u => CloseComplex(RadiationFactors.Plates(u * (1 - 1e-12)), RadiationFactors.Plates(u * (1 + 1e-12)), 1e-6));
        Assert.All(new[] { Math.Exp(-40), Math.Exp(10) }, y => CloseComplex(RadiationFactors.Energy(y * (1 - 1e-12)), RadiationFactors.Energy(y * (1 + 1e-12)), 1e-7));

        var shielded = new CoherentRadiation(5) { Gap = 0.03 };
        foreach (var source in new[] { shielded, shielded with { Gamma = 80 }, shielded with { Gap = null, Gamma = 80 } })
        {
            Assert.All(Enumerable.Range(-30, 230).Select(k => source.Impedance(Math.Pow(10, k / 10.0))), z => Assert.True(z.Real >= 0 && Complex.IsFinite(z)));
            Assert.Equal(Complex.Conjugate(source.Impedance(1e11)), source.Impedance(-1e11));
        }
    }

    [Fact]
    public void Reactances_read_their_curves_and_knobs_in_the_state_given()
    {
        var state = State() with { Instant = new Instant(0.25, 7, new() { ["g"] = 3 }) };
        var wall = new ConstantZOverN(Curve.Linear([0, 1], [2, 6]));
        CloseComplex(new Complex(0, -15), wall.Impedance(-5 / state.RevolutionPeriod, state), 1e-14);

        IImpedance charge = new SpaceCharge(Curve.Knob("g", 1));
        CloseComplex(new Complex(0, -3 * Z0 / (2 * state.Beta * state.Gamma * state.Gamma)), charge.Impedance(1 / state.RevolutionPeriod, state), 1e-14);
        Assert.Equal([wall.Reactance, Curve.Knob("g", 1)], new[] { wall, (IInductive)charge }.SelectMany(source => source.Curves));
    }

    private static Complex Transform(IWake source, double frequency, IEnumerable<double> edges)
    {
        double Part(Func<double, double> wave) =>
            edges.Zip(edges.Skip(1)).Sum(panel => Quadrature.Order64.Integrate(t => source.Wake(t) * wave(Math.Tau * frequency * t), panel.First, panel.Second));
        return new Complex(Part(Math.Cos), -Part(Math.Sin));
    }
}
