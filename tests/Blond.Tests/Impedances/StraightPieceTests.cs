namespace Blond.Tests;

public class StraightPieceTests
{
    /// <summary>The steps range over three decades, so that one vector holds both short and long pieces.</summary>
    [Theory]
    [InlineData(2)]
    [InlineData(5)]
    [InlineData(39)]
    public void The_impedance_of_a_wake_table_is_the_integral_over_its_pieces(int rows)
    {
        var random = new Random(rows);
        var time = -0.3.ns;
        double[] times = [.. Enumerable.Range(0, rows).Select(_ => time += 1.ps * Math.Pow(1000, random.NextDouble()))];
        var table = new WakeTable(times, times.Select(_ => 1e12 * (random.NextDouble() - 0.5)));
        double Integral(Func<double, double> wave) => times.Zip(times.Skip(1))
            .Sum(piece => Quadrature.Order64.Integrate(delay => table.Wake(delay) * wave(delay), piece.First, piece.Second));

        // A piece holds at most ten periods, which 64 nodes integrate to rounding.
        foreach (var frequency in new[] { 0, 1.kHz, 100.MHz, -1.3.GHz, 10.GHz })
        {
            var omega = Math.Tau * frequency;
            var expected = new Complex(Integral(delay => Math.Cos(omega * delay)), -Integral(delay => Math.Sin(omega * delay)));
            Close.Absolute(0, (table.Impedance(frequency) - expected).Magnitude, 1e-13 * 1e12 * (times[^1] - times[0]));
        }
    }
}
